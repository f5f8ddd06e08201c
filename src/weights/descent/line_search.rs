//! The search along a direction's projection on the bounds.

use super::state::{Descent, Point};
use crate::linalg::simd::{dot, larger, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;

/// By then the step is below 1e-6 of its first length.
const MAX_BACKTRACKS: usize = 30;
/// Armijo's usual share of the slope.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// What is kept of a step that leaves the positive definite cone.
const SHRINK_IF_INFEASIBLE: f64 = 0.4;
// Otherwise a parabola says what to keep, within these limits.
const STRONGEST_SHRINK: f64 = 0.2;
const MILDEST_SHRINK: f64 = 0.6;
/// In a large graph one region can come close to singular while the objective as a whole falls, and
/// then take many steps to recover. So a step may raise the largest variance to this,
const SAFE_VARIANCE: f64 = 3.0;
/// or by this factor, and no further. Both were tuned on pixel graphs.
const VARIANCE_GROWTH: f64 = 1.25;

impl<C: Solvable> Descent<'_, C> {
    /// Backtracks along the projected path until the objective falls. Says whether it found such a point,
    /// which is then the trial, inverted.
    pub(super) fn search_line(&mut self) -> Result<bool> {
        let noise = self.noise();
        let variance_cap =
            (VARIANCE_GROWTH * self.coordinates.largest_variance(&self.inverse)).max(SAFE_VARIANCE);
        let mut length = 1.0;
        for _ in 0..MAX_BACKTRACKS {
            let slope = self.place_trial(length);
            let mut shrink = SHRINK_IF_INFEASIBLE;
            if slope < 0.0 && self.evaluate_trial()? {
                let mut change = self.trial.objective - self.point.objective;
                let may_have_fallen = change <= SUFFICIENT_DECREASE * slope + noise;
                if may_have_fallen {
                    self.invert_trial()?;
                    if change > -noise {
                        // The trapezium rule has the digits that the objective lacks.
                        let step = &self.trial.gradient;
                        change = 0.5 * (slope + self.coordinates.slope(&self.trial_inverse, step));
                    }
                }
                if !may_have_fallen || change > (SUFFICIENT_DECREASE * slope).max(-noise) {
                    let parabola_minimum = 0.5 * slope / (slope - change);
                    shrink = parabola_minimum.clamp(STRONGEST_SHRINK, MILDEST_SHRINK);
                } else if self.coordinates.largest_variance(&self.trial_inverse) > variance_cap {
                    shrink = MILDEST_SHRINK;
                } else {
                    self.last_length = length;
                    self.last_gain = -change;
                    return Ok(true);
                }
            }
            if self.run.should_stop() {
                break;
            }
            length *= shrink;
        }
        Ok(false)
    }

    /// Puts the trial this far along the direction, with no negative weight. Returns the change in
    /// the objective that the gradient predicts.
    fn place_trial(&mut self, length: f64) -> f64 {
        let Point { x, gradient, .. } = &self.point;
        let Point {
            x: trial,
            gradient: step,
            ..
        } = &mut self.trial;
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
