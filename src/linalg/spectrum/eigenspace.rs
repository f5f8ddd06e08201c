//! A basis of an eigenspace that depends on the space alone.
//!
//! An eigensolver's choice within a repeated eigenvalue follows its rounding errors. Here the first
//! vector is the projection of a coordinate axis onto the space, the second the projection of
//! another onto what is left, and so on. Each axis is the first that has a long projection.

use super::matrix::{SparseMatrix, WHAT};
use crate::linalg::simd::{axpy, dot, vectorized};
use crate::support::error::Result;
use crate::support::run::Run;

/// A projection is long from this share of the longest, in squares. Symmetric graphs give simple
/// ratios such as 1 / 2, so the threshold keeps away from them.
const LONG_PROJECTION: f64 = 0.3141;

/// How many copies each distinct one of these ascending eigenvalues has.
pub(super) fn multiplicities(matrix: &SparseMatrix, values: &[f64]) -> impl Iterator<Item = usize> {
    let are_copies = |a: &f64, b: &f64| b - a <= matrix.tie_width(*b);
    values.chunk_by(are_copies).map(<[f64]>::len)
}

/// Gives each repeated one of these ascending eigenvalues the basis described above.
pub(super) fn standardise_copies(
    matrix: &SparseMatrix,
    values: &[f64],
    vectors: &mut [f64],
    run: Run<'_>,
) -> Result<()> {
    let n = matrix.n();
    let mut first = 0;
    for copies in multiplicities(matrix, values) {
        if copies > 1 {
            standardise(&mut vectors[first * n..][..copies * n], n, run)?;
        }
        first += copies;
    }
    Ok(())
}

/// Rotates orthonormal vectors of `n` entries, one after another, into the basis described above.
/// Their signs are left open.
fn standardise(vectors: &mut [f64], n: usize, run: Run<'_>) -> Result<()> {
    let mut squared_projections = vec![0.0; n];
    for vector in vectors.chunks_exact(n) {
        for (sum, x) in squared_projections.iter_mut().zip(vector) {
            *sum += x * x;
        }
    }
    let mut combination = vec![0.0; n];
    let mut rest = vectors;
    while rest.len() > n {
        run.fail_if_stopped(WHAT)?;
        let longest = squared_projections.iter().copied().fold(0.0, f64::max);
        let is_long = |&square: &f64| square >= LONG_PROJECTION * longest;
        let axis = squared_projections.iter().position(is_long).unwrap_or(0);
        vectorized!(gather_into_first(rest, axis, &mut combination));

        let (first, others) = rest.split_at_mut(n);
        for (sum, x) in squared_projections.iter_mut().zip(&*first) {
            *sum -= x * x;
        }
        rest = others;
    }
    Ok(())
}

/// A Householder reflection among the vectors, after which only the first has an entry at `axis`.
#[inline(always)]
fn gather_into_first(vectors: &mut [f64], axis: usize, combination: &mut [f64]) {
    let n = combination.len();
    let mut normal: Vec<f64> = vectors.chunks_exact(n).map(|vector| vector[axis]).collect();
    normal[0] += dot(&normal, &normal).sqrt().copysign(normal[0]);
    let factor = -2.0 / dot(&normal, &normal);

    // Skipping zeros keeps a graph of many equal components cheap.
    combination.fill(0.0);
    for (vector, &share) in vectors.chunks_exact(n).zip(&normal) {
        if share != 0.0 {
            axpy(combination, share, vector);
        }
    }
    for (vector, &share) in vectors.chunks_exact_mut(n).zip(&normal) {
        if share != 0.0 {
            axpy(vector, factor * share, combination);
        }
    }
}
