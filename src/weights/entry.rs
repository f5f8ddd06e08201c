//! The fits that the later layers ask for.

use super::fit::{Fit, Request};
use super::{gluing, tiles};
use crate::graph::{Pair, Weight};
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::run::Run;
use crate::topology::Choice;

/// The optimal weights on a chosen topology, from the caller's warm start.
pub(crate) fn fit<C: Class>(problem: &Problem<'_, C>, choice: &Choice<'_, C>) -> Result<Fit> {
    fit_choice(problem, choice, problem.warm_start()?.as_deref())
}

/// The same from an earlier fit, whose iterations it counts as its own.
pub(crate) fn refit<C: Class>(
    problem: &Problem<'_, C>,
    choice: &Choice<'_, C>,
    earlier: &Fit,
) -> Result<Fit> {
    let mut fit = fit_choice(problem, choice, Some(&earlier.weights))?;
    fit.iterations += earlier.iterations;
    Ok(fit)
}

/// The same from other sorted weights, or afresh.
pub(crate) fn fit_choice<C: Class>(
    problem: &Problem<'_, C>,
    choice: &Choice<'_, C>,
    start: Option<&[Pair<Weight>]>,
) -> Result<Fit> {
    let request = Request {
        tolerance: problem.options.tolerance,
        max_iterations: problem.options.max_iterations,
        start: start.unwrap_or_default(),
    };
    let forest = choice.has_best_forest.then(|| problem.best_forest());
    gluing::fit::<C>(
        problem.n,
        &choice.pairs,
        forest,
        request,
        tiles::rough_start::<C>,
        problem.run,
    )
}

/// The optimum over all the candidates, which no family beats. It reports no progress, as it need
/// not be a member of the family.
pub(crate) fn unconstrained<C: Class>(
    problem: &Problem<'_, C>,
    start: Option<&[Pair<Weight>]>,
    tolerance: f64,
) -> Result<Fit> {
    let request = Request {
        tolerance,
        max_iterations: problem.options.max_iterations,
        start: start.unwrap_or_default(),
    };
    let forest = Some(problem.best_forest());
    gluing::fit::<C>(
        problem.n,
        problem.candidates()?,
        forest,
        request,
        tiles::rough_start::<C>,
        problem.run.quiet(),
    )
}

/// The optimal weights on any sorted candidates.
pub(crate) fn fit_pairs<C: Class>(
    n: usize,
    pairs: &[Candidate<C>],
    request: Request<'_>,
    run: Run<'_>,
) -> Result<Fit> {
    gluing::fit::<C>(n, pairs, None, request, tiles::rough_start::<C>, run)
}
