//! The stages of refinement.

use super::incumbent::{Incumbent, MAX_LOCAL_SEARCH_VERTICES, Member};
use super::{local, rivals, starts, two_step, worth};
use crate::bounds;
use crate::graph::{Pair, Score, Scored};
use crate::input::Method;
use crate::model::{Class, Problem};
use crate::support::error::{ErrorKind, Result};
use crate::topology::{self, ChosenPairs};
use crate::weights::{self, Fit, Solution};

/// At effort 1 the work allowed is this for each vertex, in the cost model's nanoseconds,
const WORK_PER_VERTEX: f64 = 2.2e5;
/// plus this multiple of the unconstrained fit's. Together they reach the best known graphs of the
/// reference data.
const WORK_PER_UNCONSTRAINED_FIT: f64 = 20.0;

const WHAT: &str = "refinement";
/// Three lists of scores.
const BYTES_PER_CANDIDATE: usize = 48;

/// A member that is no worse than the answer of any other method, nor than the warm start, unless
/// the run is cut short.
pub(crate) fn refine<'a, C: Class>(problem: &'a Problem<'_, C>) -> Result<Solution<'a, C>> {
    let mut best = first_member(problem)?;
    if best.choice.pairs.len() < problem.candidate_count {
        go_on_from(problem, &mut best)?;
    }
    Ok(best)
}

/// Replaces a member by any better one that the search or a rival gives.
pub(super) fn go_on_from<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    best: &mut Solution<'a, C>,
) -> Result<()> {
    if is_settled(problem, best) {
        return Ok(());
    }
    // Once there is a member, a lack of memory loses only the stage that meets it.
    problem.run.if_memory_allows(improve(problem, best))?;
    if !is_settled(problem, best) {
        rivals::challenge(problem, best)?;
    }
    Ok(())
}

/// The paper's answer, or a rival's if its search finds no member.
pub(super) fn first_member<'a, C: Class>(problem: &'a Problem<'_, C>) -> Result<Solution<'a, C>> {
    match two_step::solve(problem, Method::Normalized) {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            rivals::first_found(problem)?.ok_or(error)
        }
        outcome => outcome,
    }
}

/// Whether the solution is proven the best, or the run must stop.
fn is_settled<C: Class>(problem: &Problem<'_, C>, solution: &Solution<'_, C>) -> bool {
    bounds::proves_optimal::<C>(bound_for(problem, solution), &solution.fit)
        || problem.run.should_stop()
}

fn bound_for<C: Class>(problem: &Problem<'_, C>, solution: &Solution<'_, C>) -> f64 {
    bounds::best(
        problem,
        &solution.fit,
        solution.unconstrained.as_ref(),
        None,
    )
}

/// Replaces the solution if the search finds a better one.
fn improve<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    solution: &mut Solution<'a, C>,
) -> Result<()> {
    let _memory = problem
        .run
        .reserve(solution.bytes() + solution.fit.bytes(), WHAT)?;
    let mut incumbent = Incumbent {
        problem,
        candidates: problem.candidates()?,
        best: Member {
            fit: solution.fit.clone(),
            parts: solution.choice.parts.clone(),
        },
        has_improved: false,
        bound: bound_for(problem, solution),
        work_left: 0.0,
        iterations: solution.fit.iterations,
    };
    problem
        .run
        .if_memory_allows(search(&mut incumbent, solution))?;
    if incumbent.has_improved {
        let (choice, fit) = finish(&mut incumbent, solution.unconstrained.as_ref())?;
        solution.take_if_better(choice, fit);
    }
    solution.fit.iterations = incumbent.iterations;
    Ok(())
}

