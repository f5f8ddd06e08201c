//! Removing white noise of variance v: the mean of x given y = x + noise solves (I + v L) x = y.

use super::checks::check_finite;
use crate::input::{Options, check_signals};
use crate::linalg::factor::first_singular_vertex;
use crate::linalg::iterative::LinearSystem;
use crate::output::WeightedGraph;
use crate::support::error::{At, Result, ensure, error};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The key under which a graph remembers the system, with its factor if it has one.
#[derive(PartialEq)]
struct NoiseVariance(f64);

/// The best estimate of signals that lie one after another, under white noise of this variance.
///
/// Signals are centred first, except in the combinatorial class. Of the options, only the threads and the limits
/// count, and a call that is stopped fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
pub fn denoise(
    graph: &impl AsRef<WeightedGraph>,
    signals: &[f64],
    variance: f64,
    options: &Options,
) -> Result<Vec<f64>> {
    let graph = graph.as_ref();
    ensure!(
        variance.is_finite() && variance >= 0.0,
        Argument,
        "the noise variance is {variance:?}; use a finite value of 0 or more"
    );
    check_signals(signals, graph.vertex_count(), "signal")?;
    let mut values = memory::collect(signals.iter().copied(), "the signals")?;
    with_run(&options.run, |run| {
        let system = graph
            .memo
            .recall(NoiseVariance(variance), |_| system_of(graph, variance, run))?;
        system.value.solve(&mut values, run)
    })?;
    check_finite(&values, graph.vertex_count())?;
    Ok(values)
}

fn system_of(graph: &WeightedGraph, variance: f64, run: Run<'_>) -> Result<LinearSystem> {
    let mut matrix = graph.matrix()?;
    matrix.scale(variance);
    matrix.shift(1.0);
    match LinearSystem::new(&matrix, run)? {
        Some(system) => Ok(system),
        None => Err(error!(
            Data,
            "the noise variance {variance:?} times the weights near vertex {} leaves the signal no digits; lower it",
            At(first_singular_vertex(&matrix, run)?)
        )),
    }
}
