//! The bound for a family of forests, in the generalized class.
//!
//! Proof. On a forest the optimum is n plus the sum over its edges of log(1 - r^2) (Theorem 3), and
//! each term falls as r rises. Forests form a matroid, so for every k the k best edges of the maximum
//! spanning forest have the least sum of any k acyclic edges. A member has no more edges than the
//! family's limits on edges and components allow.
//!
//! The ranking ties scores that are close, so the k-th edge of the true maximum forest may be a little
//! better than ours. Its term is lower by no more than the logarithm of the ratio of their spreads.

use crate::linalg::log_sum::LogSum;
use crate::model::{Class, Problem};

pub(super) fn bound<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let forest = problem.leading_forest();
    let ratios = forest
        .iter()
        .map(|edge| C::least_spread(edge.value) / C::spread(edge.value));
    let bridges: f64 = forest.iter().map(|edge| -C::forest_gain(edge.value)).sum();
    problem.n as f64 + bridges + LogSum::of(ratios)
}
