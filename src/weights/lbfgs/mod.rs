//! Projected L-BFGS, for the primal and for the dual.
//!
//! Each of them keeps its own point, bounds and preconditioner. They share the `curvature` that gives a
//! direction, from a `history` of steps, and the `line_search` along its projection.

mod curvature;
mod history;
mod line_search;

pub(super) use curvature::Curvature;
pub(super) use history::{History, NO_ORIGIN};
pub(super) use line_search::{Trials, search_line};
