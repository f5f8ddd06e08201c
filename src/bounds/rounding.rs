//! What every bound gives away to rounding.

use crate::weights::Fit;

/// A few units in the last place for the statistics, and as many for the factorisation.
const ULPS: f64 = 8.0;

/// How far rounding can have moved a fit's objective, or a bound near it. An error of eps in each
/// entry of K moves tr(K L) by up to eps times twice the trace of L.
pub(super) fn allowance(fit: &Fit) -> f64 {
    let trace: f64 = fit.diagonal.iter().sum();
    ULPS * f64::EPSILON * (trace + fit.objective.abs())
}
