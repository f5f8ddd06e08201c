//! The seam between a class of Laplacian and the weight solver.

use super::optimality::PairCovariance;
use super::statistics::Statistics;

/// A class that the solver fits directly. Any other is first turned into one of these.
pub(crate) trait Solvable: Statistics {
    /// Whether the rows of L sum to zero. The solver then grounds one vertex of each block, so that its
    /// determinant is the weighted count of spanning trees, and moves no vertex term.
    const IS_SINGULAR: bool;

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

    /// The derivative of the objective in l_ii. Its magnitude is the vertex's part of the residual.
    fn vertex_gradient(c_ii: f64) -> f64;
    /// The most that the pair can violate its condition at the optimum on the best tree of n vertices.
    fn worst_violation(pair: Self::Statistic, n: usize) -> f64;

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
}
