//! Telling a caller of the exact solver when the quick one would serve better.

use crate::linalg::sparse::{Cholesky, Order, Position};
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::run::Run;

/// The Python and MATLAB packages find the words in brackets, and put their own there.
const QUICK_SOLVER: &str = "the quick solver (solver \"quick\", or LAPFIT_SOLVER_QUICK)";
/// With fewer vertices a dense factor is small, and with more pairs at each the quick solver is slow too.
const FEWEST_VERTICES: usize = 1000;
const MOST_PAIRS_PER_VERTEX: usize = 200;
/// Large sparse problems take 40 to 160 steps, each with a factor and its inverse, and as much again in checks.
const USUAL_FACTORS: f64 = 200.0;
/// A wait is worth a warning from here on.
const LEAST_MINUTES: f64 = 2.0;
const NANOSECONDS_PER_MINUTE: f64 = 60e9;

fn suits_quick_solver(n: usize, pairs: usize) -> bool {
    n >= FEWEST_VERTICES && pairs <= MOST_PAIRS_PER_VERTEX * n
}

/// Analyses a pattern as [`Cholesky::following`] does, and warns if a fit with that factor will take minutes.
pub(super) fn watched_factor<'a>(
    n: usize,
    pairs: &[impl Position],
    earlier: Option<Order>,
    run: Run<'a>,
) -> Result<Cholesky<'a>> {
    Cholesky::following(
        n,
        pairs,
        earlier,
        |cost| warn_if_slow(cost, n, pairs.len(), run),
        run,
    )
}

fn warn_if_slow(factor_cost: f64, n: usize, pairs: usize, run: Run<'_>) {
    let minutes = USUAL_FACTORS * factor_cost / NANOSECONDS_PER_MINUTE;
    if minutes >= LEAST_MINUTES && suits_quick_solver(n, pairs) {
        run.warn(|| {
            format!(
                "the Cholesky factor of {pairs} pairs on {n} vertices fills in, so the exact solver may take \
                 {minutes:.0} minutes or more; {QUICK_SOLVER} comes near the optimum in about linear time"
            )
        });
    }
}

/// The same error, with that remedy too if a fit has run out of memory.
pub(super) fn with_remedy(error: Error, n: usize, pairs: usize) -> Error {
    if error.kind() != ErrorKind::Limit || !suits_quick_solver(n, pairs) {
        return error;
    }
    error.suffixed(format_args!(
        "; or use {QUICK_SOLVER}, which needs no factor"
    ))
}
