//! Reading a similarity's entries back, with no n x n matrix.

use super::similarity::{Entry, Similarity, Storage};
use crate::graph::Pair;
use crate::support::error::Result;
use crate::support::memory;

impl Similarity {
    /// From a finite diagonal, and sorted pairs whose entries are finite and not zero.
    pub(crate) fn from_sorted_pairs(diagonal: Vec<f64>, pairs: Vec<Pair<f64>>) -> Self {
        let as_entry = |pair: Pair<f64>| pair.with(Entry(pair.value));
        let pairs = pairs.into_iter().map(as_entry).collect();
        Self {
            storage: Storage::Sparse { diagonal, pairs },
        }
    }

    /// Whether it holds a list of entries, and not an n x n matrix.
    pub fn is_sparse(&self) -> bool {
        matches!(self.storage, Storage::Sparse { .. })
    }

    /// The length of each list that [`Self::triplets`] gives.
    pub fn triplet_count(&self) -> usize {
        let mut count = 0;
        self.for_each_triplet(|_, _, _| count += 1);
        count
    }

    /// The lists `(i, j, value)` of the entries with `i <= j` that are not zero, sorted by `i`, then `j`.
    /// [`Self::from_triplets`] reads them back.
    pub fn triplets(&self) -> Result<(Vec<usize>, Vec<usize>, Vec<f64>)> {
        const WHAT: &str = "the triplets";
        let count = self.triplet_count();
        let mut rows = memory::with_capacity(count, WHAT)?;
        let mut columns = memory::with_capacity(count, WHAT)?;
        let mut values = memory::with_capacity(count, WHAT)?;
        self.for_each_triplet(|i, j, value| {
            rows.push(i);
            columns.push(j);
            values.push(value);
        });
        Ok((rows, columns, values))
    }

    /// Visits the entries of [`Self::triplets`] in their order.
    pub(crate) fn for_each_triplet(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let mut offer = |i, j, value: f64| {
            if value != 0.0 {
                visit(i, j, value);
            }
        };
        match &self.storage {
            Storage::Dense(matrix) => {
                for i in 0..matrix.n {
                    for j in i..matrix.n {
                        offer(i, j, matrix.get(i, j));
                    }
                }
            }
            Storage::Sparse { diagonal, pairs } => {
                let mut pairs = pairs.iter().peekable();
                for (i, &variance) in diagonal.iter().enumerate() {
                    offer(i, i, variance);
                    while let Some(pair) = pairs.next_if(|pair| pair.i as usize == i) {
                        offer(i, pair.j as usize, pair.value.0);
                    }
                }
            }
        }
    }
}
