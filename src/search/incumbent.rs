//! The best member so far, and the work that is left to find a better one.

use crate::bounds;
use crate::graph::{Pair, Weight};
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::run::Stop;
use crate::weights::{self, Fit, Request};

/// The local search keeps the whole inverse, so it runs only up to this size.
pub(super) const MAX_LOCAL_SEARCH_VERTICES: usize = 1500;
/// The tolerance of fits that only compare topologies. The objective's error goes as its square.
pub(super) const COARSE_TOLERANCE: f64 = 2e-4;
/// The same where no local search follows. The starts lie far apart, and a few slow regions matter
/// little.
const ROUGH_TOLERANCE: f64 = 0.05;
/// A fit that needs more steps than this is not worth waiting for.
const MAX_COARSE_ITERATIONS: usize = 200;

/// A graph in the family.
#[derive(Clone)]
pub(super) struct Member {
    pub fit: Fit,
    /// Present if the constraints limit the parts.
    pub parts: Option<Vec<u32>>,
}

pub(super) struct Incumbent<'a, 'p, C: Class> {
    pub problem: &'a Problem<'p, C>,
    pub candidates: &'a [Candidate<C>],
    pub best: Member,
    /// Whether `best` is no longer the first member.
    pub has_improved: bool,
    /// No member is better than this.
    pub bound: f64,
    /// In the cost model's nanoseconds.
    pub work_left: f64,
    /// Of every fit so far.
    pub iterations: usize,
}

impl<C: Class> Incumbent<'_, '_, C> {
    /// Whether the best member is proven, or the run must stop.
    pub fn is_settled(&self) -> bool {
        bounds::proves_optimal::<C>(self.bound, &self.best.fit) || self.problem.run.should_stop()
    }

    pub fn has_work(&self) -> bool {
        self.work_left > 0.0 && !self.is_settled()
    }

    /// Weights on the sorted `pairs` that are accurate enough to compare topologies by.
    pub fn fit_coarsely<T>(&mut self, pairs: Vec<Pair<T>>, start: &[Pair<Weight>]) -> Result<Fit> {
        let problem = self.problem;
        let has_local_search = problem.n <= MAX_LOCAL_SEARCH_VERTICES;
        let request = Request {
            tolerance: if has_local_search {
                COARSE_TOLERANCE
            } else {
                ROUGH_TOLERANCE
            },
            max_iterations: problem.options.max_iterations.min(MAX_COARSE_ITERATIONS),
            start,
            is_interim: true,
        };
        let fit = weights::fit_pairs(
            problem,
            &problem.as_candidates(pairs),
            request,
            problem.run.quiet(),
        )?;
        if fit.stop == Stop::IterationLimit
            && problem.options.max_iterations < MAX_COARSE_ITERATIONS
        {
            problem.run.note_shortfall(fit.stop);
        }
        self.work_left -= fit.work;
        self.iterations += fit.iterations;
        Ok(fit)
    }

    /// Keeps a member if it is the best so far, and says whether it is.
    pub fn offer(&mut self, member: &Member) -> bool {
        let is_better = member.fit.beats(&self.best.fit);
        if is_better {
            self.best.clone_from(member);
            self.has_improved = true;
            self.problem
                .run
                .report(member.fit.objective, member.fit.residual);
        }
        is_better
    }
}
