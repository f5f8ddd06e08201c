//! The inverse and the log determinant of a graph's Laplacian: from a factor, or for the quick solver, from random
//! signals where that would fill in.

use crate::graph::Pair;
use crate::input::Options;
use crate::linalg::factor::{Factor, Link, MMatrix, SelectedInverse};
use crate::linalg::iterative::{
    EstimatedInverse, estimated_inverse, estimated_trace, factor_would_fill,
};
use crate::output::WeightedGraph;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, Stop};

pub(super) const WHAT: &str = "the model of the graph";
/// With so many, the noise of the model costs a member about the quick solver's own gap, or several times that where
/// one smooth mode holds most of the variance.
const SIGNALS: usize = 256;
/// A run that has been stopped still gives a member, for which it needs a model. It takes a rough one.
const SIGNALS_IN_HASTE: usize = 16;

/// A floating component counts with the determinant that is left when one vertex is taken out.
#[derive(Clone, Copy)]
pub(super) struct LogDet {
    pub value: f64,
    /// 0 if it comes from a factor.
    pub standard_error: f64,
}

/// A Laplacian with its floating components grounded.
pub(super) struct Grounded {
    pub matrix: MMatrix,
    /// What the loops that ground it add to its log determinant.
    log_of_loops: f64,
}

impl Grounded {
    /// With `further` pairs in its pattern.
    pub fn new(graph: &WeightedGraph, further: &[Pair]) -> Result<Self> {
        let (mut matrix, log_of_loops) = graph.grounded_matrix()?;
        if !further.is_empty() {
            let mut links = memory::with_capacity(matrix.links.len() + further.len(), WHAT)?;
            links.append(&mut matrix.links);
            links.extend(
                further
                    .iter()
                    .map(|&Pair { i, j, .. }| Link { i, j, weight: 0.0 }),
            );
            // Of a pair that is an edge too, the edge comes first, and stays.
            links.sort_unstable_by_key(|link| (link.i, link.j, link.weight == 0.0));
            links.dedup_by_key(|link| (link.i, link.j));
            matrix.links = links;
        }
        Ok(Self {
            matrix,
            log_of_loops,
        })
    }

    /// The inverse on its pattern, and the log determinant.
    pub fn inverse(&self, options: &Options, run: Run<'_>) -> Result<(SelectedInverse, LogDet)> {
        if let Some(estimate) = self.estimate(options, run)? {
            return Ok(estimate);
        }
        let (mut factor, log_det) = self.factor(run)?;
        Ok((
            factor.selected_inverse(&self.matrix, run.uninterruptible())?,
            log_det,
        ))
    }

    pub fn log_det(&self, options: &Options, run: Run<'_>) -> Result<LogDet> {
        match self.estimate(options, run)? {
            Some((_, log_det)) => Ok(log_det),
            None => Ok(self.factor(run)?.1),
        }
    }

    /// tr(M C) for another graph's Laplacian M, with its standard error, from signals that no model has seen.
    pub fn fresh_trace(
        &self,
        other: &WeightedGraph,
        options: &Options,
        run: Run<'_>,
    ) -> Result<Option<(f64, f64)>> {
        let other = other.matrix()?;
        let seed = (!options.seed).wrapping_sub(1);
        with_signals(run, |signals, run| {
            estimated_trace(&other, &self.matrix, signals, seed, run)
        })
    }

    fn factor(&self, run: Run<'_>) -> Result<(Factor, LogDet)> {
        let factor = Factor::of_model(&self.matrix, |v| v, run.uninterruptible())?;
        let log_det = LogDet {
            value: factor.log_det - self.log_of_loops,
            standard_error: 0.0,
        };
        Ok((factor, log_det))
    }

    /// `None` where a factor is to serve.
    fn estimate(
        &self,
        options: &Options,
        run: Run<'_>,
    ) -> Result<Option<(SelectedInverse, LogDet)>> {
        if !options.is_quick() || !factor_would_fill(&self.matrix, run.uninterruptible())? {
            return Ok(None);
        }
        // The fit draws from the caller's own seed, and its noise is to be independent of the model's.
        let estimate = with_signals(run, |signals, run| {
            estimated_inverse(&self.matrix, signals, !options.seed, run)
        })?;
        Ok(estimate.map(|EstimatedInverse { inverse, log_det }| {
            if !log_det.has_converged {
                run.note_shortfall(Stop::InexactSolves);
            }
            let log_det = LogDet {
                value: log_det.value - self.log_of_loops,
                standard_error: log_det.standard_error,
            };
            (inverse, log_det)
        }))
    }
}

/// What an estimate gives from the usual signals; or from a few, if the run stops first.
fn with_signals<T>(
    run: Run<'_>,
    estimate: impl Fn(usize, Run<'_>) -> Result<Option<T>>,
) -> Result<Option<T>> {
    if !run.should_stop() {
        let outcome = estimate(SIGNALS, run)?;
        if outcome.is_some() || !run.is_interrupted() {
            return Ok(outcome);
        }
    }
    estimate(SIGNALS_IN_HASTE, run.uninterruptible())
}
