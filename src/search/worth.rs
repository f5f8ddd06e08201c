//! Scores that say what pairs are worth to the objective.

use crate::graph::{self, Pair, Score, Weight};
use crate::model::{Candidate, Class, PairCovariance, Problem};
use crate::support::error::Result;
use crate::support::memory;
use crate::weights::{Fit, inverse_of_fit};

pub(super) const WHAT: &str = "the scores";
/// Of a double's 52, this leaves 16 bits: five digits, which a coarse fit gets right.
const DROPPED_BITS: u32 = 36;
/// A worth that has underflowed still ranks above the pairs that have none.
const LEAST_WORTH: f64 = 1e-300;

/// A positive score, rounded so that the solver's noise breaks no tie.
pub(super) fn rounded(worth: f64) -> Score {
    let half = 1 << (DROPPED_BITS - 1);
    let leading_bits = (worth.max(LEAST_WORTH).to_bits() + half) >> DROPPED_BITS;
    Score(f64::from_bits(leading_bits << DROPPED_BITS))
}

/// Fitted edges, each with what its loss would cost.
pub(super) fn losses<C: Class>(
    problem: &Problem<'_, C>,
    edges: &[Pair<Weight>],
) -> Vec<Pair<Score>> {
    let loss = |edge: &Pair<Weight>| C::loss(problem.statistic(edge), edge.weight());
    edges
        .iter()
        .map(|edge| edge.with(rounded(loss(edge))))
        .collect()
}

/// A fit's edges, each with a power of its partial correlation. A cut removes many edges at once, and
/// then an edge's single loss says too little of it.
pub(super) fn partial_correlations(fit: &Fit, power: i32) -> Vec<Pair<Score>> {
    let scored = |edge: &Pair<Weight>| {
        let (i, j) = edge.ends();
        let partial_correlation = edge.weight() / (fit.diagonal[i] * fit.diagonal[j]).sqrt();
        edge.with(rounded(partial_correlation.powi(power)))
    };
    fit.weights.iter().map(scored).collect()
}

pub(super) struct Worth {
    /// For every candidate: an edge's loss, or another pair's gain.
    pub scores: Vec<Pair<Score>>,
    /// What finding them took.
    pub work: f64,
}

/// What each candidate is worth to a fit, unless the run stopped or rounding leaves it no inverse. That takes a
/// factor on all the candidates, so the quick solver does without it.
pub(super) fn to_fit<C: Class>(
    problem: &Problem<'_, C>,
    candidates: &[Candidate<C>],
    fit: &Fit,
) -> Result<Option<Worth>> {
    if problem.options.is_quick() {
        return Ok(None);
    }
    let Some((inverse, work)) = inverse_of_fit::<C>(fit, candidates, problem.run)? else {
        return Ok(None);
    };
    let (variances, covariances) = inverse.split_at(problem.n);
    let mut scores = memory::with_capacity(candidates.len(), WHAT)?;
    let weights = graph::values_in(candidates, &fit.weights);
    for ((pair, weight), &c_ij) in candidates.iter().zip(weights).zip(covariances) {
        let worth = match weight {
            Some(Weight(weight)) => Some(C::loss(pair.value, weight)),
            None => C::gain(pair.value, PairCovariance::of(pair, variances, c_ij)),
        };
        scores.push(pair.with(worth.map_or(C::tie_break(pair.value), rounded)));
    }
    Ok(Some(Worth { scores, work }))
}
