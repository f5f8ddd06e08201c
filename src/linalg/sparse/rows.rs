//! The pattern of a symmetric matrix, off its diagonal, in compressed rows.

/// An entry above the diagonal of a symmetric matrix.
pub(crate) trait Position {
    /// Its row and its column; the row is the lesser.
    fn position(&self) -> (u32, u32);
}

/// For each row, the columns of its entries in both triangles, each with an item.
pub(crate) struct CompressedRows<T> {
    starts: Vec<usize>,
    entries: Vec<(u32, T)>,
}

/// The number of entries off the diagonal in each row of the whole matrix.
pub(crate) fn row_lengths(n: usize, upper: &[impl Position]) -> Vec<u32> {
    let mut lengths = vec![0; n];
    for row in upper.chunk_by(|a, b| a.position().0 == b.position().0) {
        lengths[row[0].position().0 as usize] += row.len() as u32;
        for entry in row {
            lengths[entry.position().1 as usize] += 1;
        }
    }
    lengths
}

impl<T: Copy + Default> CompressedRows<T> {
    /// `item(k, entry)` is kept for the k-th entry of `upper` and for its mirror. Each row keeps
    /// the order of the list.
    pub fn new<P: Position>(n: usize, upper: &[P], item: impl Fn(usize, &P) -> T) -> Self {
        // While the rows fill, `starts[v + 1]` is the next free place of row v. It ends as the
        // start of row v + 1.
        let mut starts = vec![0; n + 2];
        for (v, length) in row_lengths(n, upper).into_iter().enumerate() {
            starts[v + 2] = starts[v + 1] + length as usize;
        }
        let mut entries = vec![(0, T::default()); 2 * upper.len()];
        for (k, entry) in upper.iter().enumerate() {
            let (i, j) = entry.position();
            for (row, column) in [(i, j), (j, i)] {
                let next = &mut starts[row as usize + 1];
                entries[*next] = (column, item(k, entry));
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }

    /// The number of rows.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries in both triangles.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// The columns and items of row `v`.
    #[inline(always)]
    pub fn of(&self, v: usize) -> &[(u32, T)] {
        &self.entries[self.starts[v]..self.starts[v + 1]]
    }

    /// The columns of row `v`.
    #[inline(always)]
    pub fn neighbours(&self, v: usize) -> impl Iterator<Item = usize> {
        self.of(v).iter().map(|&(u, _)| u as usize)
    }
}
