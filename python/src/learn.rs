//! The calls that learn graphs.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, Bytes, indices};
use crate::errors::exception;
use crate::graph::{Graph, figures_of};
use crate::settings::Settings;
use crate::similarity::Similarity;
use crate::weighted_graph::WeightedGraph;
use crate::words::{STOPS, word_for};

/// A graph or an exception for each problem.
fn graphs_or_exceptions(
    py: Python<'_>,
    outcomes: Vec<lapfit::Result<lapfit::Graph>>,
) -> PyResult<Vec<Py<PyAny>>> {
    let as_object = |outcome| match outcome {
        Ok(graph) => Py::new(py, Graph(graph)).map(Py::into_any),
        Err(error) => Ok(exception(&error).into_value(py).into_any()),
    };
    outcomes.into_iter().map(as_object).collect()
}

#[pyfunction]
pub fn learn_one(s: &Similarity, given: &Bound<'_, PyDict>) -> PyResult<Graph> {
    let settings = Settings::read(s.0.vertex_count(), given)?;
    settings
        .run(given.py(), |family, options| {
            lapfit::learn(&s.0, family, options)
        })
        .map(Graph)
}

#[pyfunction]
pub fn learn_select(
    s: &Similarity,
    given: &Bound<'_, PyDict>,
    samples: f64,
    gamma: f64,
) -> PyResult<Graph> {
    let settings = Settings::read(s.0.vertex_count(), given)?;
    settings
        .run(given.py(), |family, options| {
            lapfit::learn_select(&s.0, family, options, samples, gamma)
        })
        .map(Graph)
}

#[pyfunction]
pub fn approximate(graph: &WeightedGraph, given: &Bound<'_, PyDict>) -> PyResult<Graph> {
    let graph = graph.graph();
    Settings::read(graph.vertex_count(), given)?
        .run(given.py(), |family, options| {
            lapfit::approximate(graph, family, options)
        })
        .map(Graph)
}

/// `n` is the size that any matrix among the settings has.
#[pyfunction]
pub fn learn_batch(
    n: usize,
    batch: Vec<Py<Similarity>>,
    given: &Bound<'_, PyDict>,
) -> PyResult<Vec<Py<PyAny>>> {
    let batch: Vec<_> = batch.iter().map(|s| &s.get().0).collect();
    let outcomes = Settings::read(n, given)?.run(given.py(), |family, options| {
        lapfit::learn_batch(&batch, family, options)
    })?;
    graphs_or_exceptions(given.py(), outcomes)
}

#[pyfunction]
pub fn learn_path(
    s: &Similarity,
    given: &Bound<'_, PyDict>,
    penalties: Vec<f64>,
) -> PyResult<Vec<Py<PyAny>>> {
    let settings = Settings::read(s.0.vertex_count(), given)?;
    let outcomes = settings.run(given.py(), |family, options| {
        lapfit::learn_path(&s.0, family, options, &penalties)
    })?;
    graphs_or_exceptions(given.py(), outcomes)
}

/// The pairs, the components, the parts, the diagnostics and the stop.
type Topology<'py> = (
    Bytes<'py>,
    Bytes<'py>,
    Option<Bytes<'py>>,
    [f64; 5],
    &'static str,
);

#[pyfunction]
pub fn infer_topology<'py>(s: &Similarity, given: &Bound<'py, PyDict>) -> PyResult<Topology<'py>> {
    let (py, settings) = (given.py(), Settings::read(s.0.vertex_count(), given)?);
    let topology = settings.run(py, |family, options| {
        lapfit::infer_topology(&s.0, family, options)
    })?;
    Ok((
        arrays::pairs(py, topology.pairs().iter().copied())?,
        indices(py, topology.components())?,
        topology
            .parts()
            .map(|parts| indices(py, parts))
            .transpose()?,
        figures_of(topology.diagnostics()),
        word_for(topology.stop(), STOPS),
    ))
}
