//! The curve behind a choice of sparsity.

use std::collections::BTreeMap;

use super::graph::Graph;
use crate::input::Criterion;

/// The best member that [`learn_select`](crate::learn_select) found with one number of edges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Loops do not count.
    pub edges: usize,
    /// -log det L + tr(K L).
    pub objective: f64,
    /// Its extended BIC.
    pub criterion: f64,
}

impl Graph {
    /// The numbers of edges that [`learn_select`](crate::learn_select) tried, ascending. This graph is
    /// the point with the least criterion. The curve of a graph from any other call is empty.
    pub fn curve(&self) -> &[CurvePoint] {
        &self.curve
    }

    /// From the objectives on the model's scale, which are `offset` below the caller's.
    pub(crate) fn set_curve(
        &mut self,
        objectives: BTreeMap<usize, f64>,
        offset: f64,
        criterion: Criterion,
    ) {
        let point = |(edges, objective): (usize, f64)| CurvePoint {
            edges,
            objective: objective + offset,
            criterion: criterion.of(objective + offset, edges),
        };
        self.curve = objectives.into_iter().map(point).collect();
    }
}
