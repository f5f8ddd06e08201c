//! Between the steps of a descent: the measurements and the turns of Newton's method that its plan asks for.

use super::descent::Descent;
use super::plan::Plan;
use super::strategy::{Strategies, Strategy};
use crate::model::Solvable;
use crate::support::error::Result;

/// The most steps in a turn of Newton's method.
const NEWTON_STEPS: usize = 60;
/// The Hessian's row sums are measured each time that the residual falls below one of these. Before the
/// first they change too fast, and in a large graph even their small errors count.
const RESIDUALS_FOR_ROW_SUMS: [f64; 4] = [0.3, 0.04, 5e-3, 5e-4];

pub(super) struct Tactics {
    plan: Plan,
    /// The step at which the last turn of Newton's method ends.
    newton_until: usize,
    pub ran: Strategies,
}

impl Tactics {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            newton_until: 0,
            ran: Strategies::default(),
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
        if self.plan.wants_measurements(steps, descent.residual) {
            if !pattern_may_change {
                descent.measure_overlaps()?;
                self.ran.add(Strategy::MeasuredOverlaps);
            }
            if !C::IS_SINGULAR && needs_row_sums(descent) {
                descent.measure_row_sums()?;
                self.ran.add(Strategy::RowSums);
            }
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
        let Some(wait) = self.plan.steps_before_newton(descent.pairs().len()) else {
            return Ok(());
        };
        if steps < self.newton_until {
            descent.turn_to_newton()?;
        } else if steps >= wait.max(2 * self.newton_until) {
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
        let is_allowed = self
            .plan
            .steps_before_newton(descent.pairs().len())
            .is_some();
        let has_turned = is_allowed && steps >= self.newton_until && descent.turn_to_newton()?;
        if has_turned {
            self.newton_until = steps + NEWTON_STEPS;
            self.ran.add(Strategy::Newton);
        }
        Ok(has_turned)
    }
}

fn needs_row_sums<C: Solvable>(descent: &Descent<'_, C>) -> bool {
    let has_fallen_below =
        |limit: f64| descent.residual < limit && descent.residual_at_row_sums >= limit;
    RESIDUALS_FOR_ROW_SUMS.into_iter().any(has_fallen_below)
}
