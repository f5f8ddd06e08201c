//! The paper's methods, which search no further: choose a topology by a score, then fit its weights.

use crate::input::Method;
use crate::model::{Class, Problem};
use crate::support::error::{ErrorKind, Result};
use crate::topology::{self, ChosenPairs};
use crate::weights::{self, Fit, Solution};

/// Both steps.
pub(crate) fn solve<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    method: Method,
) -> Result<Solution<'a, C>> {
    let (choice, unconstrained) = choose(problem, method)?;
    weigh(problem, choice, unconstrained)
}

/// Both steps of the baseline, whose unconstrained fit is at hand.
pub(super) fn solve_by_optimum<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    optimum: Fit,
) -> Result<Solution<'a, C>> {
    weigh(
        problem,
        choose_by_optimum(problem, &optimum)?,
        Some(optimum),
    )
}

/// The second step.
fn weigh<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    choice: ChosenPairs<'a, C>,
    unconstrained: Option<Fit>,
) -> Result<Solution<'a, C>> {
    let held = unconstrained
        .as_ref()
        .map_or(0, |fit| fit.bytes() + size_of_val(&choice.pairs[..]));
    let _memory = problem.run.reserve(held, "the unconstrained fit")?;
    let warm_start = problem.warm_start()?;
    let start = unconstrained
        .as_ref()
        .map(|fit| &fit.weights[..])
        .or(warm_start.as_deref());
    let mut fit = weights::fit_choice(problem, &choice, start, problem.run)?;
    fit.iterations += unconstrained.as_ref().map_or(0, |fit| fit.iterations);
    Ok(Solution {
        choice,
        fit,
        unconstrained,
    })
}

/// The topology by the method's score, and the unconstrained fit if that score needs it.
pub(crate) fn choose<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    method: Method,
) -> Result<(ChosenPairs<'a, C>, Option<Fit>)> {
    match method {
        Method::Normalized | Method::Refined => Ok((topology::by_score(problem)?, None)),
        Method::Raw => Ok((topology::by_similarity(problem)?, None)),
        Method::Precision => {
            let optimum = baseline_optimum(problem)?;
            Ok((choose_by_optimum(problem, &optimum)?, Some(optimum)))
        }
    }
}

/// The baseline's topology.
pub(super) fn choose_by_optimum<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    optimum: &Fit,
) -> Result<ChosenPairs<'a, C>> {
    match topology::by_weight(problem, &optimum.weights) {
        // A combinatorial problem may have got its number of components from what the candidates'
        // own score can reach. The caller asked for no such number, so that score stands in.
        Err(error)
            if error.kind() == ErrorKind::Infeasible && problem.family.components.is_none() =>
        {
            topology::by_score(problem)
        }
        outcome => outcome,
    }
}

/// The unconstrained fit whose weights are the baseline's score.
pub(super) fn baseline_optimum<C: Class>(problem: &Problem<'_, C>) -> Result<Fit> {
    weights::unconstrained(
        problem,
        problem.warm_start()?.as_deref(),
        problem.options.tolerance,
    )
}
