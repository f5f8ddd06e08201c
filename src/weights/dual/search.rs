//! The ascent, until an estimate is certified to meet the tolerance.

use super::ascent::{Advance, Ascent, Estimate};
use super::certificate::{Certified, Inversion, certify};
use super::quasi_newton::QuasiNewton;
use super::sweeps::Sweeps;
use crate::linalg::cost::dense_inverse;
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::run::Run;
use crate::weights::blocks::Block;
use crate::weights::fit::Request;
use crate::weights::pruning::{CONCLUSIVE_SHARE, Pruning};
use crate::weights::strategy::{Strategies, Strategy};

/// An ascent that takes longer than this to gain a digit is given up. The stocks take about 3 sweeps.
const PATIENCE_IN_SWEEPS: usize = 12;
const PATIENCE_IN_STEPS: usize = 40;
/// If the inverse of the data is the answer, a step or two mend its rounding. It gets one step for so many that the descent
/// has taken before it, as a descent that slow may never end.
const LEAST_PATIENCE_AFTER_INVERSE: usize = 2;
const DESCENT_STEPS_PER_PATIENCE: usize = 50;
/// The first estimate is made when the error is this share of the tolerance. It then seldom fails.
const FIRST_GOAL: f64 = 0.2;
/// After one fails, the next aims at this share of the tolerance, but lies at most two digits on.
const LATER_GOAL: f64 = 0.5;
const LONGEST_STRIDE: f64 = 0.01;
const ONE_DIGIT: f64 = 0.1;

/// A weight that the optimum does not have seldom moves its spread by more than this many times the error.
const FALSE_WEIGHT_PER_ERROR: f64 = 300.0;

/// What the search came to.
#[derive(Default)]
pub(in crate::weights) struct Outcome {
    /// The best estimate that was certified. It need not meet the tolerance.
    pub best: Option<Certified>,
    pub steps: usize,
    /// In the cost model's nanoseconds.
    pub work: f64,
    pub ran: Strategies,
}

/// Searches for up to `request.max_iterations` steps. It calls `should_stop` before each. The block has had
/// `earlier_steps` already.
pub(in crate::weights) fn search<C: Solvable>(
    block: &Block<'_, C>,
    strategy: Strategy,
    request: Request<'_>,
    earlier_steps: usize,
    should_stop: &dyn Fn() -> bool,
    run: Run<'_>,
) -> Result<Outcome> {
    let mut search = Search {
        block,
        request,
        should_stop,
        pruning: Pruning::new(request),
        inversion: None,
        outcome: Outcome::default(),
        run,
    };
    // The descent needs less memory, and may yet do it all.
    run.if_memory_allows(search.follow(strategy, earlier_steps))?;
    Ok(search.outcome)
}

/// Why an ascent ended.
#[derive(PartialEq)]
enum Ending {
    /// It converged, ran out of patience or was stopped.
    Finished,
    /// The graph has too many edges for it.
    TooDense,
}

struct Search<'a, C: Solvable> {
    block: &'a Block<'a, C>,
    request: Request<'a>,
    should_stop: &'a dyn Fn() -> bool,
    pruning: Pruning,
    inversion: Option<Inversion<'a>>,
    outcome: Outcome,
    run: Run<'a>,
}

