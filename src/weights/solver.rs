//! The weights of one block, in rounds: check the optimality of every pair, mend the working set,
//! and descend on it.

use std::borrow::Cow;

use super::blocks::Block;
use super::closed_form;
use super::descent::{Descent, Legacy};
use super::fit::{BlockEvidence, Fit, OptimalityCheck};
use super::start::{self, RoughStart};
use super::working_set::OutsidePairs;
use crate::graph::Weight;
use crate::linalg::log_sum::LogSum;
use crate::model::{Candidate, Class};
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
/// The residual has gained if it falls to this share of its best.
const RESIDUAL_GAIN: f64 = 0.9;
/// A stalled descent may yet be freed by new pairs, but not after this many rounds with no gain.
const ROUNDS_TO_ESCAPE_A_STALL: usize = 3;

/// A weight is negligible if it moves its pair's spread by less than this many tolerances,
const NEGLIGIBLE_TOLERANCES: f64 = 30.0;
/// and by less than this, whatever the tolerance,
const LARGEST_NEGLIGIBLE: f64 = 1e-6;
/// and if the pair's score is this many times the weight, so that other paths must explain it.
const NEGLIGIBLE_RATIO: f64 = 1e3;
/// Dropping such weights moves the point, so it is done only with this many steps left to recover.
const STEPS_TO_RECOVER: usize = 400;

/// A check with a larger residual proves too little to be worth keeping.
const LARGEST_USEFUL_RESIDUAL: f64 = 0.1;

/// A block to solve, and on what terms.
pub(super) struct Task<'a, C: Class> {
    pub block: &'a Block<'a, C>,
    pub tolerance: f64,
    pub max_steps: usize,
    pub rough_start: RoughStart<C>,
    /// Takes the change in the objective since the last report, and the residual. Says whether to
    /// stop.
    pub report: &'a dyn Fn(f64, f64) -> bool,
}

/// The fit of a block, in its own numbering.
pub(super) fn solve<'a, C: Class>(task: Task<'a, C>, run: Run<'a>) -> Result<Fit> {
    let block = task.block;
    let mut fit = fit_on_tree(block);
    let mut solver = Solver {
        n: block.vertices.len(),
        task,
        steps: 0,
        reported_objective: fit.objective,
        outside_pairs: None,
        has_pruned: false,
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
        outside_violation,
        stop,
    } = solver.iterate(descent)?;

    // If the outside pairs went unchecked, they are no worse off than on the tree.
    let worst_possible = (1.0 + descent.residual) * (1.0 + fit.residual) - 1.0;
    fit.residual = descent
        .residual
        .max(outside_violation.unwrap_or(worst_possible));
    fit.weights.clear();
    for (pair, &weight) in descent.pairs().iter().zip(descent.weights()) {
        if weight > 0.0 {
            fit.weights.push(pair.with(Weight(weight)));
        }
    }
    fit.diagonal.copy_from_slice(descent.diagonal());
    fit.objective = descent.point.objective;
    fit.stop = stop;
    fit.iterations = solver.steps;
    fit.work = solver.work + descent.work;
    fit.evidence.blocks[0].checks = solver.checks;
    Ok(fit)
}

/// The optimum on the block's tree, as a fit of the whole block.
fn fit_on_tree<C: Class>(block: &Block<'_, C>) -> Fit {
    let vertex_count = block.vertices.len();
    let statistics = || block.tree.iter().map(|edge| edge.value);
    let mut fit = closed_form::fit::<C>(vertex_count, &block.tree);
    // The pair with the highest score is on the tree.
    fit.residual = statistics().map(C::worst_violation).fold(0.0, f64::max);
    fit.evidence.blocks.push(BlockEvidence {
        vertex_count,
        tree_log_spread: LogSum::of(statistics().map(C::spread)),
        checks: Vec::new(),
    });
    fit
}

struct Solver<'a, C: Class> {
    task: Task<'a, C>,
    n: usize,
    steps: usize,
    reported_objective: f64,
    /// Absent when the working set holds every pair.
    outside_pairs: Option<OutsidePairs<'a, C>>,
    has_pruned: bool,
    checks: Vec<OptimalityCheck>,
    /// All but that of the current descent.
    work: f64,
    run: Run<'a>,
}

/// Where the rounds ended, and why.
struct Ending<'a, C: Class> {
    descent: Descent<'a, C>,
    /// `None` if it could not be checked.
    outside_violation: Option<f64>,
    stop: Stop,
}

/// When a round's descent ends.
#[derive(Clone, Copy)]
struct Goal {
    residual: f64,
    max_steps: Option<usize>,
}

/// Counts the rounds, or the steps, since the last gain.
struct Stagnation {
    best_objective: f64,
    best_residual: f64,
    idle: usize,
}

impl Stagnation {
    fn new(objective: f64, residual: f64) -> Self {
        Self {
            best_objective: objective,
            best_residual: residual,
            idle: 0,
        }
    }

    fn objective_has_gained<C: Class>(&self, descent: &Descent<'_, C>) -> bool {
        descent.point.objective < self.best_objective - descent.noise()
    }

    /// A round changes the working set, and with it the residual, so only the objective counts.
    fn record_round<C: Class>(&mut self, descent: &Descent<'_, C>) {
        self.idle = if self.objective_has_gained(descent) {
            0
        } else {
            self.idle + 1
        };
        self.best_objective = self.best_objective.min(descent.point.objective);
    }

    fn record_step<C: Class>(&mut self, descent: &Descent<'_, C>) {
        if descent.residual < RESIDUAL_GAIN * self.best_residual
            || self.objective_has_gained(descent)
        {
            *self = Self::new(
                descent.point.objective,
                self.best_residual.min(descent.residual),
            );
        } else {
            self.idle += 1;
        }
    }
}

