//! A point inside the dual problem, whatever the data.

use super::ascent::WHAT;
use crate::graph::Adjacency;
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::memory;

/// The matrix of the largest spread on the path between each two vertices of a block's best `tree`, with
/// rows `stride` apart. They are the spreads of a positive definite matrix, and no pair has less in the data.
pub(super) fn matrix<C: Solvable>(
    n: usize,
    tree: &[Candidate<C>],
    stride: usize,
) -> Result<Vec<f64>> {
    let neighbours = Adjacency::new(n, tree, |_, edge| C::spread(edge.value));
    let mut matrix: Vec<f64> = memory::filled(n * stride, 0.0, WHAT)?;
    // In breadth-first order, the path from a vertex to any earlier one leads through its parent.
    let mut order = Vec::with_capacity(n);
    order.push(0);
    let mut is_reached = vec![false; n];
    is_reached[0] = true;
    for next in 0..n {
        let parent = order[next];
        for &(child, spread) in neighbours.of(parent) {
            let child = child as usize;
            if std::mem::replace(&mut is_reached[child], true) {
                continue;
            }
            for &earlier in &order {
                let entry = matrix[parent * stride + earlier].max(spread);
                matrix[child * stride + earlier] = entry;
                matrix[earlier * stride + child] = entry;
            }
            order.push(child);
        }
    }
    Ok(matrix)
}
