//! A sparse symmetric matrix, in a unit that keeps its inverse in range.

use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "the lowest eigenvectors";

/// The lower triangle in compressed columns. Each column starts with its diagonal entry.
pub(crate) struct SparseMatrix {
    pub(super) starts: Vec<usize>,
    pub(super) rows: Vec<usize>,
    pub(super) values: Vec<f64>,
    /// The caller's entries are the values times this power of two.
    pub(super) unit: f64,
}

impl SparseMatrix {
    /// From finite entries. Those above the diagonal are sorted by row, then column.
    pub fn new(
        diagonal: &[f64],
        upper: impl ExactSizeIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let len = diagonal.len() + upper.len();
        let mut starts = memory::with_capacity(diagonal.len() + 1, WHAT)?;
        let mut rows = memory::with_capacity(len, WHAT)?;
        let mut values = memory::with_capacity(len, WHAT)?;
        let mut upper = upper.peekable();
        for (v, &entry) in diagonal.iter().enumerate() {
            starts.push(rows.len());
            rows.push(v);
            values.push(entry);
            while let Some((_, row, entry)) = upper.next_if(|&(i, _, _)| i == v) {
                rows.push(row);
                values.push(entry);
            }
        }
        starts.push(rows.len());

        // Midway, in decades, between the least diagonal entry and the largest entry.
        let magnitudes = values.iter().map(|x| x.abs());
        let largest = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
        let on_diagonal = diagonal.iter().map(|x| x.abs()).filter(|x| x.is_normal());
        let least = on_diagonal.fold(largest, f64::min);
        let unit = (least.log2().midpoint(largest.log2()) - 1.0).floor().exp2();
        for value in &mut values {
            *value /= unit;
        }
        Ok(Self {
            starts,
            rows,
            values,
            unit,
        })
    }

    pub(super) fn n(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn diagonal(&self, v: usize) -> f64 {
        self.values[self.starts[v]]
    }

    /// The entries below the diagonal, as column, row and value.
    fn below_diagonal(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.n()).flat_map(move |v| {
            (self.starts[v] + 1..self.starts[v + 1]).map(move |k| (v, self.rows[k], self.values[k]))
        })
    }

    /// Gershgorin's bounds: one below every eigenvalue, and one above every magnitude.
    pub(super) fn floor_and_norm(&self) -> (f64, f64) {
        let mut radii = vec![0.0; self.n()];
        for (i, j, entry) in self.below_diagonal() {
            radii[i] += entry.abs();
            radii[j] += entry.abs();
        }
        let discs = radii.iter().enumerate().map(|(v, r)| (self.diagonal(v), r));
        discs.fold((f64::INFINITY, 1.0), |(floor, norm), (centre, radius)| {
            (floor.min(centre - radius), norm.max(centre.abs() + radius))
        })
    }

    /// Takes (A - shift I) x from `residual`.
    pub(super) fn subtract_product(&self, shift: f64, x: &[f64], residual: &mut [f64]) {
        for (v, residual) in residual.iter_mut().enumerate() {
            *residual -= (self.diagonal(v) - shift) * x[v];
        }
        for (i, j, entry) in self.below_diagonal() {
            residual[i] -= entry * x[j];
            residual[j] -= entry * x[i];
        }
    }

    /// x' A x if the rows sum to zero. Summed over the edges, it has no cancellation.
    pub(super) fn energy(&self, x: &[f64]) -> f64 {
        self.below_diagonal()
            .map(|(i, j, entry)| -entry * (x[i] - x[j]).powi(2))
            .sum()
    }
}
