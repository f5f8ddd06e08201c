//! The graph on the caller's scale, its metrics and its spectrum.

pub(crate) mod evaluate;
pub(crate) mod fourier;
pub(crate) mod graph;
mod warm_start;
