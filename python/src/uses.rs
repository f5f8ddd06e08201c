//! What a graph does for signals, which lie one after another.

use lapfit::Response;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Bytes, Doubles, copy, doubles, indices};
use crate::settings::{Pending, Settings, under_limits};
use crate::weighted_graph::WeightedGraph;

#[pyfunction]
pub fn interpolate<'py>(
    graph: &WeightedGraph,
    signals: Doubles,
    limits: &Bound<'py, PyDict>,
) -> PyResult<Bytes<'py>> {
    let signals = copy(limits.py(), &signals)?;
    let filled = under_limits(limits, |options| {
        lapfit::interpolate(graph.graph(), &signals, options)
    })?;
    doubles(limits.py(), &filled)
}

#[pyfunction]
pub fn interpolate_with_variances<'py>(
    graph: &WeightedGraph,
    signals: Doubles,
    limits: &Bound<'py, PyDict>,
) -> PyResult<(Bytes<'py>, Bytes<'py>)> {
    let py = limits.py();
    let signals = copy(py, &signals)?;
    let filled = under_limits(limits, |options| {
        lapfit::interpolate_with_variances(graph.graph(), &signals, options)
    })?;
    Ok((
        doubles(py, &filled.signals)?,
        doubles(py, &filled.variances)?,
    ))
}

#[pyfunction]
pub fn denoise<'py>(
    graph: &WeightedGraph,
    signals: Doubles,
    variance: f64,
    limits: &Bound<'py, PyDict>,
) -> PyResult<Bytes<'py>> {
    let signals = copy(limits.py(), &signals)?;
    let estimates = under_limits(limits, |options| {
        lapfit::denoise(graph.graph(), &signals, variance, options)
    })?;
    doubles(limits.py(), &estimates)
}

/// A function from the bytes of some frequencies to an array of as many gains.
struct PythonResponse {
    function: Py<PyAny>,
    pending: Pending,
}

impl Response for PythonResponse {
    fn gains(&mut self, frequencies: &[f64], gains: &mut [f64]) -> bool {
        self.pending.ask(|py| {
            let answer = self.function.bind(py).call1((doubles(py, frequencies)?,))?;
            answer.extract::<Doubles>()?.copy_to_slice(py, gains)?;
            Ok(true)
        })
    }
}

#[pyfunction]
pub fn filter<'py>(
    graph: &WeightedGraph,
    signals: Doubles,
    response: Py<PyAny>,
    tolerance: f64,
    limits: &Bound<'py, PyDict>,
) -> PyResult<Bytes<'py>> {
    let py = limits.py();
    let signals = copy(py, &signals)?;
    let settings = Settings::read(0, limits)?;
    let response = PythonResponse {
        function: response,
        pending: settings.pending.clone(),
    };
    let filtered = settings.run(py, |_, options| {
        lapfit::filter(graph.graph(), &signals, response, tolerance, options)
    })?;
    doubles(py, &filtered)
}

#[pyfunction]
pub fn choose_sensors<'py>(
    graph: &WeightedGraph,
    count: usize,
    limits: &Bound<'py, PyDict>,
) -> PyResult<Bytes<'py>> {
    let sensors = under_limits(limits, |options| {
        lapfit::choose_sensors(graph.graph(), count, options)
    })?;
    indices(limits.py(), &sensors)
}
