//! Graphs and similarities on the nearest neighbours of points.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Doubles, copy};
use crate::settings::under_limits;
use crate::similarity::Similarity;
use crate::weighted_graph::WeightedGraph;
use crate::words::weighting_for;

/// The number of neighbours, the Gaussian's width, and whether to join the components.
type Search = (usize, Option<f64>, bool);

#[pyfunction]
pub fn knn_graph(
    points: Doubles,
    dimensions: usize,
    search: Search,
    weighting: &Bound<'_, PyAny>,
    limits: &Bound<'_, PyDict>,
) -> PyResult<WeightedGraph> {
    let (k, sigma, connect) = search;
    let weighting = weighting_for(weighting, sigma)?;
    let points = copy(limits.py(), &points)?;
    under_limits(limits, |options| {
        lapfit::knn_graph(&points, dimensions, k, weighting, connect, options)
    })
    .map(WeightedGraph::from)
}

#[pyfunction]
pub fn knn_similarity(
    points: Doubles,
    dimensions: usize,
    search: Search,
    limits: &Bound<'_, PyDict>,
) -> PyResult<Similarity> {
    let (k, sigma, connect) = search;
    let points = copy(limits.py(), &points)?;
    under_limits(limits, |options| {
        lapfit::knn_similarity(&points, dimensions, k, sigma, connect, options)
    })
    .map(Similarity)
}
