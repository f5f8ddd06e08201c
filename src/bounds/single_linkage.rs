//! The bound for all graphs on some pairs, from their maximum spanning forest alone.
//!
//! Proof. Let z_ij be the least r on the forest's path from i to j, or 0 if there is none. Then
//! z_ij >= r_ij, or the forest would not be maximal. Z is a sum of constant blocks and a positive
//! diagonal, so it is positive definite, and n + log det Z is a dual value. Eliminating in Prim's
//! order, each pivot is at least 1 - r of the edge that reached its vertex. The ranking
//! ties scores that are close, so each r is first raised by as much as a tie can hide.

use crate::linalg::log_sum::LogSum;
use crate::model::{Class, Problem};

/// For all the candidates.
pub(super) fn bound<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let spreads = problem
        .best_forest()
        .iter()
        .map(|edge| C::least_spread(edge.value));
    from_log_spread(problem.n, LogSum::of(spreads))
}

/// From the sum of log(1 - r) over the forest.
pub(super) fn from_log_spread(n: usize, log_spread: f64) -> f64 {
    n as f64 + log_spread
}
