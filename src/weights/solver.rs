//! The weights of one block, in rounds: check the optimality of every pair, mend the working set,
//! and descend on it.

use std::borrow::Cow;

use super::blocks::Block;
use super::closed_form;
use super::descent::{Descent, Legacy, Point};
use super::fit::{BlockEvidence, Fit, OptimalityCheck, Request};
use super::pruning::Pruning;
use super::rescaling::Rescaling;
use super::stagnation::Stagnation;
use super::start::{self, RoughStart};
use super::working_set::OutsidePairs;
use crate::graph::Weight;
use crate::linalg::log_sum::LogSum;
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::run::{Run, Stop};

// The numbers below were tuned on the textures, the stocks and the pixel graphs of the benchmark.

/// From this many vertices a block nearly always has near-parallel edges, and idle pairs cost more,
/// as fill.
const LARGE_BLOCK: usize = 2000;
/// With no more pairs for each vertex than this, the working set holds them all.
const FEW_PAIRS: usize = 3;
const FEW_PAIRS_IF_LARGE: usize = 2;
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

/// The working set is still far from final while an outside pair violates optimality by more.
const GROSS_VIOLATION: f64 = 0.01;
/// Then the outside pairs are checked again after this many steps.
const STEPS_BETWEEN_EARLY_CHECKS: usize = 7;
/// From this many vertices a new pattern costs so much to analyse that the wait is doubled.
const HUGE_BLOCK: usize = 8000;
/// While pairs still enter, a round aims at this share of the outside violation to the power 1.5.
const FORCING_WHILE_GROWING: f64 = 0.1;
/// Otherwise it aims at this share of the residual squared, so that a late entrant is seen in time.
const FORCING_WHEN_SETTLED: f64 = 0.03;

/// After this many steps, or rounds, with no gain, rounding is taken to have won.
const PATIENCE: usize = 40;

/// A stalled descent may yet be freed by new pairs, but not after this many rounds with no gain.
const ROUNDS_TO_ESCAPE_A_STALL: usize = 3;

/// When the residual that counts is above the tolerance and the descent's own is not, a round aims
/// at this share of the latter.
const TIGHTENING: f64 = 0.25;

/// With this much noise in the objective, some pivot is all rounding error. That takes two tight
/// clusters whose widths are under 1e-15 of the distance between them.
const NO_DIGIT_LEFT: f64 = 1.0;

/// A check with a larger residual proves too little to be worth keeping.
const LARGEST_USEFUL_RESIDUAL: f64 = 0.1;

/// A block to solve, and on what terms.
pub(super) struct Task<'a, C: Solvable> {
    pub block: &'a Block<'a, C>,
    pub request: Request<'a>,
    /// Whether it shares a vertex with another block, and can be glued only once it is rescaled.
    pub needs_rescaling: bool,
    /// Whether to find the exact residual even if the run is interrupted.
    pub is_always_checked: bool,
    pub rough_start: RoughStart<C>,
    /// Takes the change in the objective since the last report, and the residual. Says whether to
    /// stop.
    pub report: &'a dyn Fn(f64, f64) -> bool,
}

/// The fit of a block, in its own numbering.
pub(super) fn solve<'a, C: Solvable>(task: Task<'a, C>, run: Run<'a>) -> Result<Fit> {
    let block = task.block;
    let mut fit = fit_on_tree(block);
    let mut solver = Solver {
        n: block.vertices.len(),
        pruning: Pruning::new(task.request),
        check_run: if task.is_always_checked {
            run.uninterruptible()
        } else {
            run
        },
        task,
        steps: 0,
        newton_until: 0,
        reported_objective: fit.objective,
        outside_pairs: None,

        checks: Vec::new(),
        work: 0.0,
        run,
    };
    let Some(descent) = solver.start(&fit)? else {
        fit.stop = solver.interrupted_or_stalled();
        return Ok(fit);
    };
    let Ending {
        descent,
        residual,
        stop,
    } = solver.iterate(descent)?;
    if C::IS_SINGULAR && descent.noise() > NO_DIGIT_LEFT {
        // The tree's objective, at least, is exact.
        fit.stop = stop.max(Stop::Stalled);
        fit.iterations = solver.steps;
        return Ok(fit);
    }
    let rescaling = solver.rescaling(&descent);
    // If the outside pairs went unchecked, they are no worse off than on the tree.
    let worst_possible = || {
        let on_pattern = rescaling.as_ref().map_or(descent.residual, |rescaling| {
            rescaling.residual(&descent, None)
        });
        (1.0 + on_pattern) * (1.0 + fit.residual) - 1.0
    };
    fit.residual = residual.unwrap_or_else(worst_possible);
    match &rescaling {
        Some(rescaling) => write_point(&mut fit, &descent, &rescaling.point(&descent)),
        None => write_point(&mut fit, &descent, &descent.point),
    }
    fit.evidence.noise = descent.noise();
    fit.stop = stop;
    fit.iterations = solver.steps;
    fit.work = solver.work + descent.work;
    fit.evidence.blocks[0].checks = solver.checks;
    Ok(fit)
}

