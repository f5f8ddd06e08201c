//! The choice of a direction, and the measurements that improve it.

use super::state::{Descent, Point};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::weights::cost;
use crate::weights::newton::Newton;

/// Measured overlaps serve for this many steps. Then the point has moved too far.
const OVERLAP_LIFE: usize = 60;
/// The row sums are measured by spreading this over the diagonal. A row sum is at most about n, so no
/// variance falls by more than this share, and in a large graph the least fall is still clear of rounding.
const TOTAL_RISE: f64 = 0.01;
/// When the bounds are in the way, a weight is set aside if it would reach zero within this length,
const BLOCKING_LENGTH: f64 = 0.2;
/// and the direction is chosen again without it, up to this often.
const MAX_UNBLOCKINGS: usize = 8;

impl<C: Solvable> Descent<'_, C> {
    /// Fits the preconditioner to the current point, unless that was done lately. It costs about
    /// five steps.
    pub fn measure_overlaps(&mut self) -> Result<()> {
        if self.overlap_age < OVERLAP_LIFE || self.preconditioner.is_dense() {
            return Ok(());
        }
        self.refresh_factor()?;
        self.preconditioner
            .measure_overlaps(&self.coordinates.pairs, &self.factor, self.run)?;
        self.work += cost::overlaps(self.inverse.len(), self.factor.cost());
        self.overlap_age = 0;
        Ok(())
    }

    /// Gives the preconditioner the row sums of the Hessian's block of the vertex terms. They are how
    /// fast the gradient changes as the whole diagonal rises, so they cost one evaluation.
    pub fn measure_row_sums(&mut self) -> Result<()> {
        self.residual_at_row_sums = self.residual;
        if self.preconditioner.is_dense() {
            return Ok(());
        }
        let n = self.coordinates.n;
        let rise = TOTAL_RISE / n as f64;
        self.trial.x.copy_from_slice(&self.point.x);
        for u in &mut self.trial.x[..n] {
            *u += rise;
        }
        if !self.evaluate_trial()? {
            return Ok(());
        }
        self.invert_trial()?;
        let rate = |k: usize| (self.inverse[k] - self.trial_inverse[k]) / rise;
        // A variance's own square is part of its sum, and keeps rounding from making that negative.
        let row_sums = (0..n)
            .map(|v| rate(v).max(self.inverse[v].powi(2)))
            .collect();
        self.preconditioner.set_row_sums(row_sums);
        Ok(())
    }

    /// Goes over to Newton's method, if memory allows. Says whether that is a change.
    pub fn turn_to_newton(&mut self) -> Result<bool> {
        if self.newton.is_some() {
            return Ok(false);
        }
        self.newton = self
            .run
            .if_memory_allows(Newton::new(&self.coordinates, self.run))?;
        Ok(self.newton.is_some())
    }

    pub fn leave_newton(&mut self) {
        self.newton = None;
    }

    pub(super) fn choose_direction(&mut self) {
        if let Some(newton) = &mut self.newton {
            self.work += newton.work();
            let Point {
                x,
                laplacian,
                gradient,
                ..
            } = &self.point;
            if newton
                .direct(
                    &self.coordinates.pairs,
                    [x, laplacian, gradient],
                    &self.is_free,
                    &mut self.direction,
                )
                .is_some()
            {
                return;
            }
        }
        let pairs = &self.coordinates.pairs;
        self.preconditioner
            .update(pairs, &self.is_free, &self.point.laplacian, &self.inverse);

        self.curvature.direct(
            &self.point.gradient,
            &self.coordinates.units,
            |q, factor, product| self.preconditioner.apply(pairs, q, factor, product),
            &mut self.direction,
            &mut self.step,
        );
    }

    /// Between near-parallel edges the direction trades much weight. If the edge that gives it has
    /// none left, the projection keeps only the other half of the trade, and no step of any length
    /// helps. This takes such edges out, and chooses the direction for the rest.
    pub(super) fn steer_clear_of_bounds(&mut self) {
        let n = self.coordinates.n;
        let mut blocked = Vec::new();
        for _ in 0..MAX_UNBLOCKINGS {
            let known = blocked.len();
            let blocks = |&k: &usize| {
                self.is_free[k] && self.point.x[n + k] < BLOCKING_LENGTH * self.direction[n + k]
            };
            blocked.extend((0..self.is_free.len()).filter(blocks));
            if blocked.len() == known {
                break;
            }
            for &k in &blocked[known..] {
                self.is_free[k] = false;
                self.curvature.history.pin(n + k);
            }
            self.choose_direction();
        }
        // Those that their own gradient sends to zero go there.
        for variable in blocked.into_iter().map(|k| n + k) {
            if self.point.gradient[variable] > 0.0 {
                self.direction[variable] = self.point.x[variable];
            }
        }
    }
}
