//! When a descent measures its curvature, and when it turns to Newton's method.

use super::descent::Descent;
use crate::model::Solvable;
use crate::support::error::Result;

// These were tuned on the textures and the pixel graphs of the benchmark.

/// From this many vertices a block nearly always has near-parallel edges, and idle pairs cost more,
/// as fill.
pub(super) const LARGE_BLOCK: usize = 2000;
/// Measuring how edges overlap costs several steps, so wait until a solve has proved slow.
const STEPS_BEFORE_MEASURING_OVERLAP: usize = 60;
const STEPS_BEFORE_MEASURING_IF_LARGE: usize = 14;

/// A small singular block turns to Newton's method when it stalls, or after this many steps, which
/// is more than a texture's block takes.
const STEPS_BEFORE_NEWTON: usize = 200;
/// A turn of it, on m pairs, costs about as much as m^2 over this many other steps.
const SQUARED_PAIRS_PER_STEP: usize = 200;
/// The most steps of a turn.
const NEWTON_STEPS: usize = 60;

/// The Hessian's row sums are measured once the residual is below this. Before, they change too fast.
const RESIDUAL_FOR_ROW_SUMS: f64 = 0.3;
/// Those from a point with a larger residual than this are measured again when it is below.
const RESIDUAL_FOR_FINAL_ROW_SUMS: f64 = 0.04;

#[derive(Default)]
pub(super) struct Tactics {
    /// The step at which the last turn of Newton's method ends.
    newton_until: usize,
}

impl Tactics {
    /// Makes the descent ready for the block's next step, after so many `steps`. `pattern_may_change`
    /// says that a new pattern will soon discard what is measured.
    pub fn prepare<C: Solvable>(
        &mut self,
        descent: &mut Descent<'_, C>,
        steps: usize,
        pattern_may_change: bool,
    ) -> Result<()> {
        let is_large = descent.coordinates.n >= LARGE_BLOCK;
        let wait = if is_large {
            STEPS_BEFORE_MEASURING_IF_LARGE
        } else {
            STEPS_BEFORE_MEASURING_OVERLAP
        };
        let has_proved_slow = steps >= wait;
        if has_proved_slow && !pattern_may_change {
            descent.measure_overlaps()?;
        }
        if has_proved_slow && needs_row_sums(descent) {
            descent.measure_row_sums()?;
        }
        self.choose_method(descent, steps)
    }

    /// L-BFGS goes on until it has cost about what a turn of Newton's method would. After a turn that
    /// did not finish, it goes on for as long again.
    fn choose_method<C: Solvable>(
        &mut self,
        descent: &mut Descent<'_, C>,
        steps: usize,
    ) -> Result<()> {
        let wait = descent.pairs().len().pow(2) / SQUARED_PAIRS_PER_STEP;
        if steps < self.newton_until {
            descent.turn_to_newton()?;
        } else if steps >= wait.max(STEPS_BEFORE_NEWTON).max(2 * self.newton_until) {
            self.give_newton_a_turn(descent, steps)?;
        } else {
            descent.leave_newton();
        }
        Ok(())
    }

    /// Starts a turn of Newton's method, unless one is under way or the block is not one for it. Says
    /// whether it did.
    pub fn give_newton_a_turn<C: Solvable>(
        &mut self,
        descent: &mut Descent<'_, C>,
        steps: usize,
    ) -> Result<bool> {
        let has_turned = steps >= self.newton_until && descent.turn_to_newton()?;
        if has_turned {
            self.newton_until = steps + NEWTON_STEPS;
        }
        Ok(has_turned)
    }
}

fn needs_row_sums<C: Solvable>(descent: &Descent<'_, C>) -> bool {
    let has_fallen_below =
        |limit: f64| descent.residual < limit && descent.residual_at_row_sums >= limit;
    has_fallen_below(RESIDUAL_FOR_ROW_SUMS) || has_fallen_below(RESIDUAL_FOR_FINAL_ROW_SUMS)
}