/// Tries the starts, then the local search. Gives the solution the unconstrained fit, if it makes one.
fn search<C: Class>(
    incumbent: &mut Incumbent<'_, '_, C>,
    solution: &mut Solution<'_, C>,
) -> Result<()> {
    let Solution {
        fit: first,
        unconstrained,
        ..
    } = solution;
    let problem = incumbent.problem;
    let _memory = problem
        .run
        .reserve(BYTES_PER_CANDIDATE * problem.candidate_count, WHAT)?;
    problem.run.note(first.objective, first.residual);
    let warm_start = problem.warm_start()?;

    // Among forests the best forest is the better bound, and the closed form the better guide.
    let is_at_hand = unconstrained.is_some() && rivals::one_fit_serves(problem);
    if !problem.constraints.acyclic && !is_at_hand {
        let tolerance = problem.options.tolerance.min(rivals::BOUND_TOLERANCE);
        let fit = weights::unconstrained(problem, warm_start.as_deref(), tolerance)?;
        incumbent.bound = bounds::best(problem, first, Some(&fit), None);
        incumbent.iterations += fit.iterations;
        *unconstrained = Some(fit);
    }
    let _fit_memory = problem
        .run
        .reserve(unconstrained.as_ref().map_or(0, Fit::bytes), WHAT)?;
    let work_of_one_fit = unconstrained.as_ref().unwrap_or(first).work;
    let usual_work =
        WORK_PER_VERTEX * problem.n as f64 + WORK_PER_UNCONSTRAINED_FIT * work_of_one_fit;
    incumbent.work_left = problem.options.effort * usual_work;

    let guide = unconstrained
        .as_ref()
        .filter(|_| !problem.constraints.acyclic);
    starts::try_all(incumbent, guide, warm_start.as_deref())?;
    // The local search keeps a dense inverse, and its moves gain less than the quick solver's noise.
    let has_local_search = problem.n <= MAX_LOCAL_SEARCH_VERTICES && !problem.options.is_quick();
    if has_local_search && incumbent.has_work() {
        local::search(incumbent)?;
    }
    Ok(())
}

/// The best member, completed if the run allows.
fn finish<'a, C: Class>(
    incumbent: &mut Incumbent<'a, '_, C>,
    unconstrained: Option<&Fit>,
) -> Result<(ChosenPairs<'a, C>, Fit)> {
    let problem = incumbent.problem;
    let best = &incumbent.best;
    if !problem.run.is_interrupted()
        && let Some((choice, fit)) = problem
            .run
            .if_memory_allows(complete(incumbent, unconstrained))?
    {
        incumbent.iterations += fit.iterations;
        if !problem.run.is_interrupted() || fit.objective <= best.fit.objective {
            return Ok((choice, fit));
        }
    }
    let choice = ChosenPairs::unscored(problem, best.fit.weights.clone(), best.parts.clone());
    Ok((choice, best.fit.clone()))
}

/// The best member with every further pair that fits, at the caller's tolerance.
fn complete<'a, C: Class>(
    incumbent: &Incumbent<'a, '_, C>,
    unconstrained: Option<&Fit>,
) -> Result<(ChosenPairs<'a, C>, Fit)> {
    let Incumbent {
        problem,
        best,
        candidates,
        ..
    } = incumbent;
    let held = unconstrained.map_or(0, Fit::bytes) + size_of::<Pair<Score>>() * candidates.len();
    let _memory = problem.run.reserve(held, WHAT)?;
    // Where the pairs compete for room, those that are worth the most go first.
    let worth = if problem.constraints.rations_edges() {
        worth::to_fit(problem, candidates, &best.fit)?
    } else {
        None
    };
    let choice = match &worth {
        Some(worth) => with_further_pairs(problem, best, &worth.scores)?,
        None => with_further_pairs(problem, best, candidates)?,
    };
    let fit = weights::fit_choice(problem, &choice, Some(&best.fit.weights), problem.run)?;
    Ok((choice, fit))
}

/// The member's edges, and the best of the other `scored` pairs that fit beside them.
fn with_further_pairs<'a, C: Class>(
    problem: &Problem<'_, C>,
    member: &Member,
    scored: &[Pair<impl Scored>],
) -> Result<ChosenPairs<'a, C>> {
    let parts = member.parts.as_deref();
    let pairs = topology::complete(
        problem.constraints,
        scored,
        &member.fit.weights,
        parts,
        problem.run,
    )?;
    Ok(ChosenPairs::unscored(problem, pairs, member.parts.clone()))
}
