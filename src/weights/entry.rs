//! The fits that the later layers ask for.

use super::fit::{Fit, Request};
use super::{gluing, tiles};
use crate::graph::{Pair, Weight};
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::run::{Run, Stop};
use crate::topology::Choice;

/// The optimal weights on a chosen topology, from sorted weights or afresh.
pub(crate) fn fit_choice<C: Class>(
    problem: &Problem<'_, C>,
    choice: &Choice<'_, C>,
    start: Option<&[Pair<Weight>]>,
    run: Run<'_>,
) -> Result<Fit> {
    let request = Request {
        is_rough: false,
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
        run,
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
        is_rough: false,
        tolerance,
        max_iterations: problem.options.max_iterations,
        start: start.unwrap_or_default(),
    };
    let forest = Some(problem.best_forest());
    let fit = gluing::fit::<C>(
        problem.n,
        problem.candidates()?,
        forest,
        request,
        tiles::rough_start::<C>,
        problem.run.quiet(),
    )?;
    if fit.stop == Stop::IterationLimit {
        problem.run.note_shortfall(fit.stop);
    }
    Ok(fit)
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
