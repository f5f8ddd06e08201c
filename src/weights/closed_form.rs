//! What follows from a spanning forest with no iteration: Theorem 3, and a lower bound.

use super::Fit;
use crate::graph::Pair;
use crate::support::run::Stop;

/// The weight of a bridge with correlation r. No optimal weight on that pair is larger.
#[inline(always)]
pub(crate) fn weight(r: f64) -> f64 {
    r / ((1.0 - r) * (1.0 + r))
}

/// What that bridge adds to the objective: log(1 - r^2).
#[inline]
pub(crate) fn gain(r: f64) -> f64 {
    ((1.0 - r) * (1.0 + r)).ln()
}

pub(super) fn add_bridge(fit: &mut Fit, bridge: &Pair) {
    let (r, (i, j)) = (bridge.value, bridge.ends());
    fit.weights.push(bridge.with(weight(r)));
    fit.diagonal[i] += r * weight(r);
    fit.diagonal[j] += r * weight(r);
    let gain = gain(r);
    fit.objective += gain;
    fit.bound += gain;
}

/// The optimum on a forest. Its weights are in the forest's order.
pub(super) fn fit(n: usize, forest: &[Pair]) -> Fit {
    let (objective, stop) = (n as f64, Stop::Converged);
    let weights = Vec::with_capacity(forest.len());
    let mut fit = Fit {
        weights,
        diagonal: vec![1.0; n],
        objective,
        bound: objective,
        residual: 0.0,
        stop,
        iterations: 0,
        work: 0.0,
    };
    forest.iter().for_each(|edge| add_bridge(&mut fit, edge));
    fit
}

/// A lower bound for all graphs on the pairs of which this is the maximum spanning forest.
///
/// Let z_ij be the least r on the forest's path from i to j. Z is positive definite with a unit diagonal
/// and z_ij >= r_ij, so n + log det Z is a dual value. Eliminating in Prim's order, each pivot is at least
/// 1 - r of the edge that reached its vertex.
pub(crate) fn dual_bound(n: usize, forest: &[Pair]) -> f64 {
    let mut sum = crate::linalg::log_sum::LogSum::ZERO;
    forest
        .iter()
        .for_each(|edge| sum.add_log_of(1.0 - edge.value));
    n as f64 + sum.total()
}

/// How far rounding can have moved a fit's objective or bound.
pub(crate) fn rounding_allowance(fit: &Fit) -> f64 {
    8.0 * f64::EPSILON * (fit.diagonal.iter().sum::<f64>() + fit.objective.abs())
}
