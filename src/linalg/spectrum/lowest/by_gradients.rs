//! Passes on the inverse of a positive definite matrix, by conjugate gradients.
//!
//! A polynomial needs a degree of about the root of the norm over the wanted eigenvalues, and mixed units make that
//! huge. With the diagonal as their preconditioner, conjugate gradients do not depend on the units.

use super::allowance::Allowance;
use super::locked::{Locked, Vector};
use super::operator::{Function, Operator};
use super::product::Rows;
use super::search::{MAX_STEPS, Outcome, Search};
use crate::linalg::simd::{axpy, dot, sum_by, vectorized};
use crate::linalg::spectrum::matrix::WHAT;
use crate::linalg::spectrum::whole::WELL_RESOLVED;
use crate::support::error::Result;

/// A solve's residual may be this share of the tolerance of the eigenpairs, which combine many solves.
const TOLERANCE_SHARE: f64 = 0.01;
/// A matrix that needs more has a condition past 1e5 in any units. Its graph is then a mesh, or nearly falls apart.
const MAX_ITERATIONS: usize = 5000;

/// Locks what is missing, and says whether that succeeded. If `needs_digits`, it fails where rounding may have
/// taken those of a small eigenvalue.
pub(super) fn lock_the_rest<'a>(
    search: &mut Search<'a>,
    allowance: &mut Allowance<'a>,
    needs_digits: bool,
) -> Result<bool> {
    let mut inverse = IteratedInverse::new(search, allowance)?;
    if !inverse.diagonal.entries.iter().all(|&entry| entry > 0.0) {
        return Ok(false);
    }
    while !search.has_locked_all() {
        match search.pass(&mut inverse, MAX_STEPS)? {
            Outcome::NothingLeft => break,
            Outcome::Progress if search.has_found_copy => inverse.allowance.add_pass_for_copies(),
            Outcome::Progress => {}
            Outcome::Stalled(_) | Outcome::Failed => return Ok(false),
        }
    }
    // A product errs by eps times the diagonal where the vector lies.
    let has_digits = |(&value, vector): (&f64, &Vector<'_>)| {
        let scale = sum_by(&inverse.diagonal.entries, &vector.entries, |d, x| d * x * x);
        value >= WELL_RESOLVED * scale
    };
    let pairs = search.locked.values.iter().zip(&search.locked.vectors);
    let mut found = pairs.skip(search.grounds.len());
    Ok(search.is_within_spread(0.0) && (!needs_digits || found.all(has_digits)))
}

/// The inverse of the matrix, with a loop at each ground as in the factor.
struct IteratedInverse<'a, 'b> {
    rows: Rows<'a>,
    allowance: &'b mut Allowance<'a>,
    /// Each ground, and its loop.
    grounds: Vec<(usize, f64)>,
    /// With those loops.
    diagonal: Vector<'a>,
    tolerance: f64,
    residual: Vector<'a>,
    direction: Vector<'a>,
    /// The preconditioned residual, and then the matrix times the direction.
    work: Vector<'a>,
}

impl<'a, 'b> IteratedInverse<'a, 'b> {
    fn new(search: &Search<'a>, allowance: &'b mut Allowance<'a>) -> Result<Self> {
        let (matrix, run) = (search.matrix, search.run);
        let zeros = || Vector::zeros(matrix.n(), run);
        let with_loop = |&v: &usize| (v, matrix.grounding_loop(v));
        let grounds: Vec<(usize, f64)> = search.grounds.iter().map(with_loop).collect();
        let mut diagonal = zeros()?;
        for (v, entry) in diagonal.entries.iter_mut().enumerate() {
            *entry = matrix.diagonal(v);
        }
        for &(v, own_loop) in &grounds {
            diagonal.entries[v] += own_loop;
        }
        Ok(Self {
            rows: Rows::of(matrix, run)?,
            allowance,
            grounds,
            diagonal,
            tolerance: TOLERANCE_SHARE * search.tolerance,
            residual: zeros()?,
            direction: zeros()?,
            work: zeros()?,
        })
    }
}

impl Operator for IteratedInverse<'_, '_> {
    fn function(&self) -> Function {
        Function::Inverse { shift: 0.0 }
    }

    fn apply(&mut self, x: &[f64], solution: &mut [f64], _: &Locked<'_>) -> Result<bool> {
        let diagonal = &self.diagonal.entries[..];
        let residual = &mut self.residual.entries[..];
        let direction = &mut self.direction.entries[..];
        let work = &mut self.work.entries[..];
        solution.fill(0.0);
        residual.copy_from_slice(x);
        direction.fill(0.0);
        let first_square = sum_by(x, diagonal, |x, d| x / d * x);
        let mut last_square = first_square;
        for _ in 0..MAX_ITERATIONS {
            self.allowance.run.fail_if_stopped(WHAT)?;
            for ((scaled, residual), entry) in work.iter_mut().zip(&*residual).zip(diagonal) {
                *scaled = residual / entry;
            }
            let square = vectorized!(dot(residual, work));
            if square / first_square <= self.tolerance * self.tolerance {
                return self.allowance.pay_for_step(0);
            }
            if !self.allowance.pay_for_iteration()? {
                return Ok(false);
            }
            let kept = square / last_square;
            for (entry, scaled) in direction.iter_mut().zip(&*work) {
                *entry = scaled + kept * *entry;
            }
            self.rows.multiply(0.0, direction, |v, y| work[v] = y);
            for &(v, own_loop) in &self.grounds {
                work[v] += own_loop * direction[v];
            }
            let length = square / vectorized!(dot(direction, work));
            // The residual cannot shrink along a negative eigenvalue until some curvature is negative. So a solve
            // that ends has shown that there is none.
            if !length.is_finite() || length <= 0.0 {
                return Ok(false);
            }
            vectorized!(axpy(solution, length, direction));
            vectorized!(axpy(residual, -length, work));
            last_square = square;
        }
        Ok(false)
    }
}
