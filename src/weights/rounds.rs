//! The primal solver's rounds: check the optimality of every pair, mend the working set, and descend
//! on it.

use std::borrow::Cow;

use super::descent::{Descent, Legacy};
use super::fit::{Fit, OptimalityCheck};
use super::goal::Goal;
use super::plan::Plan;
use super::pruning::Pruning;
use super::rescaling::Rescaling;
use super::stagnation::Stagnation;
use super::start;
use super::strategy::{Strategies, Strategy};
use super::tactics::Tactics;
use super::task::Task;
use super::working_set::OutsidePairs;
use crate::graph::{Pair, Weight};
use crate::linalg::log_sum::LogSum;
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::run::{Run, Stop};

/// After this many steps, or rounds, with no gain, rounding is taken to have won.
const PATIENCE: usize = 40;
/// A stalled descent may yet be freed by new pairs, but not after this many rounds with no gain.
const ROUNDS_TO_ESCAPE_A_STALL: usize = 3;
/// With a residual within this many tolerances, the descent is too near its end to hand over to the dual,
const NEARLY_DONE: f64 = 100.0;
/// unless it has taken this many steps. In a large tight cluster the last digit can take for ever.
const LINGERING_STEPS: usize = 1000;

pub(super) struct Rounds<'a, C: Solvable> {
    task: &'a Task<'a, C>,
    plan: Plan,
    n: usize,
    /// These three count the dual's as well. The work is all but that of the current descent.
    pub steps: usize,
    pub work: f64,
    pub ran: Strategies,
    pub checks: Vec<OptimalityCheck>,
    pub tactics: Tactics,
    reported_objective: f64,
    /// Absent when the working set holds every pair.
    outside_pairs: Option<OutsidePairs<'a, C>>,
    pruning: Pruning,
    run: Run<'a>,
    /// The run for all that the residual needs.
    check_run: Run<'a>,
}

/// How the rounds ended.
pub(super) enum Ending {
    /// With the residual on the whole block, unless the outside pairs could not be checked.
    Stopped(Stop, Option<f64>),
    /// As this strategy of the dual may be quicker from that residual.
    HandedOver(Strategy, f64),
}

/// What the optimality conditions say of a point.
struct Check {
    /// The worst violation outside the working set.
    outside: f64,
    /// Of the fit that the point would give.
    residual: f64,
}

/// What follows a check.
enum Move {
    Stop(Stop),
    HandOver(Strategy),
    AdmitOutsidePairs,
    Descend(Goal),
}

/// What the rounds so far have left to the next.
struct Progress {
    /// Why the last descent fell short of its goal, if it did.
    halt: Option<Stop>,
    stagnation: Stagnation,
}

