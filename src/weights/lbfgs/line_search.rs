//! The search along a direction's projection on the bounds.

use crate::support::error::Result;
use crate::support::run::Run;

/// By then the step is below 1e-6 of its first length.
const MAX_BACKTRACKS: usize = 30;
/// Armijo's usual share of the slope.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// What is kept of a step that leaves the positive definite cone.
const SHRINK_IF_INFEASIBLE: f64 = 0.4;
// Otherwise a parabola says what to keep, within these limits.
const STRONGEST_SHRINK: f64 = 0.2;
const MILDEST_SHRINK: f64 = 0.6;

/// A point and a direction, from which trial points are made.
pub(in crate::weights) trait Trials {
    /// Below this, differences in the objective are rounding error.
    fn noise(&self) -> f64;
    /// Puts the trial this far along the direction, within the bounds. Returns the change in the objective
    /// that the gradient predicts.
    fn place(&mut self, length: f64) -> f64;
    /// The true change, if the trial is positive definite.
    fn change(&mut self) -> Result<Option<f64>>;
    /// Finds what the trial's gradient needs, unless `change` has.
    fn differentiate(&mut self) -> Result<()> {
        Ok(())
    }
    /// The change that the trial's own gradient predicts for the same step.
    fn slope_at_trial(&self) -> f64;
    /// Whether a trial that is lower is also fit to go on from.
    fn is_safe(&self) -> bool {
        true
    }
}

pub(in crate::weights) struct Step {
    /// As a share of the direction.
    pub length: f64,
    /// As the gradients tell it where the objective is too coarse.
    pub gain: f64,
}

/// Backtracks from `first_length` until the objective falls. The trial is then that point, differentiated.
pub(in crate::weights) fn search_line(
    trials: &mut impl Trials,
    first_length: f64,
    run: Run<'_>,
) -> Result<Option<Step>> {
    let noise = trials.noise();
    let mut length = first_length;
    for _ in 0..MAX_BACKTRACKS {
        let slope = trials.place(length);
        let mut shrink = SHRINK_IF_INFEASIBLE;
        if slope < 0.0
            && let Some(mut change) = trials.change()?
        {
            let may_have_fallen = change <= SUFFICIENT_DECREASE * slope + noise;
            if may_have_fallen {
                trials.differentiate()?;
                if change > -noise {
                    // The trapezium rule has the digits that the objective lacks.
                    change = 0.5 * (slope + trials.slope_at_trial());
                }
            }
            if !may_have_fallen || change > (SUFFICIENT_DECREASE * slope).max(-noise) {
                let parabola_minimum = 0.5 * slope / (slope - change);
                shrink = parabola_minimum.clamp(STRONGEST_SHRINK, MILDEST_SHRINK);
            } else if trials.is_safe() {
                return Ok(Some(Step {
                    length,
                    gain: -change,
                }));
            } else {
                shrink = MILDEST_SHRINK;
            }
        }
        if run.should_stop() {
            break;
        }
        length *= shrink;
    }
    Ok(None)
}