/// Gives the fit the Laplacian at a point on the descent's pattern.
fn write_point<C: Solvable>(fit: &mut Fit, descent: &Descent<'_, C>, point: &Point) {
    let n = fit.diagonal.len();
    fit.weights.clear();
    for (pair, &weight) in descent.pairs().iter().zip(&point.x[n..]) {
        if weight > 0.0 {
            fit.weights.push(pair.with(Weight(weight)));
        }
    }
    fit.diagonal.copy_from_slice(&point.laplacian[..n]);
    if C::IS_SINGULAR {
        // The ground is the solver's own.
        fit.diagonal.fill(0.0);
        for edge in &fit.weights {
            for v in edge.vertices() {
                fit.diagonal[v] += edge.weight();
            }
        }
    }
    fit.objective = point.objective;
}

/// The optimum on the block's tree, as a fit of the whole block.
fn fit_on_tree<C: Solvable>(block: &Block<'_, C>) -> Fit {
    let vertex_count = block.vertices.len();
    let statistics = || block.tree.iter().map(|edge| edge.value);
    let mut fit = closed_form::fit::<C>(vertex_count, &block.tree);
    // The pair with the highest score is on the tree.
    fit.residual = statistics()
        .map(|edge| C::worst_violation(edge, vertex_count))
        .fold(0.0, f64::max);
    fit.evidence.blocks.push(BlockEvidence {
        vertex_count,
        tree_log_spread: LogSum::of(statistics().map(C::least_spread)),
        checks: Vec::new(),
    });
    fit
}

struct Solver<'a, C: Solvable> {
    task: Task<'a, C>,
    n: usize,
    steps: usize,
    /// The step at which the last turn of Newton's method ends.
    newton_until: usize,
    reported_objective: f64,
    /// Absent when the working set holds every pair.
    outside_pairs: Option<OutsidePairs<'a, C>>,
    pruning: Pruning,
    checks: Vec<OptimalityCheck>,
    /// All but that of the current descent.
    work: f64,
    run: Run<'a>,
    /// The run for all that the residual needs.
    check_run: Run<'a>,
}

/// Where the rounds ended, and why.
struct Ending<'a, C: Solvable> {
    descent: Descent<'a, C>,
    /// On the whole block. `None` if the outside pairs could not be checked.
    residual: Option<f64>,
    stop: Stop,
}

/// When a round's descent ends.
#[derive(Clone, Copy)]
struct Goal {
    residual: f64,
    max_steps: Option<usize>,
}

impl Goal {
    fn tighter_than<C: Solvable>(descent: &Descent<'_, C>) -> Self {
        Self {
            residual: TIGHTENING * descent.open_residual(),
            max_steps: None,
        }
    }
}

impl<'a, C: Solvable> Solver<'a, C> {
    /// A descent at its first point, unless the run stopped or rounding allows none.
    fn start(&mut self, on_tree: &Fit) -> Result<Option<Descent<'a, C>>> {
        let block = self.task.block;
        if self.must_stay_on_tree() {
            return Ok(None);
        }
        let mut warm = Cow::from(&block.start);
        if warm.is_empty() && self.steps_left() > 0 {
            let rough = (self.task.rough_start)(self.n, &block.pairs, self.run)?;
            warm = rough.weights.into();
            self.work += rough.work;
        }

        if C::IS_SINGULAR && !warm.is_empty() {
            warm = start::spanning(block, &warm).into();
        }

