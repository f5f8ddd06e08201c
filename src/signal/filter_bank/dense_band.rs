//! The covariance of the low band, for a dense similarity.

use super::bank::FilterBank;
use super::graph_model::diagonal_with_weak_loops;
use super::lifting::{self, Map};
use crate::input::{self, Similarity};
use crate::linalg::dense::{inversion_scratch, invert, prepare_thread};
use crate::linalg::eigen;
use crate::linalg::simd::vectorized;
use crate::output::Graph;
use crate::signal::side_by_side::WIDE;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

const WHAT: &str = "the covariance of the low band";
/// Each variance grows by this share. A singular covariance then counts as one, and no filtering takes
/// a correlation to 1.
const RELATIVE_RIDGE: f64 = 1e-7;
/// The covariance, and what testing or filtering it holds.
const MATRICES: usize = 4;

/// Of the vertices that are left.
pub(super) struct Covariance<'a> {
    pub matrix: Vec<f64>,
    /// Whether it comes from the data, and not from the first graph.
    pub is_observed: bool,
    _memory: Reservation<'a>,
}

impl<'a> Covariance<'a> {
    /// The similarity plus the ridge. If that is indefinite, filtering it could give correlations above
    /// 1, so the inverse of its learned Laplacian stands in. `None` if rounding fails that too.
    pub fn of(
        similarity: &Similarity,
        ridge: f64,
        graph: &Graph,
        run: Run<'a>,
    ) -> Result<Option<Self>> {
        let n = similarity.vertex_count();
        let _memory = run.reserve(MATRICES * n * n * size_of::<f64>(), WHAT)?;
        let mut matrix = similarity.to_dense()?;
        for variance in matrix.iter_mut().step_by(n + 1) {
            *variance += ridge;
        }
        add_relative_ridge(&mut matrix);
        let is_observed = inverse(correlations(&matrix)?)?.is_some();
        if !is_observed {
            let laplacian = input::expand(
                &diagonal_with_weak_loops(graph)?,
                graph.weighted().off_diagonal(),
            )?;
            match inverse(laplacian)? {
                Some(model) => matrix = model,
                None => return Ok(None),
            }
        }
        Ok(Some(Self {
            matrix,
            is_observed,
            _memory,
        }))
    }

    /// Becomes that of the low band of the bank's last level. `vertices` are those that it was on.
    pub fn filter(&mut self, bank: &FilterBank, vertices: &[usize]) -> Result<()> {
        // With T the rows of the low band, this is T (T K)'.
        let half_filtered = low_bands(&self.matrix, bank, vertices)?;
        self.matrix = low_bands(&half_filtered, bank, vertices)?;
        add_relative_ridge(&mut self.matrix);
        Ok(())
    }

    pub fn similarity(&self) -> Result<Similarity> {
        let n = self.matrix.len().isqrt();
        Similarity::from_dense(n, &self.matrix, n)
    }

    /// With the square root of the correlations in their place. That has a flatter spectrum, so its
    /// graph attends more to the low frequencies, where the energy is.
    pub fn flattened_similarity(&self) -> Result<Similarity> {
        let n = self.matrix.len().isqrt();
        let (values, vectors) = eigen::decompose(&correlations(&self.matrix)?, n)?;
        let mut root = eigen::compose(
            values.iter().map(|value| value.max(RELATIVE_RIDGE).sqrt()),
            &vectors,
        )?;
        let deviations = deviations(&self.matrix);
        for (at, entry) in root.iter_mut().enumerate() {
            *entry *= deviations[at / n] * deviations[at % n];
        }
        Similarity::from_dense(n, &root, n)
    }
}

/// Passes signals on `vertices` through the bank's last level. Gives the transpose of their low bands.
fn low_bands(signals: &[f64], bank: &FilterBank, vertices: &[usize]) -> Result<Vec<f64>> {
    let level = bank.levels.last().expect("a level was added");
    let count = signals.len() / vertices.len();
    let low_band: Vec<usize> = vertices
        .iter()
        .copied()
        .filter(|&v| bank.bands[v] == 0)
        .collect();
    let mut transposed = memory::filled(low_band.len() * count, 0.0, WHAT)?;
    let mut x = memory::filled(bank.vertex_count(), [0.0; WIDE], WHAT)?;
    for first in (0..count).step_by(WIDE) {
        let width = WIDE.min(count - first);
        for (k, signal) in signals
            .chunks_exact(vertices.len())
            .skip(first)
            .take(width)
            .enumerate()
        {
            for (&v, &value) in vertices.iter().zip(signal) {
                x[v][k] = value;
            }
        }
        vectorized!(lifting::apply(Map::Analysis, level, &bank.filters, &mut x));
        for (row, &v) in transposed.chunks_exact_mut(count).zip(&low_band) {
            row[first..first + width].copy_from_slice(&x[v][..width]);
        }
    }
    Ok(transposed)
}

fn add_relative_ridge(matrix: &mut [f64]) {
    let n = matrix.len().isqrt();
    for variance in matrix.iter_mut().step_by(n + 1) {
        *variance *= 1.0 + RELATIVE_RIDGE;
    }
}

fn deviations(matrix: &[f64]) -> Vec<f64> {
    let n = matrix.len().isqrt();
    matrix
        .iter()
        .step_by(n + 1)
        .map(|variance| variance.sqrt())
        .collect()
}

fn correlations(matrix: &[f64]) -> Result<Vec<f64>> {
    let deviations = deviations(matrix);
    let n = deviations.len();
    let correlation = |(at, entry): (usize, &f64)| entry / deviations[at / n] / deviations[at % n];
    memory::collect(matrix.iter().enumerate().map(correlation), WHAT)
}

/// `None` unless the matrix is positive definite.
fn inverse(mut matrix: Vec<f64>) -> Result<Option<Vec<f64>>> {
    prepare_thread()?;
    let n = matrix.len().isqrt();
    let mut inverse = memory::filled(n * n, 0.0, WHAT)?;
    let mut scratch = memory::filled(inversion_scratch(n), 0.0, WHAT)?;
    Ok(invert(&mut matrix, n, n, &mut inverse, &mut scratch).map(|_| inverse))
}
