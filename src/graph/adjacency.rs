//! Neighbour lists, which are the compressed rows of the adjacency matrix.

use super::pair::Pair;
use crate::linalg::sparse::{CompressedRows, row_lengths};

/// Each vertex's neighbours, each with an item of the edge that leads there. If the pairs are
/// sorted, the neighbours ascend.
pub(crate) type Adjacency<T> = CompressedRows<T>;

/// The number of edges at each vertex.
pub(crate) fn degrees<T>(n: usize, edges: &[Pair<T>]) -> Vec<u32> {
    row_lengths(n, edges)
}
