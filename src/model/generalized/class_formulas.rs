//! What the problem and the searches need of the generalized class.

use std::borrow::Cow;

use super::correlation::{Correlation, Generalized};
use super::correlation_scale::{self, NEARLY_ONE};
use super::one_pair;
use crate::graph::{Pair, Score};
use crate::input::{Laplacian, Options, Similarity};
use crate::model::class::{Class, End, PairChange};
use crate::model::optimality::PairCovariance;
use crate::model::scale::Scale;
use crate::model::solvable::Solvable;
use crate::model::statistics::Candidate;
use crate::support::error::{Error, Result};

impl Class for Generalized {
    const NAME: Laplacian = Laplacian::Generalized;

    const NO_CANDIDATE: Correlation = Correlation(0.0);
    const MAX_SCORE: f64 = NEARLY_ONE;

    fn scale(similarity: &Similarity, options: &Options) -> Result<Scale> {
        correlation_scale::scale(similarity, options.ridge)
    }

    #[inline(always)]
    fn statistic(
        k_ij: f64,
        inverse_deviation_i: f64,
        inverse_deviation_j: f64,
        _: f64,
    ) -> Correlation {
        Correlation(k_ij * (inverse_deviation_i * inverse_deviation_j))
    }

    fn unbounded(pair: &Pair<Score>, ridge: f64) -> Error {
        correlation_scale::unbounded(pair, ridge)
    }

    #[inline(always)]
    fn similarity(Correlation(r): Correlation) -> f64 {
        r
    }

    #[inline]
    fn tie_break(Correlation(r): Correlation) -> Score {
        Score(r - 1.0)
    }

    fn trace(diagonal: &[f64], edges: impl Iterator<Item = (Correlation, f64)>) -> f64 {
        let off_diagonal: f64 = edges.map(|(Correlation(r), weight)| weight * r).sum();
        diagonal.iter().sum::<f64>() - 2.0 * off_diagonal
    }

    #[inline(always)]
    fn weight_cap(pair: Correlation) -> f64 {
        Self::bridge_weight(pair)
    }

    fn forest_gain(pair: Correlation) -> f64 {
        -Self::bridge_objective(pair)
    }

    type Solved = Self;

    fn as_solved<'a>(
        pairs: &'a [Candidate<Self>],
        _: &Scale,
    ) -> Result<Cow<'a, [Candidate<Self>]>> {
        Ok(pairs.into())
    }

    fn at_start(n: usize, best: Correlation, _: &Scale) -> (f64, f64) {
        (
            Self::LONE_OBJECTIVE * n as f64,
            Self::worst_violation(best, n),
        )
    }

    #[inline(always)]
    fn end_gradient(c_ii: f64, _: End) -> f64 {
        Self::vertex_gradient(c_ii)
    }

    #[inline]
    fn loss(Correlation(r): Correlation, weight: f64) -> f64 {
        one_pair::loss(r, weight)
    }

    #[inline]
    fn gain(Correlation(r): Correlation, c: PairCovariance) -> Option<f64> {
        one_pair::gain(r, c.ij)
    }

    #[inline(always)]
    fn root_gain(Correlation(r): Correlation, spread: f64) -> f64 {
        one_pair::root_gain(r, spread)
    }

    #[inline(always)]
    fn best_change(
        Correlation(r): Correlation,
        c: PairCovariance,
        weight: f64,
        _: [End; 2],
        may_be_edge: bool,
    ) -> Option<PairChange> {
        one_pair::best_change(r, c, weight, may_be_edge)
    }
}
