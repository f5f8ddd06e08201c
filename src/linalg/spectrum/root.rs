//! A dense factor A = G J G', where J is a diagonal of signs.
//!
//! The largest pivot goes first. Each column of G is then its own scale times entries of about 1 or
//! less, and those scaled columns are far from dependent. That is what Jacobi's method needs to find
//! every eigenvalue to its own size.

use super::matrix::{SparseMatrix, WHAT};
use crate::linalg::simd::{axpy, sum, vectorized};
use crate::linalg::wide::Wide;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// A pivot that vanishes counts as this, which is near the least whose root can still be rotated. Its
/// column then turns into a null vector.
const LEAST_PIVOT: f64 = 1e-280;
/// An entry this many times its pivot would grow the others, so its two rows are eliminated together.
const MOST_GROWTH: f64 = 2.0;

pub(super) struct Root {
    /// Those of G, one after another.
    pub columns: Vec<f64>,
    pub signs: Vec<f64>,
}

impl Root {
    pub fn of(matrix: &SparseMatrix, run: Run<'_>) -> Result<Self> {
        let n = matrix.n();
        let mut root = Self {
            columns: memory::with_capacity(n * n, WHAT)?,
            signs: Vec::with_capacity(n),
        };
        match &matrix.network {
            Some(network) => root.by_star_mesh(matrix, network.loops.clone(), run)?,
            None => root.by_subtraction(matrix, run)?,
        }
        Ok(root)
    }

    /// Makes a column from a pivot's row.
    fn push(&mut self, row: impl Iterator<Item = f64>, pivot: f64) {
        let scale = pivot.abs().sqrt();
        self.columns.extend(row.map(|entry| entry / scale));
        self.signs.push(pivot.signum());
    }

    /// Each pivot is the sum of what is left of its vertex's weights, so nothing cancels.
    fn by_star_mesh(
        &mut self,
        matrix: &SparseMatrix,
        mut loops: Vec<f64>,
        run: Run<'_>,
    ) -> Result<()> {
        let n = matrix.n();
        let sum_diagonal = |row: &mut [f64], v: usize, own_loop: f64| {
            row[v] = 0.0;
            row[v] = (own_loop - vectorized!(sum(row))).max(LEAST_PIVOT);
        };
        let mut rest: Vec<f64> = matrix.to_dense()?;
        for (v, row) in rest.chunks_exact_mut(n).enumerate() {
            sum_diagonal(row, v, loops[v]);
        }
        let mut open: Vec<usize> = (0..n).collect();
        while let Some(p) = take_largest(&mut open, |v| rest[v * n + v]) {
            run.fail_if_stopped(WHAT)?;
            let pivot = rest[p * n + p];
            self.push(rest[p * n..][..n].iter().copied(), pivot);
            let column = &self.columns[self.columns.len() - n..];
            for &v in open.iter().filter(|&&v| column[v] != 0.0) {
                let row = &mut rest[v * n..][..n];
                loops[v] -= row[p] * (loops[p] / pivot);
                vectorized!(axpy(row, -column[v], column));
                row[p] = 0.0;
                sum_diagonal(row, v, loops[v]);
            }
        }
        Ok(())
    }

    /// Gaussian elimination in twice the precision, so that a pivot may cancel to 1e-24 of its entry.
    fn by_subtraction(&mut self, matrix: &SparseMatrix, run: Run<'_>) -> Result<()> {
        let n = matrix.n();
        let mut rest: Vec<Wide> = matrix.to_dense()?;
        let mut open: Vec<usize> = (0..n).collect();
        while let Some(p) = take_largest(&mut open, |v| rest[v * n + v].rounded) {
            run.fail_if_stopped(WHAT)?;
            let mut row = rest[p * n..][..n].to_vec();
            let size = |v: usize| row[v].rounded.abs();
            let heaviest = open
                .iter()
                .copied()
                .max_by(|&a, &b| size(a).total_cmp(&size(b)));
            let partner = heaviest.filter(|&q| size(q) > MOST_GROWTH * size(p));
            if let Some(q) = partner {
                // The sum of the two vertices has twice that entry in its pivot. It goes first, and
                // leaves the row of q as the negative of that of p.
                for (entry, &other) in row.iter_mut().zip(&rest[q * n..]) {
                    *entry = *entry + other;
                }
                self.subtract(&row, row[p] + row[q], &mut rest, &open);
                open.retain(|&v| v != q);
                row.copy_from_slice(&rest[q * n..][..n]);
            }
            let last = partner.unwrap_or(p);
            if row[last].rounded == 0.0 {
                // This is below the rounding of the entry that it comes from.
                let least = f64::EPSILON.powi(2) * matrix.diagonal(last).abs();
                row[last] = least.max(LEAST_PIVOT).into();
            }
            self.subtract(&row, row[last], &mut rest, &open);
            for &v in &open {
                rest[v * n + p] = Wide::default();
                rest[v * n + last] = Wide::default();
            }
        }
        Ok(())
    }

    /// Makes a column from a pivot's row, and takes its part out of the open rows of the rest.
    fn subtract(&mut self, row: &[Wide], pivot: Wide, rest: &mut [Wide], open: &[usize]) {
        let n = row.len();
        self.push(row.iter().map(|entry| entry.rounded), pivot.rounded);
        for &v in open.iter().filter(|&&v| row[v].rounded != 0.0) {
            let share = row[v] / pivot;
            vectorized!(for (entry, &other) in rest[v * n..].iter_mut().zip(row) {
                *entry = *entry - share * other;
            });
        }
    }
}

/// Removes the open vertex whose pivot is the largest in size.
fn take_largest(open: &mut Vec<usize>, pivot: impl Fn(usize) -> f64) -> Option<usize> {
    let size = |place: usize| pivot(open[place]).abs();
    let place = (0..open.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
    Some(open.remove(place))
}