impl<C: Solvable> Search<'_, C> {
    fn follow(&mut self, strategy: Strategy, earlier_steps: usize) -> Result<()> {
        let (block, run) = (self.block, self.run);
        self.outcome.ran.add(strategy);
        if strategy == Strategy::Inverse {
            // That is the first point of L-BFGS.
            let patience = (earlier_steps / DESCENT_STEPS_PER_PATIENCE)
                .clamp(LEAST_PATIENCE_AFTER_INVERSE, PATIENCE_IN_STEPS);
            return self
                .climb(QuasiNewton::new(block, run)?, patience)
                .map(drop);
        }
        if strategy == Strategy::Sweeps {
            let ending = self.climb(Sweeps::new(block, run)?, PATIENCE_IN_SWEEPS)?;
            if ending == Ending::Finished {
                return Ok(());
            }
            self.outcome.ran.add(Strategy::DualLbfgs);
        }
        self.climb(QuasiNewton::new(block, run)?, PATIENCE_IN_STEPS)
            .map(drop)
    }

    /// Ascends while the error falls tenfold in every `patience` steps.
    fn climb(&mut self, mut ascent: impl Ascent, patience: usize) -> Result<Ending> {
        let tolerance = self.request.tolerance;
        let mut goal = FIRST_GOAL * tolerance;
        let mut milestone = f64::INFINITY;
        let mut last_chance = self.outcome.steps + patience;
        // That of the latest point, unless its estimate has been certified.
        let mut uncertified_error = None;
        while self.outcome.steps < last_chance.min(self.request.max_iterations)
            && !(self.should_stop)()
        {
            let error = match ascent.advance(self.run)? {
                Advance::Error(error) => error,
                Advance::Halted => break,
                Advance::TooDense => {
                    self.outcome.work += ascent.work();
                    return Ok(Ending::TooDense);
                }
            };
            self.outcome.steps += 1;
            uncertified_error = Some(error);
            if error < milestone {
                milestone = ONE_DIGIT * error;
                last_chance = self.outcome.steps + patience;
            }
            if error <= goal {
                uncertified_error = None;
                let is_conclusive = error < CONCLUSIVE_SHARE * tolerance;
                let most_if_false = if is_conclusive {
                    0.0
                } else {
                    FALSE_WEIGHT_PER_ERROR * error
                };
                let residual = self.try_estimate(&ascent, most_if_false)?;
                if residual <= tolerance || error == 0.0 {
                    break;
                }
                // The residual goes as the error.
                goal = error * (LATER_GOAL * tolerance / residual).max(LONGEST_STRIDE);
            }
        }
        match uncertified_error {
            // No more accuracy is to be had, so whatever pruning then spoils is needed.
            Some(error) if error <= tolerance => _ = self.try_estimate(&ascent, 0.0)?,
            Some(_) => _ = self.offer(ascent.estimate()?)?,
            None => {}
        }
        self.outcome.work += ascent.work();
        Ok(Ending::Finished)
    }

    /// Certifies the estimate less its negligible weights, and returns its residual. If that is too large, weights come
    /// back until none that is dropped moves its spread by more than a false one could: `most_if_false`.
    fn try_estimate(&mut self, ascent: &impl Ascent, most_if_false: f64) -> Result<f64> {
        loop {
            let mut estimate = ascent.estimate()?;
            let heaviest_dropped = self.prune(&mut estimate);
            let residual = self.offer(estimate)?;
            if residual <= self.request.tolerance || heaviest_dropped <= most_if_false {
                return Ok(residual);
            }
            self.pruning.lose_trust();
        }
    }

    /// Drops the negligible weights, and returns the most that one of them moved its spread by.
    fn prune(&self, estimate: &mut Estimate) -> f64 {
        let Block { pairs, tree, .. } = self.block;
        let is_negligible = self.pruning.test::<C>(estimate.weights.len(), tree);
        let mut candidates = pairs.iter();
        let mut heaviest: f64 = 0.0;
        estimate.weights.retain(|edge| {
            let pair = candidates
                .find(|pair| pair.has_ends_of(edge))
                .expect("both lists are sorted");
            let goes = is_negligible(pair, edge.weight());
            if goes {
                heaviest = heaviest.max(2.0 * edge.weight() * C::spread(pair.value));
            }
            !goes
        });
        heaviest
    }

    /// Keeps the estimate if it is the best so far, and returns its residual.
    fn offer(&mut self, estimate: Estimate) -> Result<f64> {
        self.run.heartbeat();
        let n = self.block.vertices.len();
        let inversion = match &mut self.inversion {
            Some(inversion) => inversion,
            empty => empty.insert(Inversion::new(n, self.run)?),
        };
        self.outcome.work += dense_inverse(n);
        let Some(certified) = certify::<C>(estimate, &self.block.pairs, inversion) else {
            return Ok(f64::INFINITY);
        };
        self.run.heartbeat();
        let residual = certified.residual;
        if self
            .outcome
            .best
            .as_ref()
            .is_none_or(|best| residual < best.residual)
        {
            self.outcome.best = Some(certified);
        }
        Ok(residual)
    }
}
