//! The optimum on a forest, where every edge is a bridge.

use super::fit::{Evidence, Fit};
use super::strategy::Strategies;
use crate::graph::Weight;
use crate::model::{Candidate, Solvable};
use crate::support::run::Stop;

/// The optimum on a forest. Its weights are in the forest's order.
pub(super) fn fit<C: Solvable>(n: usize, forest: &[Candidate<C>]) -> Fit {
    let objective = C::LONE_OBJECTIVE * n as f64;
    let mut fit = Fit {
        weights: Vec::with_capacity(forest.len()),
        diagonal: vec![C::LONE_DIAGONAL; n],
        loops: Vec::new(),
        objective,
        standard_error: 0.0,
        residual: 0.0,
        stop: Stop::Converged,
        iterations: 0,
        work: 0.0,
        ran: Strategies::default(),
        evidence: Evidence {
            bridges_objective: objective,
            noise: 0.0,
            blocks: Vec::new(),
        },
    };
    for bridge in forest {
        add_bridge::<C>(&mut fit, bridge);
    }
    fit.evidence.bridges_objective = fit.objective;
    fit
}

/// Joins two components of a fit by an edge with its optimal weight.
pub(super) fn add_bridge<C: Solvable>(fit: &mut Fit, bridge: &Candidate<C>) {
    fit.weights
        .push(bridge.with(Weight(C::bridge_weight(bridge.value))));
    for v in bridge.vertices() {
        fit.diagonal[v] += C::bridge_diagonal(bridge.value);
    }
    fit.objective += C::bridge_objective(bridge.value);
}

/// The objective of the optimum on a forest.
pub(super) fn forest_objective<C: Solvable>(n: usize, forest: &[Candidate<C>]) -> f64 {
    let bridges: f64 = forest
        .iter()
        .map(|edge| C::bridge_objective(edge.value))
        .sum();
    C::LONE_OBJECTIVE * n as f64 + bridges
}
