//! The combinatorial class's side of both seams.

use std::borrow::Cow;

use super::{common_scale, one_pair};
use crate::graph::{Pair, Score, Scored};
use crate::input::{Laplacian, Options, Similarity};
use crate::model::class::{Class, End, PairChange};
use crate::model::optimality::PairCovariance;
use crate::model::scale::Scale;
use crate::model::solvable::Solvable;
use crate::model::statistics::{Candidate, Statistics};
use crate::support::error::{Error, Result};

/// A tie in the ranking spans 64 units in the last place, and a distance is good to a few more.
const RANKING_ERROR: f64 = 80.0 * f64::EPSILON;
/// No squared distance on the model's scale reaches this.
const LONGEST_DISTANCE: f64 = 32.0;

/// Rows that sum to zero. Every allowed pair is a candidate, whatever its similarity.
#[derive(Clone, Copy)]
pub(crate) struct Combinatorial;

/// d_ij / 2. Its score is 1 / d_ij.
#[derive(Clone, Copy)]
pub(crate) struct Spread(pub(super) f64);

impl Scored for Spread {
    #[inline(always)]
    fn score(self) -> f64 {
        0.5 / self.0
    }
}

impl Statistics for Combinatorial {
    type Statistic = Spread;

    #[inline(always)]
    fn spread(Spread(spread): Spread) -> f64 {
        spread
    }

    fn least_spread(Spread(spread): Spread) -> f64 {
        spread * (1.0 - RANKING_ERROR)
    }
}

impl Class for Combinatorial {
    const NAME: Laplacian = Laplacian::Combinatorial;
    const NO_CANDIDATE: Spread = Spread(f64::INFINITY);
    const MAX_SCORE: f64 = f64::MAX;

    fn scale(similarity: &Similarity, options: &Options) -> Result<Scale> {
        common_scale::scale(similarity, options)
    }

    #[inline(always)]
    fn statistic(k_ij: f64, variance_i: f64, variance_j: f64, common_factor: f64) -> Spread {
        Spread(common_scale::spread(
            k_ij * common_factor,
            variance_i,
            variance_j,
        ))
    }

    fn unbounded(pair: &Pair<Score>, ridge: f64) -> Error {
        common_scale::unbounded(pair, ridge)
    }

    #[inline(always)]
    fn similarity(_: Spread) -> f64 {
        0.0
    }

    #[inline]
    fn tie_break(Spread(spread): Spread) -> Score {
        Score(-spread)
    }

    fn trace(_: &[f64], edges: impl Iterator<Item = (Spread, f64)>) -> f64 {
        edges
            .map(|(Spread(spread), weight)| 2.0 * spread * weight)
            .sum()
    }

    #[inline(always)]
    fn weight_cap(_: Spread) -> f64 {
        0.0
    }

    /// Forests with equally many components have equally many edges, so a constant changes nothing.
    fn forest_gain(pair: Spread) -> f64 {
        (LONGEST_DISTANCE * pair.score()).ln()
    }

    /// No graph without edges compares, so this is the tree whose edges are all the longest possible.
    fn at_start(n: usize, best: Spread, _: &Scale) -> (f64, f64) {
        (
            n as f64 * (1.0 + LONGEST_DISTANCE.ln()),
            Self::worst_violation(best, n),
        )
    }

    type Solved = Self;

    fn as_solved<'a>(
        pairs: &'a [Candidate<Self>],
        _: &Scale,
    ) -> Result<Cow<'a, [Candidate<Self>]>> {
        Ok(pairs.into())
    }

    #[inline]
    fn loss(Spread(spread): Spread, weight: f64) -> f64 {
        one_pair::loss(spread, weight)
    }

    #[inline]
    fn gain(Spread(spread): Spread, c: PairCovariance) -> Option<f64> {
        one_pair::gain(spread, c)
    }

    #[inline(always)]
    fn root_gain(Spread(target): Spread, spread: f64) -> f64 {
        one_pair::root_gain(target, spread)
    }

    #[inline(always)]
    fn end_gradient(_: f64, _: End) -> f64 {
        0.0
    }

    #[inline(always)]
    fn best_change(
        Spread(spread): Spread,
        c: PairCovariance,
        weight: f64,
        _: [End; 2],
        may_be_edge: bool,
    ) -> Option<PairChange> {
        one_pair::best_edge(spread, c, weight, may_be_edge)
    }
}

/// The objective here leaves out the sizes of the components, so that blocks add up.
impl Solvable for Combinatorial {
    const IS_SINGULAR: bool = true;

    const LONE_DIAGONAL: f64 = 0.0;
    const LONE_OBJECTIVE: f64 = 0.0;
    /// Far pairs side by side share the current, however far they are.
    const NEGLIGIBLE_SCORE: f64 = 0.0;

    #[inline(always)]
    fn bridge_weight(pair: Spread) -> f64 {
        pair.score()
    }

    #[inline(always)]
    fn bridge_diagonal(pair: Spread) -> f64 {
        pair.score()
    }

    #[inline]
    fn bridge_objective(Spread(spread): Spread) -> f64 {
        1.0 + (2.0 * spread).ln()
    }

    /// No lighter bridge would do: the objective rises without limit as one fades.
    fn faint(pair: Spread) -> Spread {
        pair
    }

    /// Blocks add up as they are.
    fn gluing_factor(_: f64) -> f64 {
        1.0
    }

    #[inline(always)]
    fn vertex_gradient(_: f64) -> f64 {
        0.0
    }

    /// The tree's path between a pair's ends has under n edges, and none is longer than the pair.
    fn worst_violation(_: Spread, n: usize) -> f64 {
        n as f64
    }

    const VERTEX_TRACE_SLOPE: f64 = 0.0;

    #[inline(always)]
    fn coupling(_: Spread) -> f64 {
        1.0
    }

    #[inline]
    fn edge_trace_slope(Spread(spread): Spread) -> f64 {
        2.0 * spread
    }

    #[inline(always)]
    fn edge_gradient(Spread(spread): Spread, _: f64, violation: f64, _: PairCovariance) -> f64 {
        -2.0 * spread * violation
    }

    #[inline]
    fn vertex_drop_per_weight(_: Spread) -> f64 {
        0.0
    }

    #[inline(always)]
    fn curvature_correction(_: Spread) -> f64 {
        1.0
    }
}
