//! Whether a factor would fill in, told before any ordering.
//!
//! An ordering takes far more than linear time on just the graphs whose factors are of no use. The levels of a
//! breadth-first search are separators, and a good order ends on a dense block of about the size of the widest.
//! That holds for meshes and for graphs with no geometry. On trees and around hubs the levels are wide though the
//! factor is sparse, so the vertices that eliminate at no cost are not counted.

use super::rows::{CompressedRows, Position};
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the search of the graph";
/// A vertex with no more neighbours than this leaves no more edges than it takes away.
const FREE_DEGREE: usize = 3;

/// About the multiplications of a Cholesky factorisation, in linear time. It may be fifty times too low on a mesh,
/// and far too high on a graph of small clusters around hubs.
pub(crate) fn rough_multiplications(n: usize, upper: &[impl Position]) -> Result<f64> {
    memory::probe(24 * n + 8 * upper.len(), WHAT)?;
    let pattern = CompressedRows::new(n, upper, |_, _| ());
    let mut is_seen = memory::filled(n, false, WHAT)?;
    let mut queue: Vec<u32> = memory::with_capacity(n, WHAT)?;
    let mut multiplications = 0.0;
    for root in 0..n {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut level_start = queue.len();
        queue.push(root as u32);
        let mut widest = 0;
        while level_start < queue.len() {
            let level_end = queue.len();
            let mut width = 0;
            for place in level_start..level_end {
                let row = pattern.of(queue[place] as usize);
                width += usize::from(row.len() > FREE_DEGREE);
                for &(neighbour, ()) in row {
                    if !std::mem::replace(&mut is_seen[neighbour as usize], true) {
                        queue.push(neighbour);
                    }
                }
            }
            widest = width.max(widest);
            level_start = level_end;
        }
        multiplications += (widest as f64).powi(3) / 6.0;
    }
    Ok(multiplications)
}
