//! The signs that a forest dictates.

use super::correlations::{Signed, WHAT};
use crate::graph::{Pair, UnionFind};
use crate::support::error::Result;
use crate::support::memory;

/// Signs that make every edge of a forest positive.
pub(super) fn forest_signs(n: usize, forest: &[Pair<Signed>]) -> Result<Vec<i8>> {
    // Item v stands for the vertex as it is, and item n + v for its opposite. Each tree makes two sets.
    let mut alike = UnionFind::new(2 * n);
    for edge in forest {
        let (i, j) = edge.ends();
        let shift = if edge.value.0 < 0.0 { n } else { 0 };
        alike.join(&Pair::between(i, j + shift));
        alike.join(&Pair::between(n + i, n + j - shift));
    }
    let labels = alike.labels();
    let sign = |v: usize| if labels[v] < labels[n + v] { 1 } else { -1 };
    memory::collect((0..n).map(sign), WHAT)
}
