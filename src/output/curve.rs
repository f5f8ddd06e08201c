//! The curve behind a choice of sparsity.

use std::collections::BTreeMap;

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

/// From the objectives on the model's scale, which are `offset` below the caller's.
pub(crate) fn curve_of(
    objectives: BTreeMap<usize, f64>,
    offset: f64,
    criterion: Criterion,
) -> Vec<CurvePoint> {
    let point = |(edges, objective): (usize, f64)| CurvePoint {
        edges,
        objective: objective + offset,
        criterion: criterion.of(objective + offset, edges),
    };
    objectives.into_iter().map(point).collect()
}
