//! The weights of one block: by the primal `rounds`, or by the `dual` where the edges are many.

use std::borrow::Cow;

use super::blocks::Block;
use super::descent::{Descent, Point};
use super::dual::{self, Certified};
use super::fit::{BlockEvidence, Fit, OptimalityCheck, Request};
use super::plan::Plan;
use super::rounds::{Ending, Rounds};
use super::strategy::Strategy;
use super::task::Task;
use super::{closed_form, mean_tree};
use crate::graph::{Pair, Weight};
use crate::linalg::log_sum::LogSum;
use crate::model::Solvable;
use crate::support::error::{ErrorKind, Result};
use crate::support::run::{Run, Stop};

/// With this much noise in the objective, some pivot is all rounding error. That takes two tight
/// clusters whose widths are under 1e-15 of the distance between them.
const NO_DIGIT_LEFT: f64 = 1.0;

/// A dual that falls short of the tolerance but gets below this residual gives the descent its start.
const GOOD_START: f64 = 1e-4;

/// The fit of a block, in its own numbering.
pub(super) fn solve<'a, C: Solvable>(task: &'a Task<'a, C>, run: Run<'a>) -> Result<Fit> {
    let plan = Plan::for_block(task.block, task.request)?;
    let solver = || {
        let on_tree = fit_on_tree(task.block);
        Solver {
            task,
            rounds: Rounds::new(task, plan, on_tree.objective, run),
            on_tree,
            run,
        }
    };
    match solver().solve(plan) {
        // A run that is over has no use for the memory, and the tree is a member.
        Err(error) if error.kind() == ErrorKind::Limit && run.should_stop() => {
            Ok(solver().finish(run.final_stop(Stop::MemoryLimit)))
        }
        outcome => outcome,
    }
}

struct Solver<'a, C: Solvable> {
    task: &'a Task<'a, C>,
    rounds: Rounds<'a, C>,
    on_tree: Fit,
    run: Run<'a>,
}

/// What the dual has left to do.
enum AfterDual {
    Nothing(Certified, Stop),
    Polish(Vec<Pair<Weight>>),
    Everything,
}

impl<'a, C: Solvable> Solver<'a, C> {
    fn solve(mut self, plan: Plan) -> Result<Fit> {
        let block = self.task.block;
        let (mut start, mut is_rough) = (Cow::from(&block.start), block.start_is_rough);
        match plan.opening {
            Some(Strategy::MeanTree) if !self.run.should_stop() => {
                let rough =
                    mean_tree::rough_start::<C>(block.vertices.len(), &block.pairs, self.run)?;
                self.rounds.work += rough.work;
                self.rounds.ran.add(Strategy::MeanTree);
                (start, is_rough) = (rough.weights.into(), true);
            }
            Some(dual @ Strategy::DualLbfgs) => {
                match self.try_dual(dual, self.on_tree.objective, self.on_tree.residual)? {
                    AfterDual::Nothing(certified, stop) => {
                        return Ok(self.fit_from_dual(certified, stop));
                    }
                    AfterDual::Polish(weights) => start = weights.into(),
                    AfterDual::Everything => {}
                }
            }
            _ => {}
        }

        let Some(mut descent) = self.rounds.start(&self.on_tree, &start)? else {
            let stop = self.rounds.interrupted_or_stalled();
            return Ok(self.finish(stop));
        };
        if is_rough && !start.is_empty() {
            self.rounds.warm_up(&mut descent)?;
        }
        drop(start);
        self.descend(descent)
    }

    /// Runs the rounds to their end. They may hand over to each strategy of the dual once.
    fn descend(mut self, mut descent: Descent<'a, C>) -> Result<Fit> {
        loop {
            let ending;
            (descent, ending) = self.rounds.iterate(descent)?;
            let (strategy, residual) = match ending {
                Ending::Stopped(stop, residual) => {
                    return Ok(self.fit_from_descent(&descent, stop, residual));
                }
                Ending::HandedOver(strategy, residual) => (strategy, residual),
            };
            match self.try_dual(strategy, descent.point.objective, residual)? {
                AfterDual::Nothing(certified, stop) => {
                    self.rounds.work += descent.work;
                    return Ok(self.fit_from_dual(certified, stop));
                }
                AfterDual::Polish(weights) => {
                    if let Some(nearer) = self.rounds.start(&self.on_tree, &weights)? {
                        self.rounds.work += std::mem::replace(&mut descent, nearer).work;
                    }
                }
                AfterDual::Everything => {}
            }
        }
    }

