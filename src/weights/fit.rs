//! What is asked of a fit, and what it gives.

use super::strategy::Strategies;
use crate::graph::{Pair, Weight};
use crate::support::run::Stop;

/// The noise of an objective at each vertex is taken as at least this, so that the rounding of a well-conditioned
/// problem does not count as a gain; and as at most this, so that a coarse fit does not hide one.
const LEAST_NOISE: f64 = 1e-12;
const MOST_NOISE: f64 = 1e-9;
/// An estimate counts as lower than another only by so many standard errors, or the luckiest of many would win.
const STANDARD_ERRORS: f64 = 2.0;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// The residual to reach.
    pub tolerance: f64,
    /// For each block.
    pub max_iterations: usize,
    /// Sorted weights to start from, on any pairs. It may be empty.
    pub start: &'a [Pair<Weight>],
    /// Whether the fit only serves to compare or to start others, so that negligible weights may stay.
    pub is_interim: bool,
}

/// A Laplacian on the model's scale.
#[derive(Clone)]
pub(crate) struct Fit {
    /// Sorted, and all positive.
    pub weights: Vec<Pair<Weight>>,
    pub diagonal: Vec<f64>,
    /// The row sums, in the dominant class; else empty.
    pub loops: Vec<f64>,
    pub objective: f64,
    /// Of the objective, where the quick solver had to estimate that; else 0.
    pub standard_error: f64,
    pub residual: f64,
    pub stop: Stop,
    pub iterations: usize,
    /// A model's estimate of the nanoseconds spent. It does not depend on the machine.
    pub work: f64,
    /// On any of its blocks.
    pub ran: Strategies,
    pub evidence: Evidence,
}

impl Fit {
    /// Whether its objective is below another's by more than the solver's noise. An objective errs by about
    /// the square of its residual at each vertex.
    pub fn beats(&self, other: &Self) -> bool {
        let noise_per_vertex = self
            .residual
            .max(other.residual)
            .powi(2)
            .clamp(LEAST_NOISE, MOST_NOISE);
        let sampling_noise = STANDARD_ERRORS * self.standard_error.hypot(other.standard_error);
        self.objective
            < other.objective - noise_per_vertex * self.diagonal.len() as f64 - sampling_noise
    }

    /// What its lists hold.
    pub fn bytes(&self) -> usize {
        size_of::<Pair<Weight>>() * self.weights.capacity()
            + size_of::<f64>() * (self.diagonal.len() + self.loops.len())
    }
}

/// What the fit saw of its topology, from which `bounds` proves how low any fit on it can go.
#[derive(Clone)]
pub(crate) struct Evidence {
    /// The objective of the optimum on the topology's bridges alone.
    pub bridges_objective: f64,
    /// How far rounding can have moved the objectives of the other blocks.
    pub noise: f64,
    /// One for each of the other blocks.
    pub blocks: Vec<BlockEvidence>,
}

impl Evidence {
    /// That of the quick solver, which proves nothing of its topology.
    pub const NONE: Self = Self {
        bridges_objective: f64::NEG_INFINITY,
        noise: 0.0,
        blocks: Vec::new(),
    };

    pub fn is_none(&self) -> bool {
        self.bridges_objective == f64::NEG_INFINITY
    }
}

#[derive(Clone)]
pub(crate) struct BlockEvidence {
    pub vertex_count: usize,
    /// The sum of the logarithms of the spreads on the block's best spanning tree.
    pub tree_log_spread: f64,
    pub checks: Vec<OptimalityCheck>,
}

/// A point at which the optimality conditions were checked on every pair of a block.
#[derive(Clone, Copy)]
pub(crate) struct OptimalityCheck {
    pub residual: f64,
    /// Of L.
    pub log_det: f64,
    /// The sum of log c_ii.
    pub log_variances: f64,
    /// How far rounding can have moved the objective there.
    pub noise: f64,
}

impl OptimalityCheck {
    /// A check with a larger residual proves too little to be worth keeping.
    pub(super) const LARGEST_USEFUL_RESIDUAL: f64 = 0.1;
}
