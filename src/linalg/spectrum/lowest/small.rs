//! The digits of eigenvalues that are small beside the norm, as those of loosely joined clusters are.
//!
//! A polynomial finds the space of their vectors, but mixes the vectors. The matrix within that space has only small
//! entries, so its own eigenvectors part them again (Rayleigh and Ritz).

use super::locked::Vector;
use super::search::Search;
use crate::linalg::eigen;
use crate::linalg::spectrum::matrix::WHAT;
use crate::support::error::Result;
use crate::support::memory;

/// A product errs by eps times the norm, and two eigenvalues within 1e-13 of the norm may pass for one. So only
/// those above this share of it are sure to have seven digits.
pub(super) const RESOLVED: f64 = 1e-6;
/// The others err by the square of 1e-13 over that share, and so get their digits down to this one.
const LEAST_SHARE: f64 = 1e-13;
/// While the norm is within this factor of the whole diagonal, a factor has no more digits of a smaller one either,
/// unless the matrix is a network.
const EVEN_DIAGONAL: f64 = 1e3;

/// Parts the vectors of the small eigenvalues, which must all be locked, and says whether each has its digits.
pub(super) fn resolve(search: &mut Search<'_>) -> Result<bool> {
    let (matrix, run) = (search.matrix, search.run);
    let locked = &mut search.locked;
    let least_resolved = RESOLVED * matrix.norm;
    // A network's constants come first, and are exact.
    let start = locked.count_up_to(-least_resolved) + search.grounds.len();
    let end = locked.count_up_to(least_resolved);
    let size = end - start;
    if size > 1 {
        let mixed: Vec<Vector<'_>> = locked.vectors.drain(start..end).collect();
        locked.values.drain(start..end);
        let mut within = memory::filled(size * size, 0.0, WHAT)?;
        for (column, x) in within.chunks_exact_mut(size).zip(&mixed) {
            run.fail_if_stopped(WHAT)?;
            let mut negated_product = Vector::zeros(matrix.n(), run)?;
            matrix.subtract_product(0.0, &x.entries, &mut negated_product.entries);
            for (entry, y) in column.iter_mut().zip(&mixed) {
                *entry = -y.dot(&negated_product);
            }
        }
        let (_, rotation) = eigen::decompose(&within, size)?;
        for shares in rotation.chunks_exact(size) {
            run.fail_if_stopped(WHAT)?;
            let mut parted = Vector::zeros(matrix.n(), run)?;
            for (&share, x) in shares.iter().zip(&mixed) {
                parted.add(share, x);
            }
            locked.insert(matrix.energy(&parted.entries), parted);
        }
    }
    let is_even = matrix.network.is_none() && matrix.norm <= EVEN_DIAGONAL * matrix.least_diagonal;
    let has_digits = |value: &f64| is_even || value.abs() >= LEAST_SHARE * matrix.norm;
    Ok(locked.values[start..end].iter().all(has_digits))
}
