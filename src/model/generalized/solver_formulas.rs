//! What the weight solver needs of the generalized class.

use super::correlation::{Correlation, Generalized};
use super::one_pair::{self, one_less_square};
use crate::model::optimality::PairCovariance;
use crate::model::solvable::Solvable;
use crate::model::statistics::Statistics;

/// A bridge with this correlation moves the objective by 1e-24, and C by far less than any
/// tolerance.
const FAINT_CORRELATION: f64 = 1e-12;
/// The coupling is this multiple of r, up to 1. So strong pairs have Laplacian coordinates, and
/// pairs near r = 0 have the entries of L. Each keeps the edge and vertex variables from
/// interacting in its own range; where one gives way to the other is a tuned guess.
const COUPLING_SLOPE: f64 = 3.0;

impl Solvable for Generalized {
    const IS_SINGULAR: bool = false;

    // The bridge is Theorem 3 of the paper.

    const LONE_DIAGONAL: f64 = 1.0;
    const LONE_OBJECTIVE: f64 = 1.0;
    const NEGLIGIBLE_SCORE: f64 = 1e-17;

    #[inline(always)]
    fn bridge_weight(Correlation(r): Correlation) -> f64 {
        one_pair::weight_for(r)
    }

    #[inline(always)]
    fn bridge_diagonal(Correlation(r): Correlation) -> f64 {
        r * one_pair::weight_for(r)
    }

    #[inline]
    fn bridge_objective(Correlation(r): Correlation) -> f64 {
        one_less_square(r).ln()
    }

    fn faint(Correlation(r): Correlation) -> Correlation {
        Correlation(r.min(FAINT_CORRELATION))
    }

    #[inline]
    fn gluing_factor(c_ii: f64) -> f64 {
        c_ii.sqrt()
    }

    #[inline(always)]
    fn vertex_gradient(c_ii: f64) -> f64 {
        1.0 - c_ii
    }

    /// There c_ij >= 0, so the spread is at most 1.
    #[inline]
    fn worst_violation(Correlation(r): Correlation, _: usize) -> f64 {
        r / (1.0 - r)
    }

    const VERTEX_TRACE_SLOPE: f64 = 1.0;

    #[inline(always)]
    fn coupling(Correlation(r): Correlation) -> f64 {
        (COUPLING_SLOPE * r).min(1.0)
    }

    #[inline]
    fn edge_trace_slope(pair: Correlation) -> f64 {
        2.0 * Self::vertex_drop_per_weight(pair)
    }

    /// The derivative in Laplacian coordinates, less the part of the diagonal that is not coupled.
    #[inline(always)]
    fn edge_gradient(pair: Correlation, coupling: f64, violation: f64, c: PairCovariance) -> f64 {
        -2.0 * Self::spread(pair) * violation - (1.0 - coupling) * (2.0 - c.ii - c.jj)
    }

    /// At an optimum L C = I gives l_ii = 1 + the sum of w_e r_e.
    #[inline]
    fn vertex_drop_per_weight(pair @ Correlation(r): Correlation) -> f64 {
        Self::coupling(pair) - r
    }

    #[inline(always)]
    fn curvature_correction(pair @ Correlation(r): Correlation) -> f64 {
        let coupling = Self::coupling(pair);
        if coupling >= 1.0 {
            // In Laplacian coordinates the second derivative is the resistance squared.
            return 1.0;
        }
        let curvature = 2.0 * (coupling - r).powi(2) + 2.0 * (1.0 - coupling * r).powi(2);
        2.0 * (1.0 - r) / curvature.sqrt()
    }
}
