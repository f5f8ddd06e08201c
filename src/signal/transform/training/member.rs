//! Fitting one member of a set to its cluster of blocks.

use super::fitter::{Fitter, Reach};
use super::moments::Sample;
use super::polish::{RateModel, Rated};
use super::shrinkage::shrink;
use crate::signal::transform::definition::{Axis, Form, Graphs, Transform};
use crate::signal::transform::graph_basis::GraphBasis;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The floor of the rate model, in squared quantiser steps. From 0.04 to 0.25 did about as well.
const RATE_FLOOR: f64 = 0.1;
/// Polishing steps in each round, for a path or a small graph. Twice as many gained nothing.
const STEPS_IN_A_ROUND: usize = 10;
/// Graphs of more pixels than this are polished in the last round alone. Polishing in every round
/// saved 0.4 points of BD-rate at 4 x 4, and none at 8 x 8.
const SMALL_GRAPH: usize = 32;
/// Polishing steps for a graph in the last round. Twice as many gained nothing.
const LAST_STEPS: usize = 25;
/// A step solves an eigenproblem, so steps times n^3 stay under this: a few seconds.
const MAX_POLISHING_WORK: u64 = 1 << 32;

pub(super) struct MemberFit<'a> {
    pub fitter: &'a Fitter<'a>,
    pub cluster: Sample<'a>,
    /// The quantiser's.
    pub step: f64,
    pub is_last_round: bool,
    pub run: Run<'a>,
}

impl MemberFit<'_> {
    /// The transform, in falling variance. It is of no use if the run is interrupted.
    pub fn transform(&self) -> Result<Transform> {
        let _memory = self.fitter.reserve(self.run)?;
        match self.fitter.form {
            Form::Separable => self.separable(),
            Form::Graph => self.graph(),
        }
    }

    fn graph(&self) -> Result<Transform> {
        let mut moment = self.cluster.moment(self.run)?;
        self.steady(&mut moment, self.cluster.blocks.height());
        let mut penalised = memory::collect(moment.iter().copied(), "a second moment")?;
        self.fitter.subtract_penalty(&mut penalised, None);
        let graph = self.fitter.graph(&penalised, Reach::Neighbours, self.run)?;

        let rated = self.polish(graph, &moment, self.graph_steps())?;
        Ok(Transform::new(Graphs::one(rated.graph)).by_variance(&rated.variances))
    }

    fn graph_steps(&self) -> usize {
        let n = self.cluster.blocks.size();
        if self.is_last_round {
            LAST_STEPS.min((MAX_POLISHING_WORK / (n as u64).pow(3)) as usize)
        } else if n <= SMALL_GRAPH {
            STEPS_IN_A_ROUND
        } else {
            0
        }
    }

    /// Starts from the most likely paths, and polishes each for the lines that the other leaves.
    fn separable(&self) -> Result<Transform> {
        let across = self.likeliest_path(Axis::Across)?;
        let down = self.likeliest_path(Axis::Down)?;
        let across = self.polish_factor(Axis::Across, across, &down)?.graph;
        let Rated {
            graph: down,
            variances,
            ..
        } = self.polish_factor(Axis::Down, down, &across)?;
        Ok(Transform::new(Graphs::product(across, down)).by_variance(&variances))
    }

    fn likeliest_path(&self, axis: Axis) -> Result<GraphBasis> {
        let mut marginal = self.cluster.marginal(axis, self.run)?;
        self.steady(&mut marginal, self.cluster.length(axis));
        self.fitter.subtract_penalty(&mut marginal, Some(axis));
        self.fitter.path(&marginal, self.run)
    }

    fn polish_factor(&self, axis: Axis, factor: GraphBasis, other: &GraphBasis) -> Result<Rated> {
        let length = factor.size();
        let mut moments = self.cluster.line_moments(axis, Some(other), self.run)?;
        for moment in moments.chunks_exact_mut(length * length) {
            self.steady(moment, length);
        }
        self.polish(factor, &moments, STEPS_IN_A_ROUND)
    }

    fn steady(&self, moment: &mut [f64], height: usize) {
        self.fitter.add_noise(moment);
        shrink(moment, height, self.cluster.effective_count());
    }

    fn polish(&self, graph: GraphBasis, moments: &[f64], steps: usize) -> Result<Rated> {
        let model = RateModel {
            moments,
            floor: RATE_FLOOR * self.step * self.step,
            class: self.fitter.class(),
        };
        // Polishing would undo a penalty.
        let steps = if self.fitter.has_penalty() { 0 } else { steps };
        model.polish(graph, steps, self.run)
    }
}
