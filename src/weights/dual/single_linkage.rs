//! A point inside the dual problem, whatever the data.

use super::ascent::WHAT;
use crate::graph::Adjacency;
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::memory;

/// The matrix of the least correlation on the path between each two vertices of a block's best `tree`,
/// with rows `stride` apart. It is positive definite, and no pair has a higher correlation than its entry.
pub(super) fn matrix<C: Solvable>(
    n: usize,
    tree: &[Candidate<C>],
    stride: usize,
) -> Result<Vec<f64>> {
    let neighbours = Adjacency::new(n, tree, |_, edge| edge.score());
    let mut matrix: Vec<f64> = memory::filled(n * stride, 0.0, WHAT)?;
    // In breadth-first order, the path from a vertex to any earlier one leads through its parent.
    let mut order = Vec::with_capacity(n);
    order.push(0);
    matrix[0] = 1.0;
    for next in 0..n {
        let parent = order[next];
        for &(child, correlation) in neighbours.of(parent) {
            let child = child as usize;
            if matrix[child * stride + child] == 1.0 {
                continue;
            }
            for &earlier in &order {
                let entry = matrix[parent * stride + earlier].min(correlation);
                matrix[child * stride + earlier] = entry;
                matrix[earlier * stride + child] = entry;
            }
            matrix[child * stride + child] = 1.0;
            order.push(child);
        }
    }
    Ok(matrix)
}
