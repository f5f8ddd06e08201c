//! A graph together with its Fourier basis.

use crate::graph::{self, Edge};
use crate::linalg::dense::{Mat, view};
use crate::output::{FourierBasis, Graph, WeightedGraph};
use crate::support::error::{At, Result, ensure};
use crate::support::run::{RunSettings, with_run};
use crate::support::{limits, memory};

const WHAT: &str = "the graph of a transform";
/// The accuracy that a graph's frequencies are promised.
const FREQUENCY_TOLERANCE: f64 = 1e-7;
/// The rounding of the diagonal costs a frequency above this share of the highest less than that.
const SAFE_FROM_ROUNDING: f64 = 1e-6;

/// The edges and the diagonal decide the basis, bit for bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GraphBasis {
    /// Sorted, with positive weights.
    pub edges: Vec<Edge>,
    pub diagonal: Vec<f64>,
    pub fourier: FourierBasis,
}

impl GraphBasis {
    /// From values that are known to be sound.
    pub fn new(edges: Vec<Edge>, diagonal: Vec<f64>) -> Result<Self> {
        Self::within(&RunSettings::default(), edges, diagonal)
    }

    fn within(settings: &RunSettings, edges: Vec<Edge>, diagonal: Vec<f64>) -> Result<Self> {
        let fourier = with_run(settings, |run| {
            FourierBasis::of_edges(&edges, &diagonal, run)
        })?;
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

    /// The same, if the graph's edges and diagonal give the graph's own frequencies. They do not where
    /// a loop is lost in the diagonal beside far heavier edges, which only a graph that `has_loops` risks.
    pub fn faithful_to(
        graph: &WeightedGraph,
        has_loops: bool,
        settings: &RunSettings,
    ) -> Result<Self> {
        limits::check_dense(graph.vertex_count())?;
        with_run(settings, |run| {
            let fourier = FourierBasis::of_edges(graph.edges(), graph.diagonal(), run)?;
            let highest = fourier.frequencies[graph.vertex_count() - 1];
            let is_in_doubt = fourier.frequencies[0] < SAFE_FROM_ROUNDING * highest;
            if is_in_doubt && has_loops {
                let own = graph.fourier_basis_in(run)?.frequencies;
                let agree = |(a, b): (&f64, &f64)| (a - b).abs() <= FREQUENCY_TOLERANCE * b;
                ensure!(
                    fourier.frequencies.iter().zip(&own).all(agree),
                    Data,
                    "the graph's loops are lost in the rounding of its diagonal, which is all that a transform \
                     keeps of them; add to the ridge, or use the graph's own Fourier basis"
                );
            }
            Ok(Self {
                edges: memory::collect(graph.edges().iter().copied(), WHAT)?,
                diagonal: graph.diagonal().to_vec(),
                fourier,
            })
        })
    }

    /// From a caller's edges, in any order, and diagonal.
    pub fn checked(edges: &[Edge], diagonal: &[f64], settings: &RunSettings) -> Result<Self> {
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
        Self::within(settings, graph::read_edges(n, edges)?, diagonal.to_vec())
    }

    /// From a caller's path. `None` is unit weights, or no loops.
    pub fn path(
        n: usize,
        weights: Option<&[f64]>,
        loops: Option<&[f64]>,
        settings: &RunSettings,
    ) -> Result<Self> {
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
        Self::checked(&edges, &diagonal_of(&edges, loops), settings)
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
