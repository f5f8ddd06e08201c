//! The seam between a class of Laplacian and the algorithms, which serve every class.

use super::optimality::PairCovariance;
use super::scale::Scale;
use crate::graph::{Pair, Score, Scored};
use crate::input::Similarity;
use crate::support::error::{Error, Result};

/// The classes. A proof holds for one class only, so `bounds` matches on this.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClassName {
    Generalized,
}

/// An allowed pair that can be an edge of an optimum, with what the data say of it.
pub(crate) type Candidate<C> = Pair<<C as Class>::Statistic>;

/// The best change of L in the 2 x 2 block of one pair.
pub(crate) struct PairChange {
    /// The pair's new weight.
    pub weight: f64,
    /// What the objective moves by.
    pub objective: f64,
    /// The change of the entries (i, i), (i, j) and (j, j) of L.
    pub laplacian: [f64; 3],
    /// The same entries of the M for which C changes by `C[:, ij] M C[ij, :]`.
    pub inverse: [f64; 3],
}

/// A class of Laplacian. All numbers are on the model's scale, but for `k_ij` in `statistic`.
pub(crate) trait Class: Copy + Send + Sync + 'static {
    const NAME: ClassName;

    // The scale and the candidates.

    /// All that the objective needs to know of a pair. Its score is the paper's (A2): positive
    /// exactly for the candidates, and the higher, the more a bridge there gains.
    type Statistic: Scored + Send + Sync;

    /// Fills the place of a pair that is no candidate, in a dense table.
    const NO_CANDIDATE: Self::Statistic;
    /// If a candidate scores above this, no optimum exists.
    const MAX_SCORE: f64;

    /// The units of the vertices, or the reason why no optimum exists.
    fn scale(similarity: &Similarity, ridge: f64) -> Result<Scale>;
    /// From the caller's k_ij and the two ends' entries of [`Scale::vertex_terms`].
    fn statistic(k_ij: f64, term_i: f64, term_j: f64) -> Self::Statistic;
    /// The error for a pair that scores above [`Self::MAX_SCORE`].
    fn unbounded(pair: &Pair<Score>) -> Error;
    /// The pair's entry of K.
    fn similarity(pair: Self::Statistic) -> f64;
    /// A score of 0 or less, which ranks candidates as their own scores do.
    fn tie_break(pair: Self::Statistic) -> Score;
    /// tr(K L), from the diagonal of L, and each edge's statistic and weight.
    fn trace(diagonal: &[f64], edges: impl Iterator<Item = (Self::Statistic, f64)>) -> f64;

    // Closed forms. The problem splits at cut vertices, and each block adds its own change to the
    // optimum that has no edge.

    /// The entry of L at a vertex with no edge.
    const LONE_DIAGONAL: f64;
    /// What such a vertex adds to the objective.
    const LONE_OBJECTIVE: f64;
    /// A pair that scores below this can change nothing in a double but connectivity.
    const NEGLIGIBLE_SCORE: f64;

    /// The optimal weight of a bridge. No optimum gives the pair more.
    fn bridge_weight(pair: Self::Statistic) -> f64;
    /// What the bridge adds to the diagonal at each end.
    fn bridge_diagonal(pair: Self::Statistic) -> f64;
    /// What the bridge adds to the objective.
    fn bridge_objective(pair: Self::Statistic) -> f64;
    /// The statistic of a bridge that joins the same ends, but is too faint to move the objective.
    fn faint(pair: Self::Statistic) -> Self::Statistic;

    /// The factor on a vertex's row and column of a block's L that gives the vertex the variance it
    /// has alone. Blocks that are scaled so add up exactly, whether or not they are optimal.
    fn gluing_factor(c_ii: f64) -> f64;

    // The optimality conditions.

    /// The pair's spread in the data; see [`PairCovariance`].
    fn spread(pair: Self::Statistic) -> f64;
    /// The least true spread of any pair that ranks no higher than this one, given the ties of the
    /// ranking and the rounding of a statistic.
    fn least_spread(pair: Self::Statistic) -> f64;
    /// The derivative of the objective in l_ii. Its magnitude is the vertex's part of the residual.
    fn vertex_gradient(c_ii: f64) -> f64;
    /// The most that the pair can violate its condition at the optimum on a forest.
    fn worst_violation(pair: Self::Statistic) -> f64;

    // The solver's coordinates: a variable u_i for each vertex and a weight w_e for each pair, with
    // l_ij = -w_e, and l_ii = u_i + the sum of coupling_e w_e over the pairs at i.

    /// The derivative of tr(K L) in u_i.
    const VERTEX_TRACE_SLOPE: f64;

    /// In (0, 1].
    fn coupling(pair: Self::Statistic) -> f64;
    /// The derivative of tr(K L) in w_e.
    fn edge_trace_slope(pair: Self::Statistic) -> f64;
    /// The derivative of the objective in w_e.
    fn edge_gradient(
        pair: Self::Statistic,
        coupling: f64,
        violation: f64,
        c: PairCovariance,
    ) -> f64;
    /// At an optimum, u_i is [`Self::LONE_DIAGONAL`] less the sum of this times w_e at i.
    fn vertex_drop_per_weight(pair: Self::Statistic) -> f64;
    /// The effective resistance over the root of the second derivative in w_e, at an optimum.
    fn curvature_correction(pair: Self::Statistic) -> f64;
    /// On a tree, the entry of the inverse of the Hessian in u at an edge where L has `l_ij`.
    fn tree_hessian_inverse(pair: Self::Statistic, l_ij: f64) -> f64;

    // What one pair is worth, if only its own two vertices adapt. These guide the search.

    /// What the objective rises by if a fitted edge goes.
    fn loss(pair: Self::Statistic, weight: f64) -> f64;
    /// What it falls by if a pair comes into an optimum, or `None` if the pair would get no weight.
    fn gain(pair: Self::Statistic, c_ij: f64) -> Option<f64>;
    /// About the root of the gain, given the spread under C, and negative if the pair has too little
    /// spread. It takes no logarithm, so that whole rows can be ranked.
    fn root_gain(pair: Self::Statistic, spread: f64) -> f64;
    /// The best change for a pair that has `weight` now, and that `may_be_edge` or must lose all its
    /// weight. `None` if rounding has spoilt the block.
    fn best_change(
        pair: Self::Statistic,
        c: PairCovariance,
        weight: f64,
        may_be_edge: bool,
    ) -> Option<PairChange>;
}
