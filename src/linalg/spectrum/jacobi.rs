//! The eigenproblem of a matrix whose small eigenvalues are lost beside its largest.
//!
//! With A = G J G', rotations that keep J make the columns of G orthogonal: plane ones between columns
//! of one sign, and hyperbolic ones between the others. The columns are then the eigenvectors, and
//! their squared lengths times their signs the eigenvalues. Each is accurate relative to its own size,
//! whatever the scales (Demmel and Veselic, 1992; Slapnicar, 1992; Ye, 2008).

use super::matrix::{Eigenpairs, SparseMatrix, WHAT};
use super::root::Root;
use crate::linalg::eigen::not_converged;
use crate::linalg::simd::{dot, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Convergence is quadratic, and takes about ten.
const MAX_SWEEPS: usize = 60;

pub(super) fn decompose(matrix: &SparseMatrix, run: Run<'_>) -> Result<Eigenpairs> {
    let n = matrix.n();
    let mut root = Root::of(matrix, run)?;
    let squares = orthogonalise(&mut root, run)?;

    let value = |k: usize| root.signs[k] * squares[k];
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
    let mut vectors = memory::with_capacity(n * n, WHAT)?;
    for &k in &order {
        let length = squares[k].sqrt();
        vectors.extend(root.columns[k * n..][..n].iter().map(|g| g / length));
    }
    if !vectors.iter().all(|x| x.is_finite()) {
        return Err(not_converged());
    }
    Ok(Eigenpairs {
        values: order.into_iter().map(value).collect(),
        vectors,
    })
}

/// Sweeps over every two columns until none needs a rotation. Gives their squared lengths.
fn orthogonalise(root: &mut Root, run: Run<'_>) -> Result<Vec<f64>> {
    let n = root.signs.len();
    let columns = root.columns.chunks_exact(n);
    let mut squares: Vec<f64> = columns.map(|column| dot(column, column)).collect();
    for _ in 0..MAX_SWEEPS {
        let mut has_rotated = false;
        for j in 1..n {
            run.fail_if_stopped(WHAT)?;
            has_rotated |= vectorized!(rotate_against_earlier(root, &mut squares, j));
        }
        if !has_rotated {
            return Ok(squares);
        }
    }
    Err(not_converged())
}

/// Makes column j orthogonal to each earlier one in turn, and says whether it was not.
#[inline(always)]
fn rotate_against_earlier(root: &mut Root, squares: &mut [f64], j: usize) -> bool {
    let n = squares.len();
    let least_cosine = f64::EPSILON * (n as f64).sqrt();
    let (earlier, rest) = root.columns.split_at_mut(j * n);
    let q = &mut rest[..n];
    let mut has_rotated = false;
    for (i, p) in earlier.chunks_exact_mut(n).enumerate() {
        let (pp, qq, pq) = (squares[i], squares[j], dot(p, q));
        if pq.abs() <= least_cosine * pp.sqrt() * qq.sqrt() {
            continue;
        }
        let (cosine, into_p, into_q) = if root.signs[i] == root.signs[j] {
            // The smaller of the two angles that do it, in a form that cannot overflow.
            let half_gap = 0.5 * (qq - pp);
            let tangent = pq / (half_gap + half_gap.hypot(pq).copysign(half_gap));
            let cosine = 1.0 / (1.0 + tangent * tangent).sqrt();
            (cosine, -tangent * cosine, tangent * cosine)
        } else {
            let mean = 0.5 * (pp + qq);
            let tangent = -pq / (mean + (mean - pq).sqrt() * (mean + pq).sqrt());
            let cosine = 1.0 / ((1.0 - tangent) * (1.0 + tangent)).sqrt();
            (cosine, tangent * cosine, tangent * cosine)
        };
        for (p, q) in p.iter_mut().zip(&mut *q) {
            (*p, *q) = (cosine * *p + into_p * *q, into_q * *p + cosine * *q);
        }
        squares[i] = dot(p, p);
        squares[j] = dot(q, q);
        has_rotated = true;
    }
    has_rotated
}
