//! Neighbour lists in compressed rows.

use super::{Pair, degrees};

/// Each vertex's neighbours, each with an item of the edge that leads there.
pub(crate) struct Adjacency<T> {
    start: Vec<usize>,
    entries: Vec<(u32, T)>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// `item(k, pair)` is kept for the k-th pair. Neighbours keep the order of the list.
    pub fn new(n: usize, pairs: &[Pair], item: impl Fn(usize, &Pair) -> T) -> Self {
        let mut start = vec![0; n + 2];
        for (v, degree) in degrees(n, pairs).into_iter().enumerate() {
            start[v + 2] = start[v + 1] + degree as usize;
        }
        let mut entries = vec![(0, T::default()); 2 * pairs.len()];
        for (k, pair) in pairs.iter().enumerate() {
            for (from, to) in [(pair.i, pair.j), (pair.j, pair.i)] {
                let next = &mut start[from as usize + 1];
                entries[*next] = (to, item(k, pair));
                *next += 1;
            }
        }
        start.pop();
        Self { start, entries }
    }

    pub fn vertex_count(&self) -> usize {
        self.start.len() - 1
    }

    /// Twice the number of edges.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn of(&self, v: usize) -> &[(u32, T)] {
        &self.entries[self.start[v]..self.start[v + 1]]
    }
}
