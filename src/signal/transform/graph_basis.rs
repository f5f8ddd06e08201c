//! A graph together with its Fourier basis.

use crate::graph::{self, Edge};
use crate::input;
use crate::linalg::dense::{Mat, view};
use crate::output::{FourierBasis, Graph};
use crate::support::error::{At, Result, ensure};
use crate::support::{limits, memory};

const WHAT: &str = "the graph of a transform";

/// The edges and the diagonal decide the basis, bit for bit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct GraphBasis {
    /// Sorted, with positive weights.
    pub edges: Vec<Edge>,
    pub diagonal: Vec<f64>,
    pub fourier: FourierBasis,
}

impl GraphBasis {
    /// From values that are known to be sound.
    pub fn new(edges: Vec<Edge>, diagonal: Vec<f64>) -> Result<Self> {
        let entries = edges.iter().map(|edge| (edge.i, edge.j, -edge.weight));
        let fourier = FourierBasis::of(&input::expand(&diagonal, entries)?, diagonal.len())?;
        Ok(Self {
            edges,
            diagonal,
            fourier,
        })
    }

    pub fn of_learned(graph: &Graph) -> Result<Self> {
        limits::check_dense(graph.vertex_count())?;
        Self::new(
            memory::collect(graph.edges().iter().copied(), WHAT)?,
            graph.diagonal().to_vec(),
        )
    }

    /// From a caller's edges, in any order, and diagonal.
    pub fn checked(edges: &[Edge], diagonal: &[f64]) -> Result<Self> {
        let n = diagonal.len();
        limits::check_dense(n)?;
        for (v, entry) in diagonal.iter().enumerate() {
            ensure!(
                entry.is_finite(),
                Data,
                "the diagonal at vertex {} is {entry:?}; it must be finite",
                At(v)
            );
        }
        Self::new(graph::read_edges(n, edges)?, diagonal.to_vec())
    }

    /// From a caller's path. `None` is unit weights, or no loops.
    pub fn path(n: usize, weights: Option<&[f64]>, loops: Option<&[f64]>) -> Result<Self> {
        limits::check_dense(n)?;
        let weights = weights.map_or_else(|| vec![1.0; n - 1], <[f64]>::to_vec);
        let loops = loops.map_or_else(|| vec![0.0; n], <[f64]>::to_vec);
        ensure!(
            weights.len() == n - 1 && loops.len() == n,
            Argument,
            "there are {} weights and {} loops; a path of {n} vertices takes {} and {n}",
            weights.len(),
            loops.len(),
            n - 1
        );
        for (v, entry) in loops.iter().enumerate() {
            ensure!(
                entry.is_finite(),
                Data,
                "loop {} is {entry:?}; it must be finite",
                At(v)
            );
        }
        let edge_from = |(i, &weight): (usize, &f64)| Edge {
            i,
            j: i + 1,
            weight,
        };
        let edges: Vec<Edge> = weights.iter().enumerate().map(edge_from).collect();
        let edges = graph::read_edges(n, &edges)?;
        Self::checked(&edges, &diagonal_of(&edges, loops))
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    /// The vector of this rank in rising frequency.
    pub fn vector(&self, rank: usize) -> &[f64] {
        &self.fourier.vectors[rank * self.size()..][..self.size()]
    }

    /// The vectors as the columns of a matrix.
    pub fn matrix(&self) -> Mat<'_> {
        let n = self.size();
        view(&self.fourier.vectors, n, n, n)
    }
}

/// The diagonal of the Laplacian with these edges and loops.
pub(super) fn diagonal_of(edges: &[Edge], loops: Vec<f64>) -> Vec<f64> {
    let mut diagonal = loops;
    for edge in edges {
        diagonal[edge.i] += edge.weight;
        diagonal[edge.j] += edge.weight;
    }
    diagonal
}
