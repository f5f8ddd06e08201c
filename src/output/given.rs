//! A weighted graph from what a caller has: edges, or a Laplacian or an adjacency matrix.

use super::network::{BYTES_PER_VERTEX, row_sums};
use super::weighted_graph::WeightedGraph;
use crate::graph::{self, Edge};
use crate::input::{self, Laplacian, Role, SymmetricMatrix};
use crate::linalg::factor::{Factor, first_singular_vertex};
use crate::linalg::iterative::{factor_would_fill, is_proven_definite};
use crate::support::error::{At, Result, ensure, error};
use crate::support::run::{RunSettings, with_run};
use crate::support::{limits, memory};

const WHAT: &str = "the graph";
const SINGLE_EPSILON: f64 = f32::EPSILON as f64;
/// A singular Laplacian, such as a normalised one, may be indefinite by this share of its diagonal. That is what
/// rounding can do in double precision, with room for the check itself, and in single.
const DOUBLE_SLACK: f64 = 1e-12;
const SINGLE_SLACK: f64 = 4.0 * SINGLE_EPSILON;

impl WeightedGraph {
    /// From edges in any order, each listed once, and a loop for each vertex (`None`: zeros). An edge of weight 0 is
    /// no edge, and one from a vertex to itself adds to its loop. Loops may be negative while L is semidefinite.
    pub fn from_edges(n: usize, edges: &[Edge], loops: Option<&[f64]>) -> Result<Self> {
        limits::check_sparse(n)?;
        limits::check_entries(edges.len())?;
        let mut own_loops = memory::filled(n, 0.0, WHAT)?;
        if let Some(loops) = loops {
            ensure!(
                loops.len() == n,
                Argument,
                "there are {} loops for {n} vertices; give one for each",
                loops.len()
            );
            own_loops.copy_from_slice(loops);
        }
        let mut proper = memory::with_capacity(edges.len(), WHAT)?;
        for (k, &edge) in edges.iter().enumerate() {
            graph::check_ends(n, k, edge.i, edge.j, "edge")?;
            check_weight(edge).map_err(|error| error.within("edge", k))?;
            if edge.i == edge.j {
                own_loops[edge.i] += edge.weight;
            } else if edge.weight > 0.0 {
                proper.push(edge);
            }
        }
        Self::with_loops(graph::read_edges(n, &proper)?, own_loops)
    }

    /// From the n x n Laplacian whose entry (i, j) is `laplacian[i * stride + j]`. One triangle is enough.
    ///
    /// A row sum within the rounding of its entries counts as 0. If one is negative, a factor or a solve must show
    /// that the matrix is positive semidefinite.
    pub fn from_laplacian(n: usize, laplacian: &[f64], stride: usize) -> Result<Self> {
        let (diagonal, edges) = read_dense(n, laplacian, stride, Role::Graph)?;
        let entries = laplacian.chunks(stride).take(n).flat_map(|row| &row[..n]);
        Self::with_diagonal(edges, diagonal, was_single(entries))
    }

    /// The same, from the entries `(i[k], j[k], value[k])` of one triangle or both. Entries for one pair must agree.
    pub fn from_laplacian_triplets(
        n: usize,
        i: &[usize],
        j: &[usize],
        value: &[f64],
    ) -> Result<Self> {
        let (diagonal, edges) = read_sparse(n, i, j, value, Role::Graph)?;
        Self::with_diagonal(edges, diagonal, was_single(value.iter()))
    }

    /// From the n x n matrix of weights, laid out as in [`Self::from_laplacian`]. Its diagonal holds the loops.
    pub fn from_adjacency(n: usize, adjacency: &[f64], stride: usize) -> Result<Self> {
        let (loops, edges) = read_dense(n, adjacency, stride, Role::Adjacency)?;
        Self::with_loops(edges, loops)
    }

    /// The same, from entries as in [`Self::from_laplacian_triplets`].
    pub fn from_adjacency_triplets(
        n: usize,
        i: &[usize],
        j: &[usize],
        value: &[f64],
    ) -> Result<Self> {
        let (loops, edges) = read_sparse(n, i, j, value, Role::Adjacency)?;
        Self::with_loops(edges, loops)
    }

    /// From sorted edges with positive weights.
    pub(crate) fn with_loops(edges: Vec<Edge>, loops: Vec<f64>) -> Result<Self> {
        if let Some(v) = loops.iter().position(|own| !own.is_finite()) {
            return Err(error!(
                Data,
                "the loop of vertex {} is {}; it must be finite",
                At(v),
                loops[v]
            ));
        }
        let mut diagonal = memory::collect(loops.iter().copied(), WHAT)?;
        for edge in &edges {
            diagonal[edge.i] += edge.weight;
            diagonal[edge.j] += edge.weight;
        }
        if let Some(v) = diagonal.iter().position(|entry| !entry.is_finite()) {
            return Err(error!(
                Data,
                "the weights at vertex {} add up to infinity; scale them down",
                At(v)
            ));
        }
        if loops.iter().all(|&own| own >= 0.0) {
            Self::network(edges, diagonal, loops)
        } else {
            Self::generalized(edges, diagonal, DOUBLE_SLACK)
        }
    }

