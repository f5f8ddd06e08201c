//! Kruskal's algorithm.

use super::pair::{Pair, Scored};
use super::ranking::Ranking;
use super::union_find::UnionFind;

/// A spanning forest of the greatest total score, best edge first.
pub(crate) fn maximum_forest<T: Scored>(n: usize, pairs: &[Pair<T>]) -> Vec<Pair<T>> {
    let mut components = UnionFind::new(n);
    let mut forest = Vec::with_capacity(n - 1);
    let mut ranking = Ranking::new(pairs, 2 * n);
    while components.count() > 1 {
        let labels = components.labels();
        let Some(batch) = ranking.next_batch(|pair| pair.crosses(&labels)) else {
            break;
        };
        for pair in batch {
            if components.join(&pair) {
                forest.push(pair);
            }
        }
    }
    forest
}
