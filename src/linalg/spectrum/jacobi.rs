//! The eigenproblem of a positive definite matrix whose rows differ widely in scale.
//!
//! The usual methods err by eps times the largest eigenvalue, which can be all of a small one. Here
//! A = G G' by Cholesky, with the diagonal in falling order, and plane rotations make the columns of G
//! orthogonal. They are then the eigenvectors, and their squared lengths the eigenvalues. Each is
//! accurate relative to its own size, whatever the scales (Demmel and Veselic, 1992).

use crate::linalg::dense::upper_root;
use crate::linalg::simd::{dot, vectorized};
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the eigenvectors";
/// Convergence is quadratic, and takes about ten.
const MAX_SWEEPS: usize = 60;

/// As `eigen::decompose`, or `None` unless the matrix is positive definite.
pub(super) fn decompose(a: &[f64], n: usize) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&u, &v| a[v * n + v].total_cmp(&a[u * n + u]));
    let sorted = (0..n * n).map(|at| a[order[at / n] * n + order[at % n]]);
    let mut columns = memory::collect(sorted, WHAT)?;
    let mut root = memory::filled(n * n, 0.0, WHAT)?;
    upper_root(&columns, n, &mut root);
    if !(0..n).all(|k| root[k * n + k] > 0.0) {
        return Ok(None);
    }
    // G is the transpose of the root, with its rows back in the caller's order.
    for (k, column) in columns.chunks_exact_mut(n).enumerate() {
        for (place, &v) in order.iter().enumerate() {
            column[v] = root[place * n + k];
        }
    }
    if !(0..MAX_SWEEPS).any(|_| !vectorized!(sweep(&mut columns, n))) {
        return Ok(None);
    }

    let mut spectrum: Vec<(f64, &[f64])> = columns
        .chunks_exact(n)
        .map(|column| (dot(column, column), column))
        .collect();
    spectrum.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut vectors = root;
    for (vector, (value, column)) in vectors.chunks_exact_mut(n).zip(&spectrum) {
        let length = value.sqrt();
        for (entry, g) in vector.iter_mut().zip(*column) {
            *entry = g / length;
        }
    }
    Ok(Some((
        spectrum.iter().map(|&(value, _)| value).collect(),
        vectors,
    )))
}

/// Makes each two columns orthogonal in turn, and says whether any were not.
#[inline(always)]
fn sweep(columns: &mut [f64], n: usize) -> bool {
    let least_cosine = f64::EPSILON * (n as f64).sqrt();
    let mut has_rotated = false;
    for j in 1..n {
        let (earlier, rest) = columns.split_at_mut(j * n);
        let q = &mut rest[..n];
        for p in earlier.chunks_exact_mut(n) {
            let (pp, qq, pq) = (dot(p, p), dot(q, q), dot(p, q));
            if pq.abs() <= least_cosine * pp.sqrt() * qq.sqrt() {
                continue;
            }
            // The smaller of the two angles that do it, in a form that cannot overflow.
            let half_gap = 0.5 * (qq - pp);
            let tangent = pq / (half_gap + half_gap.hypot(pq).copysign(half_gap));
            let cosine = 1.0 / tangent.hypot(1.0);
            let sine = tangent * cosine;
            for (p, q) in p.iter_mut().zip(&mut *q) {
                (*p, *q) = (cosine * *p - sine * *q, sine * *p + cosine * *q);
            }
            has_rotated = true;
        }
    }
    has_rotated
}
