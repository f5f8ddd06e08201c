//! Whether a factor would fill in, told before any ordering.
//!
//! An ordering takes far more than linear time on just the graphs whose factors are of no use. The levels of a
//! breadth-first search are separators, and a good order ends on a dense block of about the size of the widest.
//! That holds for meshes and for graphs with no geometry. A hub would make the levels wide though it
//! adds just one row to that block, so the search goes round the hubs.

use super::rows::{CompressedRows, Position};
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the search of the graph";
/// A vertex with no more neighbours than this is eliminated at no cost, and is not counted.
const FREE_DEGREE: usize = 2;
/// A hub has this many times the mean degree.
const HUB_DEGREE: usize = 32;
/// A pattern of up to so many entries is ordered within tenths of a second, however it fills in.
const QUICK_TO_ORDER: usize = 250_000;

/// Whether to find an ordering, in the hope of a factor that the guess puts at up to so many multiplications.
pub(crate) fn is_worth_ordering(n: usize, upper: &[impl Position], most: f64) -> Result<bool> {
    Ok(n + upper.len() <= QUICK_TO_ORDER || rough_multiplications(n, upper)? <= most)
}

/// About the multiplications of a Cholesky factorisation, in linear time. It may be fifty times too low on a mesh,
/// and far too high on a bushy tree or a mesh with a few long edges.
pub(crate) fn rough_multiplications(n: usize, upper: &[impl Position]) -> Result<f64> {
    memory::probe(24 * n + 8 * upper.len(), WHAT)?;
    let pattern = CompressedRows::new(n, upper, |_, _| ());
    let is_hub = |v: usize| pattern.of(v).len() * n > HUB_DEGREE * pattern.entry_count().max(n);
    let mut is_seen = memory::collect((0..n).map(is_hub), WHAT)?;
    let hub_count = is_seen.iter().filter(|&&is_hub| is_hub).count();
    let mut queue: Vec<u32> = memory::with_capacity(n, WHAT)?;
    let dense_block = |side: usize| (side as f64).powi(3) / 6.0;
    let mut multiplications = dense_block(hub_count);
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
        multiplications += dense_block(widest);
    }
    Ok(multiplications)
}
