//! Search on the objective itself.
//!
//! The paper's answer is the first member. Further [`starts`] are cut from the unconstrained optimum, and
//! a local [`search`] improves the best of them. Work is counted by a cost model and not by the clock, so
//! that results repeat.

mod estimate;
mod local_search;
mod moves;
mod neighbourhood;
pub(crate) mod outcome;
pub(crate) mod plan;
mod shape;
mod starts;
mod trial;
mod window;

use crate::graph::Pair;
use crate::model::problem::Problem;
use crate::support::error::Result;
use crate::topology::{self, Selection};
use crate::weights::{self, Fit, Request};
use outcome::Outcome;
use plan::{Plan, Score};

/// The tolerance of fits that only compare topologies. The objective's error goes as its square.
const COARSE: f64 = 2e-4;
/// The same where no local search follows. The starts lie far apart, and a few slow corners matter little.
const ROUGH: f64 = 0.05;
/// At effort 1 the work allowed is this for each vertex, plus this multiple of the unconstrained solve's.
const WORK_PER_VERTEX: f64 = 2.2e5;
const WORK_PER_OPTIMUM: f64 = 20.0;
/// The local search keeps the whole inverse, so it runs only up to this size.
const MAX_SEARCH_VERTICES: usize = 1500;

/// A graph in the family.
#[derive(Clone)]
struct Member {
    fit: Fit,
    parts: Option<Vec<u32>>,
}

struct Refinement<'a, 'p> {
    problem: &'a Problem<'p>,
    candidates: &'a [Pair],
    best: Member,
    /// Whether `best` is no longer the paper's answer.
    improved: bool,
    bound: f64,
    /// In the cost model's nanoseconds.
    work_left: f64,
    iterations: usize,
}

pub(crate) fn solve<'a>(problem: &'a Problem<'_>) -> Result<Outcome<'a>> {
    let mut paper = Outcome::fit(problem, Plan::normalized(problem)?)?;
    paper.bound = paper.family_bound(problem);
    if paper.plan.pairs.len() == problem.candidate_count
        || Outcome::is_proven(&paper.fit, paper.bound)
        || problem.run.should_stop()
    {
        return Ok(paper);
    }
    let best = Member {
        fit: paper.fit.clone(),
        parts: paper.plan.parts.clone(),
    };
    let (candidates, bound, iterations) =
        (problem.candidates()?, paper.bound, paper.fit.iterations);
    let mut refinement = Refinement {
        problem,
        candidates,
        best,
        improved: false,
        bound,
        work_left: 0.0,
        iterations,
    };
    refinement.run(&paper.fit)?;
    let mut outcome = match refinement.finish()? {
        Some((plan, fit)) if fit.objective < paper.fit.objective => Outcome {
            plan,
            fit,
            bound: paper.bound,
        },
        _ => paper,
    };
    (outcome.bound, outcome.fit.iterations) = (refinement.bound, refinement.iterations);
    Ok(outcome)
}

impl Refinement<'_, '_> {
    fn run(&mut self, paper: &Fit) -> Result<()> {
        let problem = self.problem;
        let _memory = problem
            .run
            .reserve(48 * self.candidates.len(), "refinement")?;
        problem.run.note(paper.objective, paper.residual);
        let warm = problem.warm_start()?;
        // Among forests the best forest is the better bound, and the closed form the better guide.
        let optimum = match problem.constraints.acyclic {
            true => None,
            false => Some(plan::unconstrained(
                problem,
                warm.as_deref(),
                problem.options.tolerance.min(1e-8),
                problem.run.quiet(),
            )?),
        };
        let yardstick = optimum.as_ref().unwrap_or(paper).work;
        self.work_left = problem.options.effort
            * (WORK_PER_VERTEX * problem.n as f64 + WORK_PER_OPTIMUM * yardstick);
        if let Some(optimum) = &optimum {
            self.bound = self.bound.max(optimum.bound);
            self.iterations += optimum.iterations;
        }
        self.try_starts(optimum.as_ref(), warm.as_deref())?;
        if problem.n <= MAX_SEARCH_VERTICES && self.has_work() {
            local_search::run(self)?;
        }
        Ok(())
    }

    fn is_settled(&self) -> bool {
        Outcome::is_proven(&self.best.fit, self.bound) || self.problem.run.should_stop()
    }

    fn has_work(&self) -> bool {
        self.work_left > 0.0 && !self.is_settled()
    }

    /// Coarse weights on sorted pairs with any values.
    fn fit(&mut self, mut pairs: Vec<Pair>, start: &[Pair]) -> Result<Fit> {
        let problem = self.problem;
        pairs
            .iter_mut()
            .for_each(|pair| *pair = problem.correlation(pair));
        let request = Request {
            tolerance: if problem.n <= MAX_SEARCH_VERTICES {
                COARSE
            } else {
                ROUGH
            },
            max_iterations: problem.options.max_iterations.min(200),
            start: Some(start),
            forest: None,
        };
        let fit = weights::estimate(problem.n, &pairs, request, problem.run.quiet())?;
        self.work_left -= fit.work;
        self.iterations += fit.iterations;
        Ok(fit)
    }

    /// Keeps a member if it is the best so far, and says whether it is.
    fn offer(&mut self, member: &Member) -> bool {
        let better = member.fit.objective < self.best.fit.objective - 1e-9 * self.problem.n as f64;
        if better {
            self.best.clone_from(member);
            self.improved = true;
            self.problem
                .run
                .report(member.fit.objective, member.fit.residual);
        }
        better
    }

    /// The best member, with every further pair that fits and at the caller's tolerance.
    fn finish(&mut self) -> Result<Option<(Plan<'static>, Fit)>> {
        let (problem, Member { fit, parts }) = (self.problem, &self.best);
        if !self.improved {
            return Ok(None);
        }
        let plan = |edges| {
            Plan::of(
                problem,
                Selection {
                    edges,
                    parts: parts.clone(),
                    ceiling: f64::INFINITY,
                },
                Score::Correlation,
            )
        };
        if problem.run.interruption().is_none() {
            let scored = if problem.constraints.rations_edges() {
                starts::worth(problem, self.candidates, fit)?
            } else {
                None
            };
            let scored = scored
                .as_ref()
                .map_or(self.candidates, |(scored, _)| scored);
            let plan = plan(topology::complete(
                problem.constraints,
                scored,
                &fit.weights,
                parts.as_deref(),
                problem.run,
            )?);
            let finished = Outcome::weights(problem, &plan, Some(&fit.weights))?;
            self.iterations += finished.iterations;
            if problem.run.interruption().is_none() || finished.objective <= fit.objective {
                return Ok(Some((plan, finished)));
            }
        }
        Ok(Some((plan(fit.weights.clone()), fit.clone())))
    }
}
