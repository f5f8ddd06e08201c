//! A graph with weights, whether it was learned or given.

use lapfit::Options;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{
    self, Bytes, Doubles, EdgesIn, EdgesOut, Indices, copy, doubles, indices, read_edges,
};
use crate::errors::OrRaise;
use crate::graph::{Graph, Spectrum, spectrum};
use crate::settings::under_limits;
use crate::words::{CLASSES, word_for};

enum Owner {
    Itself(lapfit::WeightedGraph),
    /// A result lends its graph, so nothing is copied and both remember the same factors.
    Result(Py<Graph>),
}

#[pyclass(frozen)]
pub struct WeightedGraph(Owner);

impl From<lapfit::WeightedGraph> for WeightedGraph {
    fn from(graph: lapfit::WeightedGraph) -> Self {
        Self(Owner::Itself(graph))
    }
}

impl WeightedGraph {
    pub fn graph(&self) -> &lapfit::WeightedGraph {
        match &self.0 {
            Owner::Itself(graph) => graph,
            Owner::Result(result) => result.get().0.weighted(),
        }
    }

    /// Without the interpreter's lock, as the check that L is semidefinite may take a factor.
    fn build(
        py: Python<'_>,
        make: impl FnOnce() -> lapfit::Result<lapfit::WeightedGraph> + Send,
    ) -> PyResult<Self> {
        py.detach(make).map(Self::from).or_raise()
    }
}

#[pymethods]
impl WeightedGraph {
    #[staticmethod]
    fn of_result(result: Py<Graph>) -> Self {
        Self(Owner::Result(result))
    }

    #[staticmethod]
    fn from_edges(
        py: Python<'_>,
        n: usize,
        edges: EdgesIn,
        loops: Option<Doubles>,
    ) -> PyResult<Self> {
        let edges = read_edges(py, &edges)?;
        let loops = arrays::copy_optional(py, &loops)?;
        Self::build(py, || {
            lapfit::WeightedGraph::from_edges(n, &edges, loops.as_deref())
        })
    }

    #[staticmethod]
    fn from_laplacian(py: Python<'_>, n: usize, entries: Doubles) -> PyResult<Self> {
        let entries = copy(py, &entries)?;
        Self::build(py, || lapfit::WeightedGraph::from_laplacian(n, &entries, n))
    }

    #[staticmethod]
    fn from_adjacency(py: Python<'_>, n: usize, entries: Doubles) -> PyResult<Self> {
        let entries = copy(py, &entries)?;
        Self::build(py, || lapfit::WeightedGraph::from_adjacency(n, &entries, n))
    }

    #[staticmethod]
    fn from_laplacian_triplets(
        py: Python<'_>,
        n: usize,
        i: Indices,
        j: Indices,
        values: Doubles,
    ) -> PyResult<Self> {
        let (i, j, values) = (copy(py, &i)?, copy(py, &j)?, copy(py, &values)?);
        Self::build(py, || {
            lapfit::WeightedGraph::from_laplacian_triplets(n, &i, &j, &values)
        })
    }

    #[staticmethod]
    fn from_adjacency_triplets(
        py: Python<'_>,
        n: usize,
        i: Indices,
        j: Indices,
        values: Doubles,
    ) -> PyResult<Self> {
        let (i, j, values) = (copy(py, &i)?, copy(py, &j)?, copy(py, &values)?);
        Self::build(py, || {
            lapfit::WeightedGraph::from_adjacency_triplets(n, &i, &j, &values)
        })
    }

    #[getter]
    fn n(&self) -> usize {
        self.graph().vertex_count()
    }

    #[getter]
    fn laplacian_class(&self) -> &'static str {
        word_for(self.graph().class(), CLASSES)
    }

    fn edges<'py>(&self, py: Python<'py>) -> PyResult<EdgesOut<'py>> {
        arrays::edges(py, self.graph().edges())
    }

    /// The values, their rows, and the columns' starts.
    fn laplacian<'py>(&self, py: Python<'py>) -> PyResult<[Bytes<'py>; 3]> {
        let columns = self.graph().sparse_laplacian().or_raise()?;
        Ok([
            doubles(py, &columns.values)?,
            indices(py, &columns.rows)?,
            indices(py, &columns.starts)?,
        ])
    }

    fn vertex_weights<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        doubles(py, &self.graph().vertex_weights().or_raise()?)
    }

    fn components<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        indices(py, self.graph().components())
    }

    fn fourier<'py>(
        &self,
        count: Option<usize>,
        limits: &Bound<'py, PyDict>,
    ) -> PyResult<Spectrum<'py>> {
        // A result's own calls also check that no frequency is lost in rounding.
        let compute = |options: &Options| match (&self.0, count) {
            (Owner::Itself(graph), None) => graph.fourier_basis_with(options),
            (Owner::Itself(graph), Some(count)) => graph.lowest_frequencies_with(count, options),
            (Owner::Result(result), None) => result.get().0.fourier_basis_with(options),
            (Owner::Result(result), Some(count)) => {
                result.get().0.lowest_frequencies_with(count, options)
            }
        };
        spectrum(limits.py(), &under_limits(limits, compute)?)
    }

    /// The x and the y of one vertex after those of another.
    fn layout<'py>(&self, limits: &Bound<'py, PyDict>) -> PyResult<Bytes<'py>> {
        let places = under_limits(limits, |options| lapfit::layout(self.graph(), options))?;
        doubles(limits.py(), places.as_flattened())
    }
}
