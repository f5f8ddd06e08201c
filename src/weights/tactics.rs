//! When a descent measures its curvature, and when it turns to Newton's method.

use super::descent::Descent;
use crate::model::Solvable;
use crate::support::error::Result;

// These were tuned on the textures and the pixel graphs of the benchmark.

/// From this many vertices a block nearly always has near-parallel edges.
const LARGE_BLOCK: usize = 2000;
/// Measuring how edges overlap costs several steps, so wait until a solve has proved slow.
const STEPS_BEFORE_MEASURING: usize = 14;

/// Nor has one whose residual has fallen by this factor in each step, which no measurement would better.
const BRISK_RATE: f64 = 0.6;

/// A small singular block turns to Newton's method when it stalls, or after this many steps, which
/// is more than a texture's block takes.
const STEPS_BEFORE_NEWTON: usize = 200;
/// A turn of it, on m pairs, costs about as much as m^2 over this many other steps.
const SQUARED_PAIRS_PER_STEP: usize = 200;
/// The most steps of a turn.
const NEWTON_STEPS: usize = 60;

/// The Hessian's row sums are measured each time that the residual falls below one of these. Before the
/// first they change too fast, and in a large graph even their small errors count.
const RESIDUALS_FOR_ROW_SUMS: [f64; 4] = [0.3, 0.04, 5e-3, 5e-4];
/// A fit with a looser tolerance than this ends before a measurement is repaid.
const LOOSEST_MEASURED_TOLERANCE: f64 = 0.01;

pub(super) struct Tactics {
    measures: bool,
    /// The step at which the last turn of Newton's method ends.
    newton_until: usize,
}

impl Tactics {
    pub fn new(tolerance: f64) -> Self {
        Self {
            measures: tolerance <= LOOSEST_MEASURED_TOLERANCE,
            newton_until: 0,
        }
    }
    /// Makes the descent ready for the block's next step, after so many `steps`. `pattern_may_change`
    /// says that a new pattern will soon discard what is measured.
    pub fn prepare<C: Solvable>(
        &mut self,
        descent: &mut Descent<'_, C>,
        steps: usize,
        pattern_may_change: bool,
    ) -> Result<()> {
        let has_proved_slow = self.measures
            && descent.coordinates.n >= LARGE_BLOCK
            && steps >= STEPS_BEFORE_MEASURING
            && descent.residual > BRISK_RATE.powf(steps as f64);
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
    RESIDUALS_FOR_ROW_SUMS.into_iter().any(has_fallen_below)
}
