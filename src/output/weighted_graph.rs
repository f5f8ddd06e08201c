//! A graph with weights, whether it was learned or given.

use std::borrow::Cow;

use super::labels;
use super::network::{BYTES_PER_VERTEX, row_sums};
use crate::graph::Edge;
use crate::input::{self, Laplacian};
use crate::linalg::factor::{Link, MMatrix};
use crate::support::error::Result;
use crate::support::memo::Memo;
use crate::support::memory;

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

/// Positive edge weights and loops whose Laplacian L is positive semidefinite, with no fit attached.
///
/// A call that takes `impl AsRef<WeightedGraph>` also takes a learned [`Graph`](crate::Graph).
///
/// A graph remembers the last four factors of [`interpolate`](crate::interpolate) and of [`denoise`](crate::denoise), and
/// shares them with its clones. So a loop over frames pays for each factor once.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightedGraph {
    pub(crate) edges: Vec<Edge>,
    pub(crate) diagonal: Vec<f64>,
    pub(crate) class: Laplacian,
    /// The exact row sums, outside the generalized class.
    pub(crate) loops: Option<Vec<f64>>,
    pub(crate) components: Vec<usize>,
    /// The factors and the like that its uses have made.
    pub(crate) memo: Memo,
}

impl AsRef<Self> for WeightedGraph {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl WeightedGraph {
    /// From sound parts: sorted edges with positive weights, a finite diagonal, and loops as the class needs.
    pub(crate) fn new(
        edges: Vec<Edge>,
        diagonal: Vec<f64>,
        class: Laplacian,
        loops: Option<Vec<f64>>,
    ) -> Result<Self> {
        Ok(Self {
            components: labels::components_of_edges(diagonal.len(), &edges)?,
            edges,
            diagonal,
            class,
            loops,
            memo: Memo::default(),
        })
    }

    /// As `clone`, but with an error where that would abort for lack of memory.
    pub fn try_clone(&self) -> Result<Self> {
        let per_vertex = 2 * size_of::<f64>() + size_of::<usize>();
        memory::probe(
            size_of_val(self.edges()) + per_vertex * self.vertex_count(),
            "the copy of the graph",
        )?;
        Ok(self.clone())
    }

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

    /// The class that it was learned in, or else the narrowest that holds it.
    pub fn class(&self) -> Laplacian {
        self.class
    }

    /// Each vertex's component, numbered from 0 in the order of their first vertices.
    pub fn components(&self) -> &[usize] {
        &self.components
    }

    pub(crate) fn component_count(&self) -> usize {
        self.components.iter().max().map_or(0, |last| last + 1)
    }

    /// The loops, with 0 for one that is only the rounding of a generalized Laplacian's diagonal.
    pub(crate) fn true_loops(&self) -> Result<Cow<'_, [f64]>> {
        if let Some(loops) = &self.loops {
            return Ok(loops.into());
        }
        memory::probe(BYTES_PER_VERTEX * self.vertex_count(), "the loops")?;
        Ok(row_sums(&self.diagonal, self.off_diagonal(), f64::EPSILON).into())
    }

    /// For each component, whether it has no loop. L then says nothing of a signal's mean there.
    pub(crate) fn floating_components(&self) -> Result<Vec<bool>> {
        let mut floats = memory::filled(self.component_count(), true, "the components")?;
        for (&component, &own_loop) in self.components.iter().zip(&*self.true_loops()?) {
            floats[component] &= own_loop == 0.0;
        }
        Ok(floats)
    }

    /// L, as the factors take it.
    pub(crate) fn matrix(&self) -> Result<MMatrix> {
        self.matrix_with(|_| true)
    }

    /// The same with only some of its entries off the diagonal, for a caller that reads no others.
    pub(crate) fn matrix_with(&self, is_read: impl Fn(&&Edge) -> bool) -> Result<MMatrix> {
        const WHAT: &str = "the Laplacian";
        let copy = |values: &[f64]| memory::collect(values.iter().copied(), WHAT);
        let link = |edge: &Edge| Link {
            i: edge.i as u32,
            j: edge.j as u32,
            weight: edge.weight,
        };
        let mut links = memory::with_capacity(self.edges.len(), WHAT)?;
        links.extend(self.edges.iter().filter(is_read).map(link));
        Ok(MMatrix {
            diagonal: copy(&self.diagonal)?,
            links,
            loops: self.loops.as_deref().map(copy).transpose()?,
        })
    }

    /// The same, made definite by a loop at the heaviest vertex of each floating component. That changes no
    /// resistance, and multiplies the determinant by the loop. Gives the sum of the loops' logarithms too.
    pub(crate) fn grounded_matrix(&self) -> Result<(MMatrix, f64)> {
        let floats = self.floating_components()?;
        let mut heaviest = memory::filled(floats.len(), None, "the components")?;
        for (v, &component) in self.components.iter().enumerate() {
            let is_heavier = |u: usize| self.diagonal[v] > self.diagonal[u];
            if floats[component] && heaviest[component].is_none_or(is_heavier) {
                heaviest[component] = Some(v);
            }
        }
        let mut matrix = self.matrix()?;
        let mut log_of_loops = 0.0;
        for v in heaviest.into_iter().flatten() {
            let weight = if self.diagonal[v] > 0.0 {
                self.diagonal[v]
            } else {
                1.0
            };
            matrix.add_loop(v, weight);
            log_of_loops += weight.ln();
        }
        Ok((matrix, log_of_loops))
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