        let few_pairs = if self.is_large() {
            FEW_PAIRS_IF_LARGE
        } else {
            FEW_PAIRS
        };
        let working_set = if block.pairs.len() <= few_pairs * self.n {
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

    fn iterate(&mut self, mut descent: Descent<'a, C>) -> Result<Ending<'a, C>> {
        let mut stagnation = Stagnation::new(f64::INFINITY, f64::INFINITY);
        // Why the last descent fell short of its goal, if it did.
        let mut halt = None;
        loop {
            // Check optimality on every pair of the block.
            let Some(outside) = self.check_outside_pairs(&mut descent)? else {
                let stop = self.interrupted_or_stalled();
                return Ok(Ending {
                    descent,
                    residual: None,
                    stop,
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
                })
            };

            // Stop, or set the working set and the goal of the next round.
            let goal = if residual <= self.tolerance() {
                if self.run.is_interrupted()
                    || !self.pruning.prune(&mut descent, &self.task.block.tree)?
                {
                    return end(descent, Stop::Converged);
                }
                self.goal(0.0)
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
                if outside > 0.5 * self.tolerance() {
                    descent = self.admit_outside_pairs(descent, outside)?;
                    self.goal_while_growing(outside)
                } else if descent.residual <= self.tolerance() {
                    Goal::tighter_than(&descent)
                } else {
                    self.goal_when_settled(descent.residual)
                }
            };
            halt = self.descend(&mut descent, goal)?;
        }
    }

    fn rescaling(&self, descent: &Descent<'_, C>) -> Option<Rescaling> {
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
            // A short round ends with a new pattern, which would discard the measurement.
            if goal.max_steps.is_none() && self.has_proved_slow() {
                descent.refresh_factor()?;
                descent.measure_overlaps()?;
            }
            self.choose_method(descent)?;
            if stagnation.idle == PATIENCE || !descent.step()? {
                let has_a_way_left = !self.run.is_interrupted()
                    && self.steps >= self.newton_until
                    && self.give_newton_a_turn(descent)?;
                if !has_a_way_left {
                    return Ok(Some(self.interrupted_or_stalled()));
                }
                stagnation.idle = 0;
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

    fn admit_outside_pairs(
        &mut self,
        descent: Descent<'a, C>,
        worst: f64,
    ) -> Result<Descent<'a, C>> {
        let Some(outside_pairs) = &mut self.outside_pairs else {
            return Ok(descent);
        };
        self.work += descent.work;
        outside_pairs.admit(descent, worst, self.task.request.tolerance, self.run)
    }

    /// Keeps what a lower bound needs of a point with this residual on the whole block.
    fn keep_check(&mut self, descent: &Descent<'_, C>, residual: f64) {
        if residual < LARGEST_USEFUL_RESIDUAL {
            self.checks.push(OptimalityCheck {
                residual,
                log_det: descent.point.log_det,
                noise: descent.noise(),
                log_variances: LogSum::of(descent.variances().iter().copied()),
            });
        }
    }

    /// A round that ends at this residual, or at the tolerance.
    fn goal(&self, residual: f64) -> Goal {
        Goal {
            residual: self.tolerance().max(residual),
            max_steps: None,
        }
    }

    /// While pairs are still entering, accuracy on the working set is wasted.
    fn goal_while_growing(&self, outside_violation: f64) -> Goal {
        let violation = outside_violation.min(1.0);
        let mut goal = self.goal(FORCING_WHILE_GROWING * violation * violation.sqrt());
        if outside_violation > GROSS_VIOLATION {
            let wait = if self.n >= HUGE_BLOCK { 2 } else { 1 };
            goal.max_steps = Some(wait * STEPS_BETWEEN_EARLY_CHECKS);
        }
        goal
    }

    fn goal_when_settled(&self, residual: f64) -> Goal {
        match self.outside_pairs {
            Some(_) => self.goal(FORCING_WHEN_SETTLED * residual.min(1.0).powi(2)),
            None => self.goal(0.0),
        }
    }

    /// Reports progress, and says whether to stop.
    fn report(&mut self, descent: &Descent<'_, C>) -> bool {
        let change = descent.point.objective - self.reported_objective;
        self.reported_objective = descent.point.objective;
        (self.task.report)(change, descent.residual)
    }

    /// L-BFGS goes on until it has cost about what a turn of Newton's method would. After a turn that
    /// did not finish, it goes on for as long again.
    fn choose_method(&mut self, descent: &mut Descent<'_, C>) -> Result<()> {
        let wait = descent.pairs().len().pow(2) / SQUARED_PAIRS_PER_STEP;
        if self.steps < self.newton_until {
            descent.turn_to_newton()?;
        } else if self.steps >= wait.max(STEPS_BEFORE_NEWTON).max(2 * self.newton_until) {
            self.give_newton_a_turn(descent)?;
        } else {
            descent.leave_newton();
        }
        Ok(())
    }

    /// Says whether the block is one for Newton's method.
    fn give_newton_a_turn(&mut self, descent: &mut Descent<'_, C>) -> Result<bool> {
        let has_turned = descent.turn_to_newton()?;
        if has_turned {
            self.newton_until = self.steps + NEWTON_STEPS;
        }
        Ok(has_turned)
    }

    fn is_large(&self) -> bool {
        self.n >= LARGE_BLOCK
    }

    fn has_proved_slow(&self) -> bool {
        let slow = if self.is_large() {
            STEPS_BEFORE_MEASURING_IF_LARGE
        } else {
            STEPS_BEFORE_MEASURING_OVERLAP
        };
        self.steps >= slow
    }

    fn tolerance(&self) -> f64 {
        self.task.request.tolerance
    }

    fn steps_left(&self) -> usize {
        self.task.request.max_iterations - self.steps
    }

    fn interrupted_or_stalled(&self) -> Stop {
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
