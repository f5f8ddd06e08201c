//! Telling a network from other symmetric matrices, and finding its null space.

use crate::graph::{Pair, UnionFind};
use crate::linalg::spectrum::{Network, SparseMatrix};
use crate::linalg::wide::Wide;
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the components";
/// The labels of the components, and the sums that find them.
pub(super) const BYTES_PER_VERTEX: usize = 64;

/// The matrix as the eigensolvers take it. The entries above the diagonal are sorted, and none is 0.
pub(super) fn matrix_of(
    diagonal: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)> + Clone,
) -> Result<SparseMatrix> {
    memory::probe(BYTES_PER_VERTEX * diagonal.len(), WHAT)?;
    let loops = loops_if_network(diagonal, upper.clone());
    matrix_with_loops(diagonal, upper, loops)
}

/// The same, for a caller that knows whether it is a network, and then its exact loops.
pub(super) fn matrix_with_loops(
    diagonal: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)> + Clone,
    loops: Option<Vec<f64>>,
) -> Result<SparseMatrix> {
    let network = loops.map(|loops| Network {
        floating: floating_components(&loops, upper.clone()),
        loops,
    });
    SparseMatrix::new(diagonal, upper, network)
}

/// The row sums, if none is negative and no entry above the diagonal is positive.
fn loops_if_network(
    diagonal: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)> + Clone,
) -> Option<Vec<f64>> {
    if upper.clone().any(|(_, _, entry)| entry > 0.0) {
        return None;
    }
    let sums = row_sums(diagonal, upper, f64::EPSILON);
    sums.iter().all(|&sum| sum >= 0.0).then_some(sums)
}

/// A sum that is within its own rounding, in numbers with this `epsilon`, is 0.
pub(super) fn row_sums(
    diagonal: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)>,
    epsilon: f64,
) -> Vec<f64> {
    let mut sums: Vec<Wide> = diagonal.iter().map(|&entry| entry.into()).collect();
    let mut terms = vec![0.0; diagonal.len()];
    for (i, j, entry) in upper {
        for v in [i, j] {
            sums[v] = sums[v] + entry.into();
            terms[v] += 1.0;
        }
    }
    let sum_at = |v: usize| {
        let sum = sums[v].rounded;
        let is_rounding = sum.abs() <= terms[v] * epsilon * diagonal[v];
        if is_rounding { 0.0 } else { sum }
    };
    (0..diagonal.len()).map(sum_at).collect()
}

/// As [`Network::floating`].
fn floating_components(
    loops: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)>,
) -> Vec<Option<u32>> {
    let mut components = UnionFind::new(loops.len());
    for (i, j, _) in upper {
        components.join(&Pair::between(i, j));
    }
    let mut numbers = vec![Some(0); components.count()];
    let labels = components.labels();
    for (&label, &own_loop) in labels.iter().zip(loops) {
        if own_loop > 0.0 {
            numbers[label as usize] = None;
        }
    }
    for (number, rank) in numbers.iter_mut().flatten().zip(0..) {
        *number = rank;
    }
    labels
        .iter()
        .map(|&label| numbers[label as usize])
        .collect()
}