impl<'a, C: Solvable> Rounds<'a, C> {
    /// Progress starts from `first_objective`.
    pub fn new(task: &'a Task<'a, C>, plan: Plan, first_objective: f64, run: Run<'a>) -> Self {
        Self {
            task,
            plan,
            n: task.block.vertices.len(),
            steps: 0,
            work: 0.0,
            ran: Strategies::default(),
            checks: Vec::new(),
            tactics: Tactics::new(plan),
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
        if C::IS_SINGULAR && !warm.is_empty() {
            warm = start::spanning(block, &warm).into();
        }
        let working_set = if self.plan.has_working_set {
            self.ran.add(Strategy::WorkingSet);
            self.outside_pairs = Some(OutsidePairs::new(self.n, &block.pairs, self.run)?);
            start::first_working_set(block, &warm)
        } else {
            block.pairs.to_vec()
        };
        if self.must_stay_on_tree() {
            return Ok(None);
        }
        self.ran.add(Strategy::Descent);
        let mut descent =
            Descent::new(self.n, working_set, self.plan, Legacy::default(), self.run)?;
        let has_point =
            start::jump_to_first_point(&mut descent, &warm, &on_tree.weights, on_tree.objective)?;
        Ok(has_point.then_some(descent))
    }

    /// Whether the run has stopped, and the residual on the tree need not be found.
    fn must_stay_on_tree(&self) -> bool {
        self.run.should_stop() && !self.task.is_always_checked
    }

    /// Descends from a rough start, which has nearly the right pairs but cannot yet tell which are missing.
    pub fn warm_up(&mut self, descent: &mut Descent<'_, C>) -> Result<()> {
        if self.plan.has_working_set {
            // Whatever halts it will halt the first round too.
            self.descend(descent, Goal::before_first_check(self.tolerance()))?;
        }
        Ok(())
    }

    /// Gives the descent back at its last point, perhaps on another pattern.
    pub fn iterate(&mut self, mut descent: Descent<'a, C>) -> Result<(Descent<'a, C>, Ending)> {
        let mut progress = Progress {
            halt: None,
            stagnation: Stagnation::new(f64::INFINITY, f64::INFINITY),
        };
        loop {
            let Some(check) = self.check_optimality(&mut descent)? else {
                return Ok((
                    descent,
                    Ending::Stopped(self.interrupted_or_stalled(), None),
                ));
            };
            let goal = match self.next_move(&mut descent, &check, &mut progress)? {
                Move::Stop(why) => {
                    return Ok((descent, Ending::Stopped(why, Some(check.residual))));
                }
                Move::HandOver(strategy) => {
                    return Ok((descent, Ending::HandedOver(strategy, check.residual)));
                }
                Move::AdmitOutsidePairs => {
                    descent = self.admit_outside_pairs(descent, check.outside)?;
                    Goal::while_growing(check.outside, self.tolerance())
                }
                Move::Descend(goal) => goal,
            };
            progress.halt = self.descend(&mut descent, goal)?;
        }
    }

    /// On every pair of the block, unless the run stopped or rounding allows none.
    fn check_optimality(&mut self, descent: &mut Descent<'_, C>) -> Result<Option<Check>> {
        let Some(outside) = self.check_outside_pairs(descent)? else {
            return Ok(None);
        };
        self.keep_check(descent, descent.residual.max(outside));
        let residual = self
            .published_residual(descent, outside)
            .max(descent.rounding_residual());
        Ok(Some(Check { outside, residual }))
    }

    fn next_move(
        &mut self,
        descent: &mut Descent<'_, C>,
        check: &Check,
        progress: &mut Progress,
    ) -> Result<Move> {
        if check.residual <= self.tolerance() {
            return self.prune_or_finish(descent);
        }
        if C::IS_SINGULAR && descent.residual.max(check.outside) <= descent.rounding_residual() {
            return Ok(Move::Stop(Stop::Stalled));
        }
        if progress.halt.is_none() && self.pruning.may_yet_hold(descent) {
            return Ok(Move::Descend(Goal::tighter_than(descent)));
        }
        if self.pruning.give_way(descent) {
            // A stall on the closed support says nothing of the open one.
            progress.halt = progress.halt.filter(|&stop| stop != Stop::Stalled);
        }
        progress.stagnation.record_round(descent);
        if let Some(stop) = progress.reason_to_give_up(check.outside > descent.residual) {
            return Ok(Move::Stop(stop));
        }
        if self.steps_left() == 0 {
            return Ok(Move::Stop(Stop::IterationLimit));
        }
        Ok(match self.handover(descent, check.residual) {
            Some(strategy) => Move::HandOver(strategy),
            None => self.next_round(descent, check),
        })
    }

    /// Dropping negligible weights moves a converged point, which must then converge again.
    fn prune_or_finish(&mut self, descent: &mut Descent<'_, C>) -> Result<Move> {
        let has_pruned =
            !self.run.is_interrupted() && self.pruning.prune(descent, &self.task.block.tree)?;
        Ok(if has_pruned {
            Move::Descend(Goal::at(self.tolerance()))
        } else {
            Move::Stop(Stop::Converged)
        })
    }

    fn next_round(&self, descent: &Descent<'_, C>, check: &Check) -> Move {
        if check.outside > 0.5 * self.tolerance() {
            Move::AdmitOutsidePairs
        } else if descent.residual <= self.tolerance() {
            // Only the rescaling for the glue keeps the residual above the tolerance.
            Move::Descend(Goal::tighter_than(descent))
        } else if self.outside_pairs.is_some() {
            Move::Descend(Goal::when_settled(descent.residual, self.tolerance()))
        } else {
            Move::Descend(Goal::at(self.tolerance()))
        }
    }

    fn handover(&self, descent: &Descent<'_, C>, residual: f64) -> Option<Strategy> {
        if self.is_nearly_done(residual) {
            None
        } else if self
            .plan
            .wants_sweeps(descent.edge_count(), descent.step_work(), self.ran)
        {
            Some(Strategy::Sweeps)
        } else {
            self.wants_inverse(descent).then_some(Strategy::Inverse)
        }
    }

    fn is_nearly_done(&self, residual: f64) -> bool {
        residual <= NEARLY_DONE * self.tolerance() && self.steps < LINGERING_STEPS
    }

    fn wants_inverse(&self, descent: &Descent<'_, C>) -> bool {
        !self.is_nearly_done(descent.residual)
            && self
                .plan
                .wants_inverse(self.steps, self.work + descent.work, self.ran)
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
            if self.wants_inverse(descent) {
                break;
            }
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

    fn admit_outside_pairs(
        &mut self,
        descent: Descent<'a, C>,
        worst: f64,
    ) -> Result<Descent<'a, C>> {
        let Some(outside_pairs) = &mut self.outside_pairs else {
            return Ok(descent);
        };
        self.work += descent.work;
        outside_pairs.admit(descent, worst, self.plan, self.run)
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

impl Progress {
    /// Why no further round is worth running, if none is.
    fn reason_to_give_up(&self, worst_pair_is_outside: bool) -> Option<Stop> {
        let idle_rounds = self.stagnation.idle;
        match self.halt {
            Some(Stop::Stalled)
                if worst_pair_is_outside && idle_rounds < ROUNDS_TO_ESCAPE_A_STALL =>
            {
                None
            }
            Some(stop) => Some(stop),
            None => (idle_rounds > PATIENCE).then_some(Stop::Stalled),
        }
    }
}
