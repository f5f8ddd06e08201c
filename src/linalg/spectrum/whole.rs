//! Every eigenpair of a symmetric matrix.

use super::{eigenspace, jacobi};
use crate::linalg::eigen::decompose;
use crate::support::error::Result;

/// An eigenvalue below this share of the largest has fewer than nine right digits.
const WELL_RESOLVED: f64 = 1e-7;
/// Jacobi's method gains about as many digits as the diagonal spans, and is worth it from two.
const GRADED_DIAGONAL: f64 = 100.0;
/// Eigenvalues are one if they differ by this share of what their error is relative to. The copies of
/// a repeated one come out some tens of eps apart.
const REPEATED: f64 = 1e-13;

/// As `eigen::decompose`, but the small eigenvalues of a positive definite matrix lose no digits to the scales of
/// its rows, and the vectors of a repeated eigenvalue depend on their space alone.
pub(crate) fn decompose_accurately(a: &[f64], n: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    let (values, vectors) = decompose(a, n)?;
    let diagonal = || (0..n).map(|v| a[v * n + v]);
    let is_graded =
        diagonal().fold(0.0, f64::max) > GRADED_DIAGONAL * diagonal().fold(f64::INFINITY, f64::min);
    let is_in_doubt = values[0] <= 0.0 || (is_graded && values[0] < WELL_RESOLVED * values[n - 1]);
    let better = if is_in_doubt && values[n - 1].is_finite() {
        jacobi::decompose(a, n)?
    } else {
        None
    };
    let has_relative_accuracy = better.is_some();
    let (values, mut vectors) = better.unwrap_or((values, vectors));

    let norm = values[0].abs().max(values[n - 1].abs());
    let are_one =
        |a: &f64, b: &f64| b - a <= REPEATED * if has_relative_accuracy { *b } else { norm };
    let mut first = 0;
    for copies in values.chunk_by(are_one).map(<[f64]>::len) {
        if copies > 1 && norm.is_finite() {
            eigenspace::standardise(&mut vectors[first * n..][..copies * n], n);
        }
        first += copies;
    }
    Ok((values, vectors))
}
