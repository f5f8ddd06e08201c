//! The primal solver's rounds: check the optimality of every pair, mend the working set, and descend
//! on it.

use std::borrow::Cow;

use super::descent::{Descent, Legacy};
use super::dual::{self, Approach};
use super::fit::{Fit, OptimalityCheck};
use super::goal::Goal;
use super::pruning::Pruning;
use super::rescaling::Rescaling;
use super::stagnation::Stagnation;
use super::start;
use super::tactics::Tactics;
use super::task::Task;
use super::working_set::OutsidePairs;
use crate::graph::{Pair, Weight};
use crate::linalg::log_sum::LogSum;
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::run::{Run, Stop};

// The numbers below were tuned on the textures, the stocks and the pixel graphs of the benchmark.

/// With no more pairs for each vertex than this, the working set holds them all.
const FEW_PAIRS: usize = 2;
/// After this many steps, or rounds, with no gain, rounding is taken to have won.
const PATIENCE: usize = 40;

/// A stalled descent may yet be freed by new pairs, but not after this many rounds with no gain.
const ROUNDS_TO_ESCAPE_A_STALL: usize = 3;

/// With a residual within this many tolerances, the descent is too near its end to hand over to the dual.
const NEARLY_DONE: f64 = 100.0;

pub(super) struct Rounds<'a, C: Solvable> {
    task: &'a Task<'a, C>,
    n: usize,
    /// These two count the dual's as well. The work is all but that of the current descent.
    pub steps: usize,
    pub work: f64,
    pub checks: Vec<OptimalityCheck>,
    pub may_hand_over: bool,
    /// A rough start has nearly the right pairs, and its weights are too rough to tell which are missing.
    skips_first_check: bool,
    tactics: Tactics,
    reported_objective: f64,
    /// Absent when the working set holds every pair.
    outside_pairs: Option<OutsidePairs<'a, C>>,
    pruning: Pruning,
    run: Run<'a>,
    /// The run for all that the residual needs.
    check_run: Run<'a>,
}

/// Where the rounds ended, and why.
pub(super) struct Ending<'a, C: Solvable> {
    pub descent: Descent<'a, C>,
    /// On the whole block. `None` if the outside pairs could not be checked.
    pub residual: Option<f64>,
    pub stop: Stop,
    /// Present if they ended only because the dual would be quicker.
    pub handover: Option<Approach>,
}

impl<'a, C: Solvable> Rounds<'a, C> {
    /// Progress starts from `first_objective`.
    pub fn new(task: &'a Task<'a, C>, first_objective: f64, run: Run<'a>) -> Self {
        Self {
            task,
            n: task.block.vertices.len(),
            steps: 0,
            work: 0.0,
            checks: Vec::new(),
            may_hand_over: true,
            skips_first_check: false,
            tactics: Tactics::new(task.request.tolerance),
            reported_objective: first_objective,
            outside_pairs: None,
            pruning: Pruning::new(task.request),
            run,
            check_run: if task.is_always_checked {
                run.uninterruptible()
            } else {
                run
            },
        }
    }

    /// A descent at its first point, unless the run stopped or rounding allows none. The `warm` weights
    /// may be empty.
    pub fn start(
        &mut self,
        on_tree: &Fit,
        warm: &[Pair<Weight>],
    ) -> Result<Option<Descent<'a, C>>> {
        let block = self.task.block;
        if self.must_stay_on_tree() {
            return Ok(None);
        }
        let mut warm = Cow::from(warm);
        if warm.is_empty() && self.steps_left() > 0 {
            let rough = (self.task.rough_start)(self.n, &block.pairs, self.run)?;
            warm = rough.weights.into();
            self.work += rough.work;
            self.skips_first_check = !warm.is_empty();
        }

        if C::IS_SINGULAR && !warm.is_empty() {
            warm = start::spanning(block, &warm).into();
        }