impl<'a, C: Class> Solver<'a, C> {
    /// A descent at its first point, unless the run stopped or rounding allows none.
    fn start(&mut self, on_tree: &Fit) -> Result<Option<Descent<'a, C>>> {
        let block = self.task.block;
        if self.run.should_stop() {
            return Ok(None);
        }
        let mut warm = Cow::from(&block.start);
        if warm.is_empty() && self.steps_left() > 0 {
            let rough = (self.task.rough_start)(self.n, &block.pairs, self.run)?;
            warm = rough.weights.into();
            self.work += rough.work;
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
        if self.run.should_stop() {
            return Ok(None);
        }
        let mut descent = Descent::new(
            self.n,
            working_set,
            self.task.tolerance,
            Legacy::default(),
            self.run,
        )?;
        let has_point =
            start::jump_to_first_point(&mut descent, &warm, &on_tree.weights, on_tree.objective)?;
        Ok(has_point.then_some(descent))
    }

    fn iterate(&mut self, mut descent: Descent<'a, C>) -> Result<Ending<'a, C>> {
        let mut stagnation = Stagnation::new(f64::INFINITY, f64::INFINITY);
        // Why the last descent fell short of its goal, if it did.
        let mut halt = None;
        loop {
            // Check optimality on every pair of the block.
            let outside_violation = self.check_outside_pairs(&descent)?;
            let end = |descent, stop| {
                Ok(Ending {
                    descent,
                    outside_violation,
                    stop,
                })
            };
            let Some(outside) = outside_violation else {
                return end(descent, self.interrupted_or_stalled());
            };
            let residual = descent.residual.max(outside);
            self.keep_check(&descent, residual);

            // Stop, or set the working set and the goal of the next round.
            let goal = if residual <= self.task.tolerance {
                if !self.prune(&mut descent)? {
                    return end(descent, Stop::Converged);
                }
                self.goal(0.0)
            } else {
                stagnation.record_round(&descent);
                if let Some(stop) = reason_to_give_up(halt, &stagnation, outside > descent.residual)
                {
                    return end(descent, stop);
                }
                if outside > 0.5 * self.task.tolerance && self.steps_left() > 0 {
                    descent = self.admit_outside_pairs(descent, outside)?;
                    self.goal_while_growing(outside)
                } else {
                    self.goal_when_settled(descent.residual)
                }
            };

            halt = self.descend(&mut descent, goal)?;
        }
    }

    /// Steps until the goal is met. Gives a reason if it cannot go on.
    fn descend(&mut self, descent: &mut Descent<'_, C>, goal: Goal) -> Result<Option<Stop>> {
        let mut stagnation = Stagnation::new(descent.point.objective, descent.residual);
        for _ in 0..goal.max_steps.unwrap_or(usize::MAX) {
            if descent.residual <= goal.residual {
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
                descent.measure_overlaps()?;
            }
            if stagnation.idle == PATIENCE || !descent.step()? {
                return Ok(Some(self.interrupted_or_stalled()));
            }
            self.steps += 1;
            stagnation.record_step(descent);
        }
        Ok(None)
    }

    /// The worst violation outside the working set, or `None` if it cannot be had.
    fn check_outside_pairs(&mut self, descent: &Descent<'_, C>) -> Result<Option<f64>> {
        let Some(outside_pairs) = &mut self.outside_pairs else {
            return Ok(Some(0.0));
        };
        if self.run.should_stop() {
            return Ok(None);
        }
        self.work += outside_pairs.cost(descent);
        outside_pairs.check(descent, self.run)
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
        outside_pairs.admit(descent, worst, self.task.tolerance, self.run)
    }

    /// Keeps what a lower bound needs of a point with this residual on the whole block.
    fn keep_check(&mut self, descent: &Descent<'_, C>, residual: f64) {
        if residual < LARGEST_USEFUL_RESIDUAL {
            self.checks.push(OptimalityCheck {
                residual,
                log_det: descent.point.log_det,
                log_variances: LogSum::of(descent.variances().iter().copied()),
            });
        }
    }

    /// Where the optimum has both a zero weight and a zero gradient, descent leaves a negligible
    /// weight. This drops those, once, and says whether it did. One that is needed will come back.
    fn prune(&mut self, descent: &mut Descent<'_, C>) -> Result<bool> {
        if self.has_pruned || self.steps_left() < STEPS_TO_RECOVER {
            return Ok(false);
        }
        self.has_pruned = true;
        let limit = (NEGLIGIBLE_TOLERANCES * self.task.tolerance).min(LARGEST_NEGLIGIBLE);
        let is_negligible = |pair: &Candidate<C>, weight: f64| {
            weight > 0.0
                && 2.0 * weight * C::spread(pair.value) < limit
                && pair.score() > NEGLIGIBLE_RATIO * weight
        };
        let mut weighted_pairs = descent.pairs().iter().zip(descent.weights());
        if !weighted_pairs.any(|(pair, &weight)| is_negligible(pair, weight)) {
            return Ok(false);
        }
        descent.jump(f64::INFINITY, |coordinates, x| {
            for (pair, weight) in coordinates.pairs.iter().zip(&mut x[coordinates.n..]) {
                if is_negligible(pair, *weight) {
                    *weight = 0.0;
                }
            }
        })
    }

    /// A round that ends at this residual, or at the tolerance.
    fn goal(&self, residual: f64) -> Goal {
        Goal {
            residual: self.task.tolerance.max(residual),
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

    fn steps_left(&self) -> usize {
        self.task.max_steps - self.steps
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
