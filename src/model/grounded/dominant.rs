//! The dominant class's side of the seam. Its weights are those of a combinatorial graph with a ground.

use std::borrow::Cow;

use super::combinatorial::{Combinatorial, Spread};
use super::common_scale::{self, LEAST_DISTANCE};
use super::one_pair;
use crate::graph::{Pair, Score, Scored, tie_width};
use crate::input::{Laplacian, Options, Similarity};
use crate::model::class::{Class, End, PairChange};
use crate::model::optimality::PairCovariance;
use crate::model::scale::Scale;
use crate::model::statistics::{Candidate, Statistics};
use crate::model::variance;
use crate::support::error::{At, Error, Result, ensure};
use crate::support::memory;

/// A correlation takes a product, a root and a quotient.
const CORRELATION_ERROR: f64 = 4.0 * f64::EPSILON;
/// Where correlations reach 1, a bridge counts as leaving this share of the variance unexplained.
const LEAST_UNEXPLAINED: f64 = 1e-12;

/// Rows that sum to 0 or more. As in the generalized class, only a pair with k_ij > 0 can be an edge.
#[derive(Clone, Copy)]
pub(crate) struct Dominant;

/// The score is the correlation, which here may be 1 or more as long as the ends are apart.
#[derive(Clone, Copy)]
pub(crate) struct DominantPair {
    correlation: f64,
    similarity: f64,
    spread: f64,
}

impl Scored for DominantPair {
    #[inline(always)]
    fn score(self) -> f64 {
        self.correlation
    }
}

impl Dominant {
    /// The least 1 - r of any pair that ranks no higher than one with this score. It may be negative.
    pub fn least_gap_to_one(score: f64) -> f64 {
        (1.0 - score) - (tie_width(score) + CORRELATION_ERROR)
    }
}

impl Statistics for Dominant {
    type Statistic = DominantPair;

    #[inline(always)]
    fn spread(pair: DominantPair) -> f64 {
        pair.spread
    }

    /// The ranking is by correlation, which says nothing of other pairs' distances.
    fn least_spread(_: DominantPair) -> f64 {
        0.0
    }
}

impl Class for Dominant {
    const NAME: Laplacian = Laplacian::Dominant;
    const NO_CANDIDATE: DominantPair = DominantPair {
        correlation: 0.0,
        similarity: 0.0,
        spread: f64::INFINITY,
    };
    const MAX_SCORE: f64 = f64::MAX;

    fn scale(similarity: &Similarity, options: &Options) -> Result<Scale> {
        for v in 0..similarity.vertex_count() {
            variance::positive(similarity, v, options.ridge)?;
        }
        let scale = common_scale::scale(similarity, options)?;
        for (v, &variance) in scale.vertex_terms.iter().enumerate() {
            ensure!(
                variance > LEAST_DISTANCE,
                Data,
                "the variance of vertex {} is under {LEAST_DISTANCE:e} of the largest entry; bring the vertices to \
                 similar units, or use the generalized class",
                At(v)
            );
        }
        Ok(scale)
    }

    #[inline(always)]
    fn statistic(k_ij: f64, variance_i: f64, variance_j: f64, common_factor: f64) -> DominantPair {
        let similarity = k_ij * common_factor;
        let spread = common_scale::spread(similarity, variance_i, variance_j);
        let correlation = if spread > 0.0 {
            similarity / (variance_i * variance_j).sqrt()
        } else {
            f64::INFINITY
        };
        DominantPair {
            correlation,
            similarity,
            spread,
        }
    }

    fn unbounded(pair: &Pair<Score>, ridge: f64) -> Error {
        common_scale::unbounded(pair, ridge)
    }

    #[inline(always)]
    fn similarity(pair: DominantPair) -> f64 {
        pair.similarity
    }

    #[inline]
    fn tie_break(pair: DominantPair) -> Score {
        Score(-1.0 / (1.0 + pair.correlation))
    }

    fn trace(_: &[f64], edges: impl Iterator<Item = (DominantPair, f64)>) -> f64 {
        edges.map(|(pair, weight)| 2.0 * pair.spread * weight).sum()
    }

    #[inline(always)]
    fn weight_cap(_: DominantPair) -> f64 {
        0.0
    }

    /// That of the generalized class, which is exact where no loop would be negative.
    fn forest_gain(pair: DominantPair) -> f64 {
        -(-pair.correlation.powi(2).min(1.0 - LEAST_UNEXPLAINED)).ln_1p()
    }

    fn at_start(n: usize, _: DominantPair, scale: &Scale) -> (f64, f64) {
        let loops_alone = scale
            .vertex_terms
            .iter()
            .map(|variance| 1.0 + variance.ln());
        (loops_alone.sum(), n as f64)
    }

    type Solved = Combinatorial;

    fn as_solved<'a>(
        mut pairs: &'a [Candidate<Self>],
        scale: &Scale,
    ) -> Result<Cow<'a, [Candidate<Combinatorial>]>> {
        let ground = scale.vertex_terms.len();
        let mut grounded = memory::with_capacity(pairs.len() + ground, "the pairs and the loops")?;
        for (v, variance) in scale.vertex_terms.iter().enumerate() {
            let (row, later) = pairs.split_at(pairs.partition_point(|pair| pair.i as usize == v));
            pairs = later;
            grounded.extend(row.iter().map(|pair| pair.with(Spread(pair.value.spread))));
            grounded.push(Pair::new(v, ground, Spread(0.5 * variance)));
        }
        Ok(grounded.into())
    }

    #[inline]
    fn loss(pair: DominantPair, weight: f64) -> f64 {
        one_pair::loss(pair.spread, weight)
    }

    #[inline]
    fn gain(pair: DominantPair, c: PairCovariance) -> Option<f64> {
        one_pair::gain(pair.spread, c)
    }

    #[inline(always)]
    fn root_gain(pair: DominantPair, spread: f64) -> f64 {
        one_pair::root_gain(pair.spread, spread)
    }

    #[inline(always)]
    fn end_gradient(c_ii: f64, end: End) -> f64 {
        let gradient = 1.0 - c_ii / end.variance;
        if end.loop_weight > 0.0 {
            gradient
        } else {
            gradient.min(0.0)
        }
    }

    #[inline(always)]
    fn best_change(
        pair: DominantPair,
        c: PairCovariance,
        weight: f64,
        ends: [End; 2],
        may_be_edge: bool,
    ) -> Option<PairChange> {
        one_pair::best_edge_and_loops(pair.spread, c, weight, ends, may_be_edge)
    }
}
