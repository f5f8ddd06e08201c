//! The answers that refinement must not lose to: the warm start, and those of the other methods.
//!
//! Two of them depend on the vertices' units. So they come last and steer no search: the units
//! change the result only where one of them wins.

use super::{two_step, warm_member};
use crate::model::{Class, Problem};
use crate::support::error::{Result, if_feasible};
use crate::support::run::Stop;
use crate::topology::{self, ChosenPairs};
use crate::weights::{self, Fit, Solution};

const WHAT: &str = "the other methods' graphs";
/// The unconstrained fit gives the bound, which needs this accuracy to prove a member optimal.
pub(super) const BOUND_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Copy)]
enum Rival {
    WarmStart,
    Raw,
    Precision,
}

const RIVALS: [Rival; 3] = [Rival::WarmStart, Rival::Raw, Rival::Precision];

/// Whether the baseline's unconstrained fit is accurate enough for the bound, so that one fit serves both.
pub(super) fn one_fit_serves<C: Class>(problem: &Problem<'_, C>) -> bool {
    // The quick solver's fit gives no bound, however accurate it is.
    problem.options.is_quick() || problem.options.tolerance <= BOUND_TOLERANCE
}

/// Replaces the solution by any rival that is better.
pub(super) fn challenge<'a, C: Class>(
    problem: &'a Problem<'_, C>,
    solution: &mut Solution<'a, C>,
) -> Result<()> {
    for rival in RIVALS {
        if problem.run.should_stop() {
            break;
        }
        let held = problem.run.reserve(solution.bytes(), WHAT);
        let outcome =
            held.and_then(|_memory| rival.solve(problem, solution.unconstrained.as_ref()));
        let Some(rival) = problem.run.if_memory_allows(outcome)?.flatten() else {
            continue;
        };
        let iterations = solution.fit.iterations + rival.fit.iterations;
        if rival.fit.beats(&solution.fit) {
            problem.run.report(rival.fit.objective, rival.fit.residual);
            solution.choice = rival.choice;
            solution.fit = rival.fit;
        }
        solution.fit.iterations = iterations;
        solution.unconstrained = solution.unconstrained.take().or(rival.unconstrained);
    }
    Ok(())
}

/// The first rival that has a member.
pub(super) fn first_found<'a, C: Class>(
    problem: &'a Problem<'_, C>,
) -> Result<Option<Solution<'a, C>>> {
    for rival in RIVALS {
        if let Some(solution) = rival.solve(problem, None)? {
            return Ok(Some(solution));
        }
    }
    Ok(None)
}

impl Rival {
    /// The very fit that a call for this rival would give, if it has a member.
    fn solve<'a, C: Class>(
        self,
        problem: &'a Problem<'_, C>,
        at_hand: Option<&Fit>,
    ) -> Result<Option<Solution<'a, C>>> {
        // The fit at hand is the baseline's own, unless the bound needed a better one.
        let at_hand = at_hand.filter(|_| one_fit_serves(problem));
        let unconstrained = match (self, at_hand) {
            (Self::Precision, None) => Some(two_step::baseline_optimum(problem)?),
            _ => None,
        };
        let start = match (self, unconstrained.as_ref().or(at_hand)) {
            (Self::Precision, Some(optimum)) => optimum.weights.clone(),
            _ => problem.warm_start()?.unwrap_or_default(),
        };
        let held = unconstrained.as_ref().map_or(0, Fit::bytes) + size_of_val(&start[..]);
        let _memory = problem.run.reserve(held, WHAT)?;
        let choice = match self {
            Self::WarmStart => warm_member::choice(problem)?,
            Self::Raw => if_feasible(topology::by_similarity(problem))?,
            Self::Precision => if_feasible(topology::by_weight(problem, &start))?,
        };
        let Some(choice) = choice else {
            return Ok(None);
        };
        let mut fit = weights::fit_choice(problem, &choice, Some(&start), problem.run.quiet())?;
        if fit.stop == Stop::IterationLimit {
            problem.run.note_shortfall(fit.stop);
        }
        fit.iterations += unconstrained.as_ref().map_or(0, |fit| fit.iterations);
        // The refined method's diagnostics are in the candidates' own score.
        let choice = ChosenPairs::unscored(problem, choice.pairs.into_owned(), choice.parts);
        Ok(Some(Solution {
            choice,
            fit,
            unconstrained,
        }))
    }
}
