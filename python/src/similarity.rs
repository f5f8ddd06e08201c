//! Similarities, and the accumulator of samples.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Bytes, Doubles, Indices, borrow, borrow_optional, doubles, indices};
use crate::errors::OrRaise;
use crate::settings::Settings;
use crate::words::kind_for;

/// The number of samples, the stride between vertices, and that between samples.
type Layout = (usize, usize, usize);

#[pyclass(frozen)]
pub struct Similarity(pub lapfit::Similarity);

#[pymethods]
impl Similarity {
    #[staticmethod]
    fn dense(py: Python<'_>, n: usize, s: Doubles) -> PyResult<Self> {
        lapfit::Similarity::from_dense(n, borrow(py, &s)?, n)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn sparse(py: Python<'_>, n: usize, i: Indices, j: Indices, values: Doubles) -> PyResult<Self> {
        lapfit::Similarity::from_triplets(n, borrow(py, &i)?, borrow(py, &j)?, borrow(py, &values)?)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn from_samples(
        n: usize,
        x: Doubles,
        layout: Layout,
        kind: &Bound<'_, PyAny>,
        sigma: Option<f64>,
    ) -> PyResult<Self> {
        let (samples, across, along) = layout;
        let (py, kind) = (kind.py(), kind_for(kind, sigma)?);
        lapfit::Similarity::from_samples(n, samples, borrow(py, &x)?, across, along, kind)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn from_incomplete_samples(
        n: usize,
        x: Doubles,
        layout: Layout,
        kind: &Bound<'_, PyAny>,
        sigma: Option<f64>,
        weights: Option<Doubles>,
        min_overlap: Option<f64>,
    ) -> PyResult<Self> {
        let (samples, across, along) = layout;
        let (py, kind) = (kind.py(), kind_for(kind, sigma)?);
        let (x, weights) = (borrow(py, &x)?, borrow_optional(py, &weights)?);
        lapfit::Similarity::from_incomplete_samples_with_overlap(
            n,
            samples,
            x,
            across,
            along,
            weights,
            kind,
            min_overlap,
        )
        .map(Self)
        .or_raise()
    }

    #[getter]
    fn n(&self) -> usize {
        self.0.vertex_count()
    }

    fn to_dense<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        doubles(py, &self.0.to_dense().or_raise()?)
    }

    /// The rows, the columns and the values of the entries on and above the diagonal.
    fn triplets<'py>(&self, py: Python<'py>) -> PyResult<(Bytes<'py>, Bytes<'py>, Bytes<'py>)> {
        let (i, j, values) = self.0.triplets().or_raise()?;
        Ok((indices(py, &i)?, indices(py, &j)?, doubles(py, &values)?))
    }
}

/// The signs, and the flipped similarity.
#[pyfunction]
pub fn polarize(
    s: &Similarity,
    for_tree: bool,
    given: &Bound<'_, PyDict>,
) -> PyResult<(Vec<i8>, Similarity)> {
    let settings = Settings::read(s.0.vertex_count(), given)?;
    let polarized = settings.run(given.py(), |_, options| {
        lapfit::polarize(&s.0, for_tree, options)
    })?;
    Ok((polarized.signs, Similarity(polarized.similarity)))
}

#[pyclass]
pub struct Accumulator(lapfit::Accumulator);

#[pymethods]
impl Accumulator {
    #[new]
    fn new(n: usize) -> PyResult<Self> {
        lapfit::Accumulator::new(n).map(Self).or_raise()
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, state: Doubles) -> PyResult<Self> {
        lapfit::Accumulator::import(borrow(py, &state)?)
            .map(Self)
            .or_raise()
    }

    #[getter]
    fn n(&self) -> usize {
        self.0.vertex_count()
    }

    #[getter]
    fn sample_count(&self) -> u64 {
        self.0.sample_count()
    }

    fn add(&mut self, py: Python<'_>, x: Doubles, layout: Layout) -> PyResult<()> {
        let (samples, across, along) = layout;
        self.0
            .add(samples, borrow(py, &x)?, across, along)
            .or_raise()
    }

    fn merge(&mut self, other: &Self) -> PyResult<()> {
        self.0.merge(&other.0).or_raise()
    }

    fn similarity(&self, kind: &Bound<'_, PyAny>, sigma: Option<f64>) -> PyResult<Similarity> {
        self.0
            .similarity(kind_for(kind, sigma)?)
            .map(Similarity)
            .or_raise()
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        doubles(py, &self.0.export().or_raise()?)
    }
}
