//! What the solver is given.

use super::blocks::Block;
use super::fit::Request;
use crate::model::Solvable;

/// A block to solve, and on what terms.
pub(super) struct Task<'a, C: Solvable> {
    pub block: &'a Block<'a, C>,
    pub request: Request<'a>,
    /// Whether it shares a vertex with another block, and can be glued only once it is rescaled.
    pub needs_rescaling: bool,
    /// Whether to find the exact residual even if the run is interrupted.
    pub is_always_checked: bool,
    /// Takes the change in the objective since the last report, and the residual. Says whether to
    /// stop.
    pub report: &'a dyn Fn(f64, f64) -> bool,
}
