//! The problem on two vertices, which has a closed form.
//!
//! With every other vertex eliminated, a pair has a 2 x 2 precision matrix P, the inverse of its
//! block of C. Minus its entry off the diagonal is the pair's own weight plus an *indirect* weight,
//! that of all the other paths between the two.

use crate::model::class::PairChange;
use crate::model::optimality::PairCovariance;

/// A pair whose spread is less than this share above its target has nothing to gain: the fits that
/// rank pairs are no more accurate.
const LEAST_EXCESS: f64 = 1e-4;

/// 1 - c^2, with all its digits where c is near 1.
#[inline(always)]
pub(super) fn one_less_square(c: f64) -> f64 {
    (1.0 - c) * (1.0 + c)
}

/// The weight that gives two vertices of unit variance the correlation c.
#[inline(always)]
pub(super) fn weight_for(c: f64) -> f64 {
    c / one_less_square(c)
}

/// The inverse of [`weight_for`].
#[inline(always)]
fn correlation_for(weight: f64) -> f64 {
    2.0 * weight / (1.0 + (1.0 + 4.0 * weight * weight).sqrt())
}

/// How much lower the objective is with the pair's correlation at its target r than at c.
#[inline]
fn divergence(r: f64, c: f64) -> f64 {
    let log_det_change = ((r - c) * (r + c) / one_less_square(r)).ln_1p();
    let trace_change = 2.0 * c * (c - r) / one_less_square(c);
    log_det_change + trace_change
}

#[inline]
pub(super) fn loss(r: f64, weight: f64) -> f64 {
    let indirect = (weight_for(r) - weight).max(0.0);
    divergence(r, correlation_for(indirect))
}

#[inline]
pub(super) fn gain(r: f64, c: f64) -> Option<f64> {
    (r - c > LEAST_EXCESS * (1.0 - r)).then(|| divergence(r, c.max(0.0)))
}

/// To second order the divergence is (r - c)^2 (1 + r^2) / (1 - r^2)^2.
#[inline(always)]
pub(super) fn root_gain(r: f64, spread: f64) -> f64 {
    /// 1 + 0.4 r^2 is within 2 % of sqrt(1 + r^2) on [0, 1].
    const ROOT_SLOPE: f64 = 0.4;
    (spread - (1.0 - r)) * (1.0 + ROOT_SLOPE * r * r) / one_less_square(r)
}

/// Gives both vertices unit variance, and the pair the correlation r if that takes a positive
/// weight, or else the correlation that the indirect weight leaves it.
#[inline(always)]
pub(super) fn best_change(
    r: f64,
    c: PairCovariance,
    weight: f64,
    may_be_edge: bool,
) -> Option<PairChange> {
    let det = c.ii * c.jj - c.ij * c.ij;
    if !(det > 0.0 && c.ii > 0.0) {
        return None;
    }
    // P is [[p_ii, -p], [-p, p_jj]].
    let p_ii = c.jj / det;
    let p_jj = c.ii / det;
    let p = c.ij / det;
    let indirect = (p - weight).max(0.0);

    let is_edge = may_be_edge && indirect * (1.0 - r) * (1.0 + r) < r;
    let correlation = if is_edge {
        r
    } else {
        correlation_for(indirect)
    };
    let new_det = one_less_square(correlation);
    let new_p = correlation / new_det;

    // L changes as P does.
    let d_ii = 1.0 / new_det - p_ii;
    let d_jj = 1.0 / new_det - p_jj;
    let d_ij = p - new_p;

    // M = P E P, where E is the change of the block of C. T is P E.
    let e_ii = 1.0 - c.ii;
    let e_jj = 1.0 - c.jj;
    let e_ij = correlation - c.ij;
    let t_ii = p_ii * e_ii - p * e_ij;
    let t_ij = p_ii * e_ij - p * e_jj;
    let t_ji = p_jj * e_ij - p * e_ii;
    let t_jj = p_jj * e_jj - p * e_ij;

    Some(PairChange {
        weight: if is_edge {
            (new_p - indirect).max(0.0)
        } else {
            0.0
        },
        objective: (new_det / det).ln() + d_ii + d_jj + 2.0 * r * d_ij,
        laplacian: [d_ii, d_ij, d_jj],
        inverse: [
            t_ii * p_ii - t_ij * p,
            t_ij * p_jj - t_ii * p,
            t_jj * p_jj - t_ji * p,
        ],
    })
}
