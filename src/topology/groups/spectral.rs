//! The vertices as points in the lowest eigenvectors of a Laplacian, where groups lie apart.

use std::cmp::Reverse;

use super::grouping::Grouper;
use super::k_means;
use crate::graph::{self, Pair, Score, rank_key};
use crate::linalg::simd::dot;
use crate::linalg::spectrum::{SparseMatrix, estimate_lowest};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::random::Rng;
use crate::support::run::Run;
use crate::topology::scores::WHAT;

/// Of the eigenvectors' residuals. k-means needs few digits, but the same ones in any units.
const TOLERANCE: f64 = 1e-8;
/// A guess is not worth a larger factor than this, and so much for each vertex. Such a graph gets its
/// eigenvectors with no factor, if that is quick.
const FACTOR_ENTRIES: usize = 2_000_000;
const FACTOR_ENTRIES_PER_VERTEX: usize = 200;
/// Each vertex's strongest ties stand for a dense graph, as is usual in spectral clustering.
const NEIGHBOURS: usize = 12;
/// It makes a singular Laplacian definite, and moves no eigenvector.
const RIDGE: f64 = 1e-9;

pub(crate) struct Embedding<'a> {
    n: usize,
    /// One after another.
    vectors: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> Embedding<'a> {
    /// k-means costs the square of the number of clusters. Past this many, merging alone makes the groups.
    pub const MAX_DIMENSION: usize = 64;

    /// In `dimension` eigenvectors of D L D, given the diagonal of L, its sorted edges and the diagonal
    /// of D. `None` if the run stops, or they would cost too much.
    pub fn of(
        diagonal: &[f64],
        edges: impl Iterator<Item = (usize, usize, f64)> + Clone,
        scales: &[f64],
        dimension: usize,
        run: Run<'a>,
    ) -> Result<Option<Self>> {
        let n = diagonal.len();
        if dimension > Self::MAX_DIMENSION.min(n) || run.should_stop() {
            return Ok(None);
        }
        let scaled = |(entry, scale): (&f64, &f64)| entry * scale * scale;
        let mut diagonal: Vec<f64> = diagonal.iter().zip(scales).map(scaled).collect();
        let is_positive = |entry: &f64| *entry > 0.0;
        let least = diagonal
            .iter()
            .copied()
            .filter(is_positive)
            .reduce(f64::min);
        for entry in &mut diagonal {
            *entry += RIDGE * least.unwrap_or(1.0);
        }
        if !diagonal.iter().all(|entry| entry.is_finite()) {
            return Ok(None);
        }
        let upper = edges.map(|(i, j, weight)| (i, j, -weight * scales[i] * scales[j]));
        let matrix = SparseMatrix::new(&diagonal, upper, None)?;
        let max_factor_entries = FACTOR_ENTRIES + FACTOR_ENTRIES_PER_VERTEX * n;
        // The vectors, and the points that are made of them.
        let _memory = run.reserve(2 * size_of::<f64>() * dimension * n, WHAT)?;
        let found = match estimate_lowest(&matrix, dimension, TOLERANCE, max_factor_entries, run) {
            Err(_) if run.is_interrupted() => None,
            outcome => outcome?,
        };
        Ok(found.map(|pairs| Self {
            n,
            vectors: pairs.vectors,
            _memory,
        }))
    }

    /// A label for each vertex, by k-means in as many eigenvectors as there are clusters. If
    /// `by_direction`, each point is first scaled to length 1.
    pub fn clusters(
        &self,
        clusters: usize,
        by_direction: bool,
        rng: &mut Rng,
        run: Run<'_>,
    ) -> Result<Vec<u32>> {
        let mut points = memory::with_capacity(self.n * clusters, WHAT)?;
        for v in 0..self.n {
            points.extend((0..clusters).map(|k| self.vectors[k * self.n + v]));
            let point = &mut points[v * clusters..];
            let length = dot(point, point).sqrt();
            if by_direction && length > 0.0 {
                for coordinate in point {
                    *coordinate /= length;
                }
            }
        }
        Ok(k_means::cluster(&points, clusters, clusters, rng, run))
    }
}

impl Grouper<'_> {
    /// A guess at the groups from the normalized Laplacian of the strongest ties, by the method of Ng,
    /// Jordan and Weiss.
    pub fn spectral_guess(&self, rng: &mut Rng) -> Result<Option<Vec<u32>>> {
        if self.wanted > Embedding::MAX_DIMENSION {
            return Ok(None);
        }
        let edges = self.strongest_ties();
        let mut degrees = vec![0.0; self.ties.vertex_count()];
        for edge in &edges {
            for v in edge.vertices() {
                degrees[v] += edge.score();
            }
        }
        // A vertex with no tie takes no low eigenvector for itself.
        for degree in degrees.iter_mut().filter(|degree| **degree == 0.0) {
            *degree = 1.0;
        }
        let scales: Vec<f64> = degrees
            .iter()
            .map(|degree: &f64| 1.0 / degree.sqrt())
            .collect();
        let weights = edges
            .iter()
            .map(|edge| (edge.i as usize, edge.j as usize, edge.score()));
        let embedding = Embedding::of(&degrees, weights, &scales, self.wanted, self.run)?;
        embedding
            .map(|points| points.clusters(self.wanted, true, rng, self.run))
            .transpose()
    }

    /// Sorted.
    fn strongest_ties(&self) -> Vec<Pair<Score>> {
        let mut edges = Vec::new();
        let mut row = Vec::new();
        for v in 0..self.ties.vertex_count() {
            row.clear();
            row.extend(self.ties.of(v).iter().filter(|&&(_, tie)| tie > 0.0));
            if row.len() > NEIGHBOURS {
                let rank =
                    |&(u, tie): &(u32, f64)| (Reverse(rank_key(tie)), u.abs_diff(v as u32), u);
                row.select_nth_unstable_by_key(NEIGHBOURS, rank);
                row.truncate(NEIGHBOURS);
            }
            edges.extend(
                row.iter()
                    .map(|&(u, tie)| Pair::new(v, u as usize, Score(tie))),
            );
        }
        graph::sort(&mut edges);
        edges.dedup_by_key(|edge| edge.key());
        edges
    }
}
