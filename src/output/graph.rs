//! A learned graph, on the caller's scale.

use super::curve::CurvePoint;
use super::diagnostics::Diagnostics;
use crate::graph::Edge;
use crate::input::{self, Laplacian};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Stop;

/// A symmetric matrix in compressed sparse columns, with both triangles and ascending rows.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseColumns {
    /// Column j is at `starts[j]..starts[j + 1]`.
    pub starts: Vec<usize>,
    /// The row of each entry.
    pub rows: Vec<usize>,
    /// The value of each entry.
    pub values: Vec<f64>,
}

/// A Laplacian of its class whose graph is in the family, however the run stopped. It is positive
/// definite unless it is combinatorial.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub(crate) edges: Vec<Edge>,
    pub(crate) diagonal: Vec<f64>,
    pub(crate) class: Laplacian,
    /// The exact row sums, outside the generalized class.
    pub(crate) loops: Option<Vec<f64>>,
    pub(crate) objective: f64,
    pub(crate) log_det: f64,
    pub(crate) lower_bound: f64,
    pub(crate) is_optimal: bool,
    pub(crate) residual: f64,
    pub(crate) stop: Stop,
    pub(crate) iterations: usize,
    pub(crate) components: Vec<usize>,
    pub(crate) parts: Option<Vec<usize>>,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) curve: Vec<CurvePoint>,
}

impl Graph {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.diagonal.len()
    }

    /// The edges, sorted by `i`, then `j`.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The diagonal of L.
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    /// The class that it was learned in.
    pub fn class(&self) -> Laplacian {
        self.class
    }

    /// -log det L + tr(K L), with the pseudo-determinant if it is combinatorial.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// No graph in the family has a lower objective.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Whether the bound proves this the best graph in the family: it is within 4e-8 n of the objective,
    /// rounding aside.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The largest relative error of L in the optimality conditions on the chosen topology. Above
    /// 1,024 vertices, a time limit or a cancel may leave only a bound on it.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The steps of the weight solver, over all blocks and all fits.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Each vertex's component, numbered from 0 in the order of their first vertices.
    pub fn components(&self) -> &[usize] {
        &self.components
    }

    /// Each vertex's part, if the family limits the parts or fixes them.
    pub fn parts(&self) -> Option<&[usize]> {
        self.parts.as_deref()
    }

    /// The scores and error bounds of the chosen topology.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The numbers of edges that [`learn_select`](crate::learn_select) tried, ascending. This graph is
    /// the point with the least criterion. The curve of a graph from any other call is empty.
    pub fn curve(&self) -> &[CurvePoint] {
        &self.curve
    }

    /// The row sums of L, or self-loops. In the generalized class they may be negative.
    pub fn vertex_weights(&self) -> Result<Vec<f64>> {
        if let Some(loops) = &self.loops {
            return memory::collect(loops.iter().copied(), "the vertex weights");
        }
        let mut sums = memory::collect(self.diagonal.iter().copied(), "the vertex weights")?;
        for edge in &self.edges {
            sums[edge.i] -= edge.weight;
            sums[edge.j] -= edge.weight;
        }
        Ok(sums)
    }

    /// L as an n x n matrix.
    pub fn laplacian(&self) -> Result<Vec<f64>> {
        input::expand(&self.diagonal, self.off_diagonal())
    }

    /// The entries of L above the diagonal.
    pub(crate) fn off_diagonal(
        &self,
    ) -> impl ExactSizeIterator<Item = (usize, usize, f64)> + Clone {
        self.edges.iter().map(|edge| (edge.i, edge.j, -edge.weight))
    }

    /// L in compressed sparse columns.
    pub fn sparse_laplacian(&self) -> Result<SparseColumns> {
        const WHAT: &str = "the sparse Laplacian";
        let n = self.vertex_count();
        let len = n + 2 * self.edges.len();
        // Entries above, on and below the diagonal, in that order, reach each column in ascending rows.
        let diagonal = self.diagonal.iter().enumerate().map(|(v, &l)| (v, v, l));
        let entries = self
            .off_diagonal()
            .chain(diagonal)
            .chain(self.off_diagonal().map(|(i, j, l)| (j, i, l)));

        // While the columns fill, `starts[j + 1]` is the next free place of column j.
        let mut starts = memory::filled(n + 2, 0, WHAT)?;
        for (_, column, _) in entries.clone() {
            starts[column + 2] += 1;
        }
        for k in 2..n + 2 {
            starts[k] += starts[k - 1];
        }
        let mut rows = memory::filled(len, 0, WHAT)?;
        let mut values = memory::filled(len, 0.0, WHAT)?;
        for (row, column, value) in entries {
            let next = &mut starts[column + 1];
            rows[*next] = row;
            values[*next] = value;
            *next += 1;
        }
        starts.pop();
        Ok(SparseColumns {
            starts,
            rows,
            values,
        })
    }
}
