//! Kruskal's algorithm.

use super::{Pair, Ranking, UnionFind};

/// A spanning forest of the greatest total value, best edge first.
pub(crate) fn maximum_forest(n: usize, pairs: &[Pair]) -> Vec<Pair> {
    let mut sets = UnionFind::new(n);
    let mut forest = Vec::with_capacity(n - 1);
    let mut ranking = Ranking::new(pairs, 2 * n);
    while sets.count() > 1 {
        let labels = sets.labels();
        let Some(batch) = ranking.next_batch(|pair| pair.crosses(&labels)) else {
            break;
        };
        forest.extend(batch.iter().filter(|pair| sets.join(pair)));
    }
    forest
}
