//! A point inside the dual problem, whatever the data.

use super::ascent::WHAT;
use crate::graph::{self, Adjacency, Visit};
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
    let order = graph::breadth_first_order(&neighbours);
    for (place, &Visit { vertex, from }) in order.iter().enumerate() {
        let Some((parent, spread)) = from else {
            continue;
        };
        for earlier in order[..place].iter().map(|visit| visit.vertex) {
            let entry = matrix[parent * stride + earlier].max(spread);
            matrix[vertex * stride + earlier] = entry;
            matrix[earlier * stride + vertex] = entry;
        }
    }
    Ok(matrix)
}