        let working_set = if block.pairs.len() <= FEW_PAIRS * self.n {
            block.pairs.to_vec()
        } else {
            self.outside_pairs = Some(OutsidePairs::new(self.n, &block.pairs, self.run)?);
            start::first_working_set(block, &warm)
        };
        if self.must_stay_on_tree() {
            return Ok(None);
        }
        let mut descent = Descent::new(
            self.n,
            working_set,
            self.tolerance(),
            Legacy::default(),
            self.run,
        )?;
        let has_point =
            start::jump_to_first_point(&mut descent, &warm, &on_tree.weights, on_tree.objective)?;
        Ok(has_point.then_some(descent))
    }

    /// Whether the run has stopped, and the residual on the tree need not be found.
    fn must_stay_on_tree(&self) -> bool {
        self.run.should_stop() && !self.task.is_always_checked
    }

    pub fn iterate(&mut self, mut descent: Descent<'a, C>) -> Result<Ending<'a, C>> {
        let mut stagnation = Stagnation::new(f64::INFINITY, f64::INFINITY);
        // Why the last descent fell short of its goal, if it did.
        let mut halt = None;
        if std::mem::take(&mut self.skips_first_check) && self.outside_pairs.is_some() {
            let goal = Goal::before_first_check(self.tolerance());
            halt = self.descend(&mut descent, goal)?;
        }
        loop {
            // Check optimality on every pair of the block.
            let Some(outside) = self.check_outside_pairs(&mut descent)? else {
                let stop = self.interrupted_or_stalled();
                return Ok(Ending {
                    descent,
                    residual: None,
                    stop,
                    handover: None,
                });
            };
            self.keep_check(&descent, descent.residual.max(outside));
            let residual = self
                .published_residual(&descent, outside)
                .max(descent.rounding_residual());
            let end = |descent, stop| {
                Ok(Ending {
                    descent,
                    residual: Some(residual),
                    stop,
                    handover: None,
                })
            };

            // Stop, or set the working set and the goal of the next round.
            let goal = if residual <= self.tolerance() {
                if self.run.is_interrupted()
                    || !self.pruning.prune(&mut descent, &self.task.block.tree)?
                {
                    return end(descent, Stop::Converged);
                }
                Goal::at(self.tolerance())
            } else if C::IS_SINGULAR && descent.residual.max(outside) <= descent.rounding_residual()
            {
                return end(descent, Stop::Stalled);
            } else if halt.is_none() && self.pruning.may_yet_hold(&descent) {
                Goal::tighter_than(&descent)
            } else {
                if self.pruning.give_way(&mut descent) {
                    // A stall on the closed support says nothing of the open one.
                    halt = halt.filter(|&stop| stop != Stop::Stalled);
                }
                stagnation.record_round(&descent);
                if let Some(stop) = reason_to_give_up(halt, &stagnation, outside > descent.residual)
                {
                    return end(descent, stop);
                }
                if self.steps_left() == 0 {
                    return end(descent, Stop::IterationLimit);
                }
                if let handover @ Some(_) = self.handover(&descent, residual) {
                    return end(descent, Stop::Stalled).map(|ending| Ending { handover, ..ending });
                }
                if outside > 0.5 * self.tolerance() {
                    descent = self.admit_outside_pairs(descent)?;
                    Goal::while_growing(outside, self.tolerance())
                } else if descent.residual <= self.tolerance() {
                    Goal::tighter_than(&descent)
                } else if self.outside_pairs.is_some() {
                    Goal::when_settled(descent.residual, self.tolerance())
                } else {
                    Goal::at(self.tolerance())
                }
            };
            halt = self.descend(&mut descent, goal)?;
        }
    }

    fn handover(&self, descent: &Descent<'_, C>, residual: f64) -> Option<Approach> {
        if !self.may_hand_over || residual <= NEARLY_DONE * self.tolerance() {
            return None;
        }
        dual::instead_of_descent(self.task.block, descent.edge_count(), descent.step_work())
    }

    pub fn rescaling(&self, descent: &Descent<'_, C>) -> Option<Rescaling> {
        self.task.needs_rescaling.then(|| Rescaling::of(descent))
    }

    /// The residual of the fit that the current point would give, just after a check.
    fn published_residual(&self, descent: &Descent<'_, C>, outside_violation: f64) -> f64 {
        match self.rescaling(descent) {
            Some(rescaling) => rescaling.residual(descent, self.outside_pairs.as_ref()),
            None => descent.residual.max(outside_violation),
        }
    }

    /// Steps until the goal is met. Gives a reason if it cannot go on.
    fn descend(&mut self, descent: &mut Descent<'_, C>, goal: Goal) -> Result<Option<Stop>> {
        let mut stagnation = Stagnation::new(descent.point.objective, descent.open_residual());
        for _ in 0..goal.max_steps.unwrap_or(usize::MAX) {
            if descent.open_residual() <= goal.residual {
                break;
            }
            if self.report(descent) {
                return Ok(self.run.interruption());
            }
            if self.steps_left() == 0 {
                return Ok(Some(Stop::IterationLimit));
            }
            self.tactics
                .prepare(descent, self.steps, goal.max_steps.is_some())?;
            if stagnation.idle == PATIENCE || stagnation.is_wandering(descent) || !descent.step()? {
                let has_a_way_left = !self.run.is_interrupted()
                    && self.tactics.give_newton_a_turn(descent, self.steps)?;
                if !has_a_way_left {
                    return Ok(Some(self.interrupted_or_stalled()));
                }
                stagnation.forgive();
                continue;
            }
            self.steps += 1;
            stagnation.record_step(descent);
        }
        Ok(None)
    }

    /// The worst violation outside the working set, or `None` if it cannot be had.
    fn check_outside_pairs(&mut self, descent: &mut Descent<'_, C>) -> Result<Option<f64>> {
        let Some(outside_pairs) = &mut self.outside_pairs else {
            return Ok(Some(0.0));
        };
        if self.check_run.should_stop() {
            return Ok(None);
        }
        descent.refresh_factor()?;
        self.work += outside_pairs.cost(descent);
        outside_pairs.check(descent, self.check_run)
    }

    fn admit_outside_pairs(&mut self, descent: Descent<'a, C>) -> Result<Descent<'a, C>> {
        let Some(outside_pairs) = &mut self.outside_pairs else {
            return Ok(descent);
        };
        self.work += descent.work;
        outside_pairs.admit(descent, self.task.request.tolerance, self.run)
    }

    /// Keeps what a lower bound needs of a point with this residual on the whole block.
    fn keep_check(&mut self, descent: &Descent<'_, C>, residual: f64) {
        if residual < OptimalityCheck::LARGEST_USEFUL_RESIDUAL {
            self.checks.push(OptimalityCheck {
                residual,
                log_det: descent.point.log_det,
                noise: descent.noise(),
                log_variances: LogSum::of(descent.variances().iter().copied()),
            });
        }
    }

    /// Reports progress, and says whether to stop.
    fn report(&mut self, descent: &Descent<'_, C>) -> bool {
        let change = descent.point.objective - self.reported_objective;
        self.reported_objective = descent.point.objective;
        (self.task.report)(change, descent.residual)
    }

    fn tolerance(&self) -> f64 {
        self.task.request.tolerance
    }

    pub fn steps_left(&self) -> usize {
        self.task.request.max_iterations - self.steps
    }

    pub fn interrupted_or_stalled(&self) -> Stop {
        self.run.interruption().unwrap_or(Stop::Stalled)
    }
}

/// Why no further round is worth running, if none is.
fn reason_to_give_up(
    halt: Option<Stop>,
    rounds: &Stagnation,
    worst_pair_is_outside: bool,
) -> Option<Stop> {
    match halt {
        Some(Stop::Stalled) if worst_pair_is_outside && rounds.idle < ROUNDS_TO_ESCAPE_A_STALL => {
            None
        }
        Some(stop) => Some(stop),
        None => (rounds.idle > PATIENCE).then_some(Stop::Stalled),
    }
}