    /// Gives a strategy of the dual its one chance. The best graph so far has this objective and residual, which
    /// progress shows meanwhile.
    fn try_dual(&mut self, strategy: Strategy, objective: f64, residual: f64) -> Result<AfterDual> {
        let request = Request {
            max_iterations: self.rounds.steps_left(),
            ..self.task.request
        };
        let should_stop = || (self.task.report)(0.0, residual);
        let outcome = dual::search(
            self.task.block,
            strategy,
            request,
            self.rounds.steps,
            &should_stop,
            self.run,
        )?;
        self.rounds.steps += outcome.steps;
        self.rounds.work += outcome.work;
        self.rounds.ran.add_all(outcome.ran);

        let limit = (self.rounds.steps_left() == 0).then_some(Stop::IterationLimit);
        Ok(match (outcome.best, self.run.interruption().or(limit)) {
            (Some(best), _) if best.residual <= request.tolerance => {
                AfterDual::Nothing(best, Stop::Converged)
            }
            (Some(best), Some(stop)) if best.objective < objective => {
                AfterDual::Nothing(best, stop)
            }
            (Some(best), None) if best.residual < GOOD_START => AfterDual::Polish(best.weights),
            // L-BFGS on the dual comes before any descent, so it has only the tree to beat.
            (Some(best), None) if strategy == Strategy::DualLbfgs && best.objective < objective => {
                AfterDual::Polish(best.weights)
            }
            _ => AfterDual::Everything,
        })
    }

    fn fit_from_dual(mut self, certified: Certified, stop: Stop) -> Fit {
        let Certified {
            weights,
            diagonal,
            log_det,
            objective,
            residual,
            noise,
        } = certified;
        if residual < OptimalityCheck::LARGEST_USEFUL_RESIDUAL {
            self.rounds.checks.push(OptimalityCheck {
                residual,
                log_det,
                log_variances: 0.0,
                noise,
            });
        }
        let mut fit = Fit {
            weights,
            diagonal,
            objective,
            residual,
            ..self.finish(stop)
        };
        fit.evidence.noise = noise;
        fit
    }

    fn fit_from_descent(
        mut self,
        descent: &Descent<'_, C>,
        stop: Stop,
        residual: Option<f64>,
    ) -> Fit {
        self.rounds.work += descent.work;
        if C::IS_SINGULAR && descent.noise() > NO_DIGIT_LEFT {
            // The tree's objective, at least, is exact.
            self.rounds.checks.clear();
            return self.finish(stop.max(Stop::Stalled));
        }
        let rescaling = self.rounds.rescaling(descent);
        let mut fit = self.finish(stop);
        // If the outside pairs went unchecked, they are no worse off than on the tree.
        let worst_possible = || {
            let on_pattern = rescaling.as_ref().map_or(descent.residual, |rescaling| {
                rescaling.residual(descent, None)
            });
            (1.0 + on_pattern) * (1.0 + fit.residual) - 1.0
        };
        fit.residual = residual.unwrap_or_else(worst_possible);
        match &rescaling {
            Some(rescaling) => write_point(&mut fit, descent, &rescaling.point(descent)),
            None => write_point(&mut fit, descent, &descent.point),
        }
        fit.evidence.noise = descent.noise();
        fit
    }

    /// The fit on the tree, with the record of all that was done.
    fn finish(self, stop: Stop) -> Fit {
        let mut fit = self.on_tree;
        fit.stop = stop;
        fit.iterations = self.rounds.steps;
        fit.work = self.rounds.work;
        fit.ran = self.rounds.ran;
        fit.ran.add_all(self.rounds.tactics.ran);
        fit.evidence.blocks[0].checks = self.rounds.checks;
        fit
    }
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
