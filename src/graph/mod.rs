//! Lists of vertex pairs, and the plain graph algorithms that every stage uses on them.

mod forest;
mod ranking;
mod union_find;

pub(crate) use crate::linalg::sparse::{CompressedRows as Adjacency, row_lengths as degrees};
pub(crate) use forest::maximum_forest;
pub(crate) use ranking::{Ranking, rank_key};
pub(crate) use union_find::UnionFind;

use crate::support::error::{At, Result, ensure};
use crate::support::limits;
use crate::support::memory;

/// Two vertices, `i < j`, with a correlation, a score or a weight. A *sorted* list ascends in [`Pair::key`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair {
    pub i: u32,
    pub j: u32,
    pub value: f64,
}

impl Pair {
    #[inline]
    pub fn new(a: usize, b: usize, value: f64) -> Self {
        Self {
            i: a.min(b) as u32,
            j: a.max(b) as u32,
            value,
        }
    }

    #[inline]
    pub fn ends(&self) -> (usize, usize) {
        (self.i as usize, self.j as usize)
    }

    #[inline]
    pub fn key(&self) -> u64 {
        u64::from(self.i) << 32 | u64::from(self.j)
    }

    #[inline]
    pub fn with(&self, value: f64) -> Self {
        Self { value, ..*self }
    }

    /// From a piece's own numbering to that of the whole, given the piece's ascending vertices.
    #[inline]
    pub fn among(&self, vertices: &[u32]) -> Self {
        Self {
            i: vertices[self.i as usize],
            j: vertices[self.j as usize],
            value: self.value,
        }
    }

    /// Whether the two ends have different labels.
    #[inline]
    pub fn crosses<T: PartialEq>(&self, labels: &[T]) -> bool {
        labels[self.i as usize] != labels[self.j as usize]
    }
}

/// The place of a pair in a sorted list.
pub(crate) fn position(sorted: &[Pair], pair: &Pair) -> Option<usize> {
    sorted.binary_search_by_key(&pair.key(), Pair::key).ok()
}

/// For each of the sorted `pairs`, its value in the sorted `table`.
pub(crate) fn values_in<'a>(
    pairs: &'a [Pair],
    table: &'a [Pair],
) -> impl ExactSizeIterator<Item = Option<f64>> + 'a {
    let mut next = 0;
    pairs.iter().map(move |pair| {
        while table
            .get(next)
            .is_some_and(|entry| entry.key() < pair.key())
        {
            next += 1;
        }
        table
            .get(next)
            .filter(|entry| entry.key() == pair.key())
            .map(|entry| entry.value)
    })
}

pub(crate) fn check_ends(n: usize, k: usize, i: usize, j: usize, what: &str) -> Result<()> {
    ensure!(
        i < n && j < n,
        Argument,
        "{what} {} is ({}, {}), but the {n} vertices run from {} to {}; correct the index",
        At(k),
        At(i),
        At(j),
        At(0),
        At(n - 1)
    );
    Ok(())
}

/// A caller's pairs, sorted, without loops and repeats.
pub(crate) fn read_pairs(n: usize, pairs: &[(usize, usize)], what: &str) -> Result<Vec<Pair>> {
    limits::check_entries(pairs.len())?;
    let mut sorted = memory::with_capacity(pairs.len(), "a list of pairs")?;
    for (k, &(i, j)) in pairs.iter().enumerate() {
        check_ends(n, k, i, j, what)?;
        if i != j {
            sorted.push(Pair::new(i, j, 0.0));
        }
    }
    sorted.sort_unstable_by_key(Pair::key);
    sorted.dedup();
    Ok(sorted)
}

impl crate::linalg::sparse::Position for Pair {
    fn position(&self) -> (u32, u32) {
        (self.i, self.j)
    }
}
