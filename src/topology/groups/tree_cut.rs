//! Cutting a forest into as many trees of a least size as it can give.

use crate::graph::{Adjacency, Pair, UnionFind};

/// A label for each vertex. From the leaves up, a subtree is cut off as soon as it is large enough,
/// which is optimal. What is left at a root may be too small.
pub(in crate::topology) fn cut_forest<T>(
    n: usize,
    forest: &[Pair<T>],
    min_size: usize,
) -> Vec<u32> {
    let neighbours = Adjacency::new(n, forest, |_, _| ());
    // Each vertex with its parent, parents first. A root is its own.
    let mut order: Vec<(usize, usize)> = Vec::with_capacity(n);
    let mut is_listed = vec![false; n];
    let mut next = 0;
    for root in 0..n {
        if !is_listed[root] {
            order.push((root, root));
        }
        while let Some(&(v, parent)) = order.get(next) {
            is_listed[v] = true;
            order.extend(
                neighbours
                    .neighbours(v)
                    .filter(|&u| u != parent)
                    .map(|u| (u, v)),
            );
            next += 1;
        }
    }
    let mut trees = UnionFind::new(n);
    for &(v, parent) in order.iter().rev() {
        if trees.size_of(v) < min_size {
            trees.join(&Pair::between(v, parent));
        }
    }
    trees.labels()
}
