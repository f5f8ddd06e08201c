//! The diagonal of L at vertices of very high degree.
//!
//! A hub's variance is the inverse of a small difference between sums over all its edges. A step of
//! length t on those edges moves that difference by t^2 times their number, so no step could be longer
//! than 1 / sqrt(degree). Instead every trial point gets the best diagonal at its hubs, which leaves a
//! problem in the other variables that is no harder for the hubs' size.

use crate::graph::{self, Pair};
use crate::linalg::simd::axpy;
use crate::linalg::sparse::{Cholesky, Solve};

/// A hub has at least this many pairs. A wheel of this size converges in some tens of plain steps.
const LEAST_DEGREE: usize = 200;
/// It also has this many times the mean degree.
const LEAST_DEGREE_RATIO: usize = 16;
/// Each hub costs a solve, and this many cost as much as several evaluations.
const MOST_HUBS: usize = 32;
/// The search for the hubs' diagonal ends when their variances are this close to 1, or after so many sweeps.
const ACCURACY: f64 = 1e-13;
const MOST_SWEEPS: usize = 500;

#[derive(Default)]
pub(super) struct Hubs {
    pub vertices: Vec<usize>,
    /// The root of each one's degree.
    root_degrees: Vec<f64>,
    /// C among the hubs.
    covariance: Vec<f64>,
    column: Vec<f64>,
    solve: Solve,
}

impl Hubs {
    /// The hubs of a pattern, or none if they are too many.
    pub fn of<T>(n: usize, pairs: &[Pair<T>]) -> Self {
        let least_degree = LEAST_DEGREE.max(LEAST_DEGREE_RATIO * 2 * pairs.len() / n);
        if n <= least_degree {
            return Self::default();
        }
        let degrees = graph::degrees(n, pairs);
        let is_hub = |&v: &usize| degrees[v] as usize >= least_degree;
        let vertices: Vec<usize> = (0..n).filter(is_hub).collect();
        if vertices.len() > MOST_HUBS {
            return Self::default();
        }
        Self {
            root_degrees: vertices
                .iter()
                .map(|&v| f64::from(degrees[v]).sqrt())
                .collect(),
            vertices,
            ..Self::default()
        }
    }

    /// The rounding error of the hubs' pivots, in units of eps. Each is a sum of a term for each pair.
    pub fn rounding(&self, diagonal: &[f64]) -> f64 {
        let hubs = self.vertices.iter().zip(&self.root_degrees);
        hubs.map(|(&v, root_degree)| root_degree * diagonal[v])
            .sum()
    }

    /// Adds to the hubs' `vertex_terms` what gives them unit variances, from the factor at those terms.
    pub fn settle(&mut self, factor: &Cholesky<'_>, vertex_terms: &mut [f64]) {
        self.find_covariance(factor, vertex_terms.len());
        let count = self.vertices.len();
        // Coordinate descent: each move is exact, and changes C by a matrix of rank one.
        for _ in 0..MOST_SWEEPS {
            let mut worst_error: f64 = 0.0;
            for (h, &v) in self.vertices.iter().enumerate() {
                self.column.clear();
                self.column
                    .extend_from_slice(&self.covariance[h * count..][..count]);
                let variance = self.column[h];
                let rise = 1.0 - 1.0 / variance;
                vertex_terms[v] += rise;
                for (row, entry) in self.covariance.chunks_exact_mut(count).zip(&self.column) {
                    axpy(row, -rise * entry / variance, &self.column);
                }
                worst_error = worst_error.max((variance - 1.0).abs());
            }
            if worst_error <= ACCURACY {
                break;
            }
        }
    }

    fn find_covariance(&mut self, factor: &Cholesky<'_>, n: usize) {
        self.covariance.clear();
        for &hub in &self.vertices {
            self.column.clear();
            self.column.resize(n, 0.0);
            self.column[hub] = 1.0;
            self.solve.apply(factor, &mut self.column);
            self.covariance
                .extend(self.vertices.iter().map(|&v| self.column[v]));
        }
    }
}

pub(super) fn has_any<T>(n: usize, pairs: &[Pair<T>]) -> bool {
    !Hubs::of(n, pairs).vertices.is_empty()
}
