//! A Chebyshev polynomial of the matrix, and its product with a vector.

use super::allowance::Allowance;
use super::chebyshev::{Chebyshev, OFFSET};
use super::locked::{Locked, Vector};
use super::operator::{Function, Operator};
use super::product::Rows;
use crate::linalg::simd::{axpy, vectorized};
use crate::linalg::spectrum::matrix::WHAT;
use crate::support::error::Result;
use crate::support::run::Run;

/// What rounding leaves of a locked vector is removed before it has grown by e to this power.
const MAX_GROWTH_OF_LOCKED: f64 = 10.0;

/// The polynomial of the matrix.
pub(super) struct Filter<'a, 'b> {
    pub polynomial: Chebyshev,
    pub allowance: &'b mut Allowance<'a>,
    rows: Rows<'a>,
    /// The term of the recurrence before the newest.
    earlier: Vector<'a>,
    run: Run<'a>,
}

impl<'a, 'b> Filter<'a, 'b> {
    pub fn new(polynomial: Chebyshev, allowance: &'b mut Allowance<'a>) -> Result<Self> {
        let (matrix, run) = (allowance.matrix, allowance.run);
        Ok(Self {
            polynomial,
            allowance,
            rows: Rows::of(matrix, run)?,
            earlier: Vector::zeros(matrix.n(), run)?,
            run,
        })
    }
}

impl Operator for Filter<'_, '_> {
    fn function(&self) -> Function {
        Function::Filter(self.polynomial)
    }

    fn apply(&mut self, x: &[f64], product: &mut [f64], locked: &Locked<'_>) -> Result<bool> {
        let polynomial = self.polynomial;
        if !self.allowance.pay_for_step(polynomial.degree)? {
            return Ok(false);
        }
        let centre = polynomial.edge + polynomial.radius();
        let scale = -1.0 / polynomial.radius();
        let lowest_locked = locked.values.first();
        let locked_rate = lowest_locked.map_or(0.0, |&lowest| polynomial.growth_rate(lowest));
        let mut locked_growth = locked_rate;

        // Each term overwrites the last but one, so the odd ones are in `product`.
        let (mut newest, mut earlier) = (&mut *product, &mut self.earlier.entries[..]);
        earlier.copy_from_slice(x);
        self.rows.multiply(centre, x, |v, y| newest[v] = scale * y);
        for _ in 1..polynomial.degree {
            self.run.fail_if_stopped(WHAT)?;
            locked_growth += locked_rate;
            if locked_growth > MAX_GROWTH_OF_LOCKED {
                locked.remove_from(newest);
                locked.remove_from(earlier);
                locked_growth = locked_rate;
            }
            let recur = |v: usize, y: f64| earlier[v] = 2.0 * scale * y - earlier[v];
            self.rows.multiply(centre, newest, recur);
            std::mem::swap(&mut newest, &mut earlier);
        }
        vectorized!(axpy(product, OFFSET, x));
        Ok(true)
    }
}
