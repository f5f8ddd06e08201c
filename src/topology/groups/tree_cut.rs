//! Cutting a forest into as many trees of a least size as it can give.

use crate::graph::{self, Adjacency, Pair, UnionFind};

/// A label for each vertex. From the leaves up, a subtree is cut off as soon as it is large enough,
/// which is optimal. What is left at a root may be too small.
pub(in crate::topology) fn cut_forest<T>(
    n: usize,
    forest: &[Pair<T>],
    min_size: usize,
) -> Vec<u32> {
    let neighbours = Adjacency::new(n, forest, |_, _| ());
    let mut trees = UnionFind::new(n);
    for visit in graph::breadth_first_order(&neighbours).into_iter().rev() {
        if let Some((parent, ())) = visit.from
            && trees.size_of(visit.vertex) < min_size
        {
            trees.join(&Pair::between(visit.vertex, parent));
        }
    }
    trees.labels()
}
