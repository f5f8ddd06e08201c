//! What one edge is worth, from the 2 x 2 block of the inverse at its ends alone.

/// The correlation c of a pair with unit variances whose precision has the off-diagonal -p.
/// It inverts p = c / (1 - c^2).
#[inline(always)]
pub(super) fn correlation_of(p: f64) -> f64 {
    2.0 * p / (1.0 + (1.0 + 4.0 * p * p).sqrt())
}

/// How much lower the objective is with the pair's correlation at its target r than at c.
#[inline]
pub(super) fn divergence(r: f64, c: f64) -> f64 {
    let (slack, target_slack) = ((1.0 - c) * (1.0 + c), (1.0 - r) * (1.0 + r));
    ((r - c) * (r + c) / target_slack).ln_1p() + 2.0 * c * (c - r) / slack
}

/// What the objective rises by if a fitted edge goes and only its own two vertices adapt.
#[inline]
pub(super) fn loss(r: f64, weight: f64) -> f64 {
    divergence(
        r,
        correlation_of((crate::weights::closed_form::weight(r) - weight).max(0.0)),
    )
}

/// Ranks pairs as their gain does, with no logarithm: its square is about the gain, and it is negative if
/// the pair does not want to be an edge. `spread` is half the variance of x_i - x_j.
#[inline(always)]
pub(super) fn urge(r: f64, spread: f64) -> f64 {
    (spread - (1.0 - r)) * (1.0 + 0.4 * r * r) / ((1.0 - r) * (1.0 + r))
}
