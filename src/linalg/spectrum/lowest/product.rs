//! The matrix in whole rows, for many products with a vector.

use crate::linalg::spectrum::matrix::{SparseMatrix, WHAT};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// So many rows at a time are sorted by length. The processor then foresees where each ends, and they are still
/// near each other in the cache.
const SORTED_ROWS: usize = 2048;

struct Row {
    vertex: u32,
    /// Of its entries off the diagonal.
    length: u32,
    diagonal: f64,
}

pub(super) struct Rows<'a> {
    rows: Vec<Row>,
    /// Of the entries off the diagonal, row after row.
    columns: Vec<u32>,
    entries: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> Rows<'a> {
    pub fn of(matrix: &SparseMatrix, run: Run<'a>) -> Result<Self> {
        let n = matrix.n();
        let len = 2 * matrix.edge_count();
        let bytes_per_row = size_of::<Row>() + size_of::<usize>();
        let bytes_per_entry = size_of::<u32>() + size_of::<f64>();
        let _memory = run.reserve(bytes_per_row * n + bytes_per_entry * len, WHAT)?;

        let empty_row = |v: usize| Row {
            vertex: v as u32,
            length: 0,
            diagonal: matrix.diagonal(v),
        };
        let mut rows = memory::collect((0..n).map(empty_row), WHAT)?;
        for (i, j, _) in matrix.below_diagonal() {
            rows[i].length += 1;
            rows[j].length += 1;
        }
        for window in rows.chunks_mut(SORTED_ROWS) {
            window.sort_by_key(|row| row.length);
        }

        let mut next_place = memory::filled(n, 0, WHAT)?;
        let mut start = 0;
        for row in &rows {
            next_place[row.vertex as usize] = start;
            start += row.length as usize;
        }
        let mut columns = memory::filled(len, 0, WHAT)?;
        let mut entries = memory::filled(len, 0.0, WHAT)?;
        for (i, j, entry) in matrix.below_diagonal() {
            for (row, column) in [(i, j), (j, i)] {
                columns[next_place[row]] = column as u32;
                entries[next_place[row]] = entry;
                next_place[row] += 1;
            }
        }
        Ok(Self {
            rows,
            columns,
            entries,
            _memory,
        })
    }

    /// Gives `take` each vertex, with the entry of (A - shift I) x there.
    #[inline(always)]
    pub fn multiply(&self, shift: f64, x: &[f64], mut take: impl FnMut(usize, f64)) {
        let mut start = 0;
        for row in &self.rows {
            let v = row.vertex as usize;
            let end = start + row.length as usize;
            let (column_pairs, last_column) = self.columns[start..end].as_chunks::<2>();
            let (entry_pairs, last_entry) = self.entries[start..end].as_chunks::<2>();
            // Two sums halve the wait for each addition.
            let mut even = (row.diagonal - shift) * x[v];
            let mut odd = 0.0;
            for (columns, entries) in column_pairs.iter().zip(entry_pairs) {
                even += entries[0] * x[columns[0] as usize];
                odd += entries[1] * x[columns[1] as usize];
            }
            if let (&[column], &[entry]) = (last_column, last_entry) {
                odd += entry * x[column as usize];
            }
            take(v, even + odd);
            start = end;
        }
    }
}
