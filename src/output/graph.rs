//! A learned graph, on the caller's scale.

use crate::graph::Edge;
use crate::input;
use crate::support::error::Result;
use crate::support::run::Stop;

/// How much of the similarity a topology keeps, and what the paper's bounds make of the rest.
///
/// The score is k_ij for `Raw`, the unconstrained weight for `Precision`, and otherwise the correlation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The score of the pairs in the topology.
    pub score_kept: f64,
    /// The score of the other allowed pairs.
    pub score_removed: f64,
    /// No member of the family keeps more than `score_kept` plus this. It is 0 where the algorithm is
    /// exact, and `score_removed` where it has no guarantee.
    pub approximation_error: f64,
    /// Theorem 4: the optimum on this topology is at most this far above the family's.
    pub theorem4_bound: f64,
    /// Proposition 4: the same, and never looser.
    pub proposition4_bound: f64,
}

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

/// A positive definite generalized Laplacian whose graph is in the family, however the run stopped.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub(crate) edges: Vec<Edge>,
    pub(crate) diagonal: Vec<f64>,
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

    /// -log det L + tr(K L).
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

    /// The largest relative error in the optimality conditions on the chosen topology, or a bound on it.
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

    /// The row sums of L, or self-loops. They may be negative.
    pub fn vertex_weights(&self) -> Result<Vec<f64>> {
        let mut sums =
            crate::support::memory::collect(self.diagonal.iter().copied(), "the vertex weights")?;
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
    pub(crate) fn off_diagonal(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        self.edges.iter().map(|edge| (edge.i, edge.j, -edge.weight))
    }

    /// L in compressed sparse columns.
    pub fn sparse_laplacian(&self) -> Result<SparseColumns> {
        const WHAT: &str = "the sparse Laplacian";
        let (n, len) = (
            self.vertex_count(),
            self.vertex_count() + 2 * self.edges.len(),
        );
        // Entries above, on and below the diagonal, in that order, reach each column in ascending rows.
        let diagonal = self.diagonal.iter().enumerate().map(|(v, &l)| (v, v, l));
        let entries = self
            .off_diagonal()
            .chain(diagonal)
            .chain(self.off_diagonal().map(|(i, j, l)| (j, i, l)));
        let mut starts = crate::support::memory::filled(n + 2, 0, WHAT)?;
        entries
            .clone()
            .for_each(|(_, column, _)| starts[column + 2] += 1);
        (2..n + 2).for_each(|k| starts[k] += starts[k - 1]);
        let (mut rows, mut values) = (
            crate::support::memory::filled(len, 0, WHAT)?,
            crate::support::memory::filled(len, 0.0, WHAT)?,
        );
        for (row, column, value) in entries {
            let next = &mut starts[column + 1];
            (rows[*next], values[*next]) = (row, value);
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

/// The pairs that a method chooses, before they have weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Topology {
    pub(crate) pairs: Vec<(usize, usize)>,
    pub(crate) components: Vec<usize>,
    pub(crate) parts: Option<Vec<usize>>,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) stop: Stop,
}

impl Topology {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.components.len()
    }

    /// The pairs, with `i < j`, sorted. Some may get a weight of zero.
    pub fn pairs(&self) -> &[(usize, usize)] {
        &self.pairs
    }

    /// As [`Graph::components`].
    pub fn components(&self) -> &[usize] {
        &self.components
    }

    /// As [`Graph::parts`].
    pub fn parts(&self) -> Option<&[usize]> {
        self.parts.as_deref()
    }

    /// As [`Graph::diagnostics`].
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// `Converged`, unless the time limit or a cancel cut the search short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
