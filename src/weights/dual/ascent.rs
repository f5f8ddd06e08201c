//! What the two ways up the dual have in common.

use crate::graph::{Pair, Weight};
use crate::support::error::Result;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the dual problem";

/// A Laplacian near the inverse of the dual's point. It need not be positive definite.
pub(super) struct Estimate {
    /// Sorted, and all positive.
    pub weights: Vec<Pair<Weight>>,
    /// The row sums. They fix the variance of a common factor, which is far more sensitive to them than
    /// to the weights.
    pub loops: Vec<f64>,
}

/// How a step ended.
pub(super) enum Advance {
    /// With about this residual left.
    Error(f64),
    /// The run or rounding has stopped the ascent.
    Halted,
    /// The vertices have too many edges for sweeps.
    TooDense,
}

pub(super) trait Ascent {
    fn advance(&mut self, run: Run<'_>) -> Result<Advance>;
    fn estimate(&self) -> Result<Estimate>;
    /// So far, in the cost model's nanoseconds.
    fn work(&self) -> f64;
}
