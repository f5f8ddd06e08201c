//! The descent's side of the line search.

use super::state::{Descent, Point};
use crate::linalg::simd::{dot, larger, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::weights::lbfgs::Trials;

/// In a large graph one region can come close to singular while the objective as a whole falls, and
/// then take many steps to recover. So a step may raise the largest variance to this,
const SAFE_VARIANCE: f64 = 3.0;
/// or by this factor, and no further. That saves up to 1.5 times on photographs of 400 x 400.
const VARIANCE_GROWTH: f64 = 1.25;

impl<C: Solvable> Trials for Descent<'_, C> {
    fn noise(&self) -> f64 {
        Descent::noise(self)
    }

    fn change(&mut self) -> Result<Option<f64>> {
        let is_definite = self.evaluate_trial()?;
        Ok(is_definite.then_some(self.trial.objective - self.point.objective))
    }

    fn differentiate(&mut self) -> Result<()> {
        self.invert_trial()
    }

    fn slope_at_trial(&self) -> f64 {
        self.coordinates.slope(&self.trial_inverse, &self.step)
    }

    fn is_safe(&self) -> bool {
        let largest = self.coordinates.largest_variance(&self.trial_inverse);
        largest <= SAFE_VARIANCE
            || largest <= VARIANCE_GROWTH * self.coordinates.largest_variance(&self.inverse)
    }

    fn place(&mut self, length: f64) -> f64 {
        let Point { x, gradient, .. } = &self.point;
        let trial = &mut self.trial.x;
        let step = &mut self.step;
        vectorized!({
            for (trial, (x, direction)) in trial.iter_mut().zip(x.iter().zip(&self.direction)) {
                *trial = x - length * direction;
            }
            if self.newton.is_none() {
                self.preconditioner
                    .project(&mut trial[self.coordinates.n..]);
            }
            for weight in &mut trial[self.coordinates.n..] {
                *weight = larger(0.0, *weight);
            }
            for (step, (trial, x)) in step.iter_mut().zip(trial.iter().zip(x)) {
                *step = trial - x;
            }
            dot(step, gradient)
        })
    }
}
