//! The bound for all graphs on a block's pairs, from a point that nearly meets the optimality
//! conditions there.
//!
//! Proof. Let the residual be e, let P be C scaled to a unit diagonal, and let t = 2e. Then
//! (1 - t) (1 - p_ij) <= 1 - r_ij on every pair, so Z = (1 - t) P + t 11' has a unit diagonal and
//! z_ij >= r_ij. So n + log det Z is a dual value; and log det Z >= n log(1 - t) + log det P.
//!
//! In a grounded block no resistance is above (1 + e) d, so C / (1 + e) gives a dual value.

use crate::weights::OptimalityCheck;

pub(super) fn bound(n: usize, check: &OptimalityCheck) -> f64 {
    let log_shrinkage = (-2.0 * check.residual).ln_1p();
    n as f64 * (1.0 + log_shrinkage) - check.log_det - check.log_variances
}

/// `rank` is one less than the block's vertices.
pub(super) fn grounded_bound(rank: usize, check: &OptimalityCheck) -> f64 {
    // Rounding may have hidden as much in each resistance as it has in the objective.
    let excess = check.residual + check.noise;
    rank as f64 * (1.0 - excess.ln_1p()) - check.log_det - check.noise
}
