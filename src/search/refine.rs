//! The stages of refinement.

use super::incumbent::{Incumbent, MAX_LOCAL_SEARCH_VERTICES, Member};
use super::{local, starts, worth};
use crate::bounds;
use crate::graph::{Pair, Scored};
use crate::model::{Class, Problem};
use crate::support::error::Result;
use crate::topology::{self, Choice, Scoring};
use crate::weights::{self, Fit, Solution};

/// At effort 1 the work allowed is this for each vertex, in the cost model's nanoseconds,
const WORK_PER_VERTEX: f64 = 2.2e5;
/// plus this multiple of the unconstrained fit's. Together they reach the best known graphs of the
/// reference data.
const WORK_PER_UNCONSTRAINED_FIT: f64 = 20.0;
/// The unconstrained fit gives the bound, which needs this accuracy to prove a member optimal.
const BOUND_TOLERANCE: f64 = 1e-8;
/// Three lists of scores.
const BYTES_PER_CANDIDATE: usize = 48;

/// A member that is no worse than `first`, the paper's answer.
pub(crate) fn refine<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    first: Solution<'a, C>,
) -> Result<Solution<'a, C>> {
    let bound = bounds::best(problem, &first.fit, None, None);
    let keeps_every_candidate = first.choice.pairs.len() == problem.candidate_count;
    if keeps_every_candidate
        || bounds::proves_optimal(bound, &first.fit)
        || problem.run.should_stop()
    {
        return Ok(first);
    }
    let mut incumbent = Incumbent {
        problem,
        candidates: problem.candidates()?,
        best: Member {
            fit: first.fit.clone(),
            parts: first.choice.parts.clone(),
        },
        has_improved: false,
        bound,
        work_left: 0.0,
        iterations: first.fit.iterations,
    };
    let unconstrained = search(&mut incumbent, &first.fit)?;

    let (choice, mut fit) = match finish(&mut incumbent)? {
        Some((choice, fit)) if fit.objective < first.fit.objective => (choice, fit),
        _ => (first.choice, first.fit),
    };
    fit.iterations = incumbent.iterations;
    Ok(Solution {
        choice,
        fit,
        unconstrained,
    })
}

/// Tries the starts, then the local search. Returns the unconstrained fit, if one was made.
fn search<C: Class>(incumbent: &mut Incumbent<'_, '_, C>, first: &Fit) -> Result<Option<Fit>> {
    let problem = incumbent.problem;
    let _memory = problem
        .run
        .reserve(BYTES_PER_CANDIDATE * problem.candidate_count, "refinement")?;
    problem.run.note(first.objective, first.residual);
    let warm_start = problem.warm_start()?;

    // Among forests the best forest is the better bound, and the closed form the better guide.
    let mut unconstrained = None;
    if !problem.constraints.acyclic {
        let tolerance = problem.options.tolerance.min(BOUND_TOLERANCE);
        let fit = weights::unconstrained(problem, warm_start.as_deref(), tolerance)?;
        incumbent.bound = bounds::best(problem, first, Some(&fit), None);
        incumbent.iterations += fit.iterations;
        unconstrained = Some(fit);
    }
    let work_of_one_fit = unconstrained.as_ref().unwrap_or(first).work;
    let usual_work =
        WORK_PER_VERTEX * problem.n as f64 + WORK_PER_UNCONSTRAINED_FIT * work_of_one_fit;
    incumbent.work_left = problem.options.effort * usual_work;

    starts::try_all(incumbent, unconstrained.as_ref(), warm_start.as_deref())?;
    if problem.n <= MAX_LOCAL_SEARCH_VERTICES && incumbent.has_work() {
        local::search(incumbent)?;
    }
    Ok(unconstrained)
}

/// The best member, with every further pair that fits and at the caller's tolerance. `None` if it
/// is still the first.
fn finish<'a, C: Class>(
    incumbent: &mut Incumbent<'a, '_, C>,
) -> Result<Option<(Choice<'a, C>, Fit)>> {
    if !incumbent.has_improved {
        return Ok(None);
    }
    let problem = incumbent.problem;
    let best = &incumbent.best;
    if !problem.run.is_interrupted() {
        // Where the pairs compete for room, those that are worth the most go first.
        let worth = if problem.constraints.rations_edges() {
            worth::to_fit(problem, incumbent.candidates, &best.fit)?
        } else {
            None
        };
        let choice = match &worth {
            Some(worth) => completed(problem, best, &worth.scores)?,
            None => completed(problem, best, incumbent.candidates)?,
        };
        let fit = weights::fit_choice(problem, &choice, Some(&best.fit.weights))?;
        incumbent.iterations += fit.iterations;
        if !problem.run.is_interrupted() || fit.objective <= best.fit.objective {
            return Ok(Some((choice, fit)));
        }
    }
    Ok(Some((
        choice_of(problem, best, best.fit.weights.clone()),
        best.fit.clone(),
    )))
}

/// The member's edges, and the best of the other `scored` pairs that fit beside them.
fn completed<'a, C: Class>(
    problem: &Problem<'_, C>,
    member: &Member,
    scored: &[Pair<impl Scored>],
) -> Result<Choice<'a, C>> {
    let parts = member.parts.as_deref();
    let pairs = topology::complete(
        problem.constraints,
        scored,
        &member.fit.weights,
        parts,
        problem.run,
    )?;
    Ok(choice_of(problem, member, pairs))
}

fn choice_of<'a, C: Class, T>(
    problem: &Problem<'_, C>,
    member: &Member,
    pairs: Vec<Pair<T>>,
) -> Choice<'a, C> {
    Choice {
        pairs: problem.as_candidates(pairs).into(),
        parts: member.parts.clone(),
        scoring: Scoring::Normalized,
        // The search did not set out to keep score.
        ceiling: f64::INFINITY,
        has_best_forest: false,
    }
}
