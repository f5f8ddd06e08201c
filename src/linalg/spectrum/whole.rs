//! Every eigenpair of a symmetric matrix.

use super::matrix::{Eigenpairs, REPEATED_SHARE_OF_NORM, SPLIT_BY_ROUNDING, SparseMatrix, WHAT};
use super::{eigenspace, jacobi};
use crate::linalg::eigen;
use crate::support::error::Result;
use crate::support::run::Run;

/// The matrix, the vectors, and the solver's scratch space.
const SQUARES_OF_MEMORY: usize = 5;
/// No eigenvalue is above twice the largest diagonal entry, so this multiple of it is clear of them all.
const CLEAR_OF_SPECTRUM: f64 = 3.0;
/// An eigenvalue below this share of the norm has fewer than nine right digits,
pub(super) const WELL_RESOLVED: f64 = 1e-7;
/// and below this one fewer than seven. The longest unit path that a dense matrix holds is just above.
const BARELY_RESOLVED: f64 = 2e-9;
/// Below this share its error is too large to tell its copies from its neighbours.
const RESOLVES_TIES: f64 = 1e-3;
/// Jacobi's method gains about as many digits as the diagonal spans, and is worth it from two.
const GRADED_DIAGONAL: f64 = 100.0;

/// The first vectors are the constants of a network's floating components. Those of any other repeated
/// eigenvalue depend on their space alone.
pub(crate) fn decompose(matrix: &SparseMatrix, run: Run<'_>) -> Result<Eigenpairs> {
    let n = matrix.n();
    let _memory = run.reserve(SQUARES_OF_MEMORY * size_of::<f64>() * n * n, WHAT)?;
    let zeros = matrix.known_zeros();
    let mut pairs = by_tridiagonal_form(matrix, run)?;
    if needs_jacobi(matrix, &pairs.values[zeros..]) {
        drop(pairs);
        pairs = jacobi::decompose(matrix, run)?;
    } else {
        refine_values(matrix, &mut pairs, run)?;
    }

    pairs.values[..zeros].fill(0.0);
    for (component, vector) in pairs.vectors.chunks_exact_mut(n).take(zeros).enumerate() {
        matrix.write_constant(component, vector);
    }
    let (values, vectors) = (&pairs.values[zeros..], &mut pairs.vectors[zeros * n..]);
    eigenspace::standardise_copies(matrix, values, vectors, run)?;
    for value in &mut pairs.values {
        *value *= matrix.unit;
    }
    Ok(pairs)
}

/// The usual method. The known zeros come first, with values and vectors that mean nothing.
fn by_tridiagonal_form(matrix: &SparseMatrix, run: Run<'_>) -> Result<Eigenpairs> {
    let n = matrix.n();
    let zeros = matrix.known_zeros();
    let mut dense: Vec<f64> = matrix.to_dense()?;
    let mut unit = 1.0;
    if zeros > 0 {
        // Moving the null space to the top of the spectrum keeps it out of the other vectors.
        let diagonal = (0..n).map(|v| matrix.diagonal(v));
        unit = diagonal.fold(matrix.least_diagonal, f64::max);
        for entry in &mut dense {
            *entry /= unit;
        }
        for component in 0..zeros {
            let members: Vec<usize> = matrix.floating_vertices(component).collect();
            let lift = CLEAR_OF_SPECTRUM / members.len() as f64;
            for &i in &members {
                for &j in &members {
                    dense[i * n + j] += lift;
                }
            }
        }
    }
    let (mut values, mut vectors) = eigen::decompose_in_stages(dense, n, run)?;
    for value in &mut values {
        *value *= unit;
    }
    values.rotate_right(zeros);
    vectors.rotate_right(zeros * n);
    Ok(Eigenpairs { values, vectors })
}

/// Whether the usual method has lost digits of these eigenvalues that Jacobi's would keep.
fn needs_jacobi(matrix: &SparseMatrix, values: &[f64]) -> bool {
    let mut shares = values.iter().map(|value| value.abs() / matrix.norm);
    let is_graded = |v: usize| matrix.diagonal(v).abs() > GRADED_DIAGONAL * matrix.least_diagonal;
    if (0..matrix.n()).any(is_graded) {
        return shares.any(|share| share < WELL_RESOLVED);
    }
    // A zero that only the rounding of the entries has moved has no digits to keep.
    let is_zero = |share: f64| matrix.network.is_none() && share < SPLIT_BY_ROUNDING;
    shares.any(|share| share < BARELY_RESOLVED && !is_zero(share))
}

/// Puts Rayleigh quotients in place of the eigenvalues that have too few digits.
fn refine_values(matrix: &SparseMatrix, pairs: &mut Eigenpairs, run: Run<'_>) -> Result<()> {
    let n = matrix.n();
    let zeros = matrix.known_zeros();
    let values = &mut pairs.values[zeros..];
    let vectors = &mut pairs.vectors[zeros * n..];
    let rough = values.to_vec();
    for (k, vector) in vectors.chunks_exact(n).enumerate() {
        let is_near =
            |other: &f64| (other - rough[k]).abs() <= REPEATED_SHARE_OF_NORM * matrix.norm;
        let may_repeat =
            rough[..k].last().is_some_and(is_near) || rough.get(k + 1).is_some_and(is_near);
        let least_share = if may_repeat {
            RESOLVES_TIES
        } else {
            WELL_RESOLVED
        };
        if rough[k].abs() < least_share * matrix.norm {
            run.fail_if_stopped(WHAT)?;
            values[k] = matrix.energy(vector);
        }
    }

    // Few pairs are now out of order, and none by far, so this sorts by insertion.
    for last in 1..values.len() {
        let place = values[..last].partition_point(|&value| value <= values[last]);
        values[place..=last].rotate_right(1);
        vectors[place * n..(last + 1) * n].rotate_right(n);
    }
    Ok(())
}