    fn with_diagonal(edges: Vec<Edge>, diagonal: Vec<f64>, was_single: bool) -> Result<Self> {
        memory::probe(BYTES_PER_VERTEX * diagonal.len(), WHAT)?;
        let upper = edges.iter().map(|edge| (edge.i, edge.j, -edge.weight));
        let loops = row_sums(
            &diagonal,
            upper,
            if was_single {
                SINGLE_EPSILON
            } else {
                f64::EPSILON
            },
        );
        match (loops.iter().all(|&own| own >= 0.0), was_single) {
            // The diagonal must agree with the loops in double precision.
            (true, true) => Self::with_loops(edges, loops),
            (true, false) => Self::network(edges, diagonal, loops),
            (false, true) => Self::generalized(edges, diagonal, SINGLE_SLACK),
            (false, false) => Self::generalized(edges, diagonal, DOUBLE_SLACK),
        }
    }

    fn network(edges: Vec<Edge>, diagonal: Vec<f64>, loops: Vec<f64>) -> Result<Self> {
        let class = if loops.iter().all(|&own| own == 0.0) {
            Laplacian::Combinatorial
        } else {
            Laplacian::Dominant
        };
        Self::new(edges, diagonal, class, Some(loops))
    }

    /// Fails unless the matrix is definite once its diagonal has grown by the share `slack`.
    fn generalized(edges: Vec<Edge>, diagonal: Vec<f64>, slack: f64) -> Result<Self> {
        let graph = Self::new(edges, diagonal, Laplacian::Generalized, None)?;
        let mut matrix = graph.matrix()?;
        let mut is_isolated = memory::filled(matrix.n(), true, WHAT)?;
        for edge in graph.edges() {
            is_isolated[edge.i] = false;
            is_isolated[edge.j] = false;
        }
        for (entry, is_isolated) in matrix.diagonal.iter_mut().zip(is_isolated) {
            // A row of zeros is semidefinite, and takes no part in the rest.
            *entry = if is_isolated && *entry == 0.0 {
                1.0
            } else {
                *entry * (1.0 + slack)
            };
        }
        with_run(&RunSettings::default(), |run| {
            let is_proven = factor_would_fill(&matrix, run)? && is_proven_definite(&matrix, run)?;
            ensure!(
                is_proven || Factor::new(&matrix, run)?.is_some(),
                Data,
                "the Laplacian is indefinite: the vertices up to {} already give it a negative frequency; raise the \
                 diagonal there, or pass an adjacency matrix as such",
                At(first_singular_vertex(&matrix, run)?)
            );
            Ok(graph)
        })
    }
}

/// Whether a matrix with these entries has been rounded to single precision. Small whole numbers fit that too, but are exact.
fn was_single<'a>(mut entries: impl Iterator<Item = &'a f64> + Clone) -> bool {
    let is_exact = |entry: &f64| entry.fract() == 0.0 && entry.abs() * SINGLE_EPSILON < 2.0;
    entries
        .clone()
        .all(|&entry| f64::from(entry as f32) == entry)
        && !entries.all(is_exact)
}

fn check_weight(Edge { i, j, weight }: Edge) -> Result<()> {
    let (i, j) = (At(i), At(j));
    ensure!(
        weight.is_finite(),
        Data,
        "the weight between vertices {i} and {j} is {weight}; it must be finite"
    );
    ensure!(
        weight >= 0.0,
        Data,
        "the weight between vertices {i} and {j} is {weight:?}, but no edge may be negative; remove it, or flip the \
         sign of a vertex"
    );
    Ok(())
}

/// The diagonal, and the sorted edges.
fn read_dense(
    n: usize,
    values: &[f64],
    stride: usize,
    role: Role,
) -> Result<(Vec<f64>, Vec<Edge>)> {
    let matrix = SymmetricMatrix::read(n, values, stride, role)?;
    Ok((matrix.diagonal(), edges_of(matrix.upper(), role)?))
}

fn read_sparse(
    n: usize,
    i: &[usize],
    j: &[usize],
    value: &[f64],
    role: Role,
) -> Result<(Vec<f64>, Vec<Edge>)> {
    let (diagonal, pairs) = input::read_triplets(n, i, j, value, role)?;
    let upper = pairs
        .iter()
        .map(|pair| (pair.i as usize, pair.j as usize, pair.value.0));
    Ok((diagonal, edges_of(upper, role)?))
}

/// From the entries above the diagonal that are not 0.
fn edges_of(
    upper: impl Iterator<Item = (usize, usize, f64)> + Clone,
    role: Role,
) -> Result<Vec<Edge>> {
    let mut edges = memory::with_capacity(upper.clone().count(), WHAT)?;
    for (i, j, entry) in upper {
        ensure!(
            role == Role::Adjacency || entry < 0.0,
            Data,
            "Laplacian entry ({}, {}) is {entry:?}, which is a negative weight; entries off the diagonal must be 0 or \
             less, and an adjacency matrix must be passed as such",
            At(i),
            At(j)
        );
        let weight = if role == Role::Adjacency {
            entry
        } else {
            -entry
        };
        let edge = Edge { i, j, weight };
        check_weight(edge)?;
        edges.push(edge);
    }
    Ok(edges)
}
