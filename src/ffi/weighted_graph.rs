//! The weighted graph handle.

use crate::WeightedGraph;

/// Positive edge weights and loops whose Laplacian L is positive semidefinite, with no fit attached.
/// Immutable; threads may share it.
pub struct lapfit_graph(pub(super) WeightedGraph);
