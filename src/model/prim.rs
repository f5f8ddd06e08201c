//! Prim's algorithm on the rows of a dense similarity. It picks the same edges as Kruskal's does on
//! the list of candidates.

use super::class::Class;
use super::dense_rows::DenseRows;
use super::statistics::Candidate;
use crate::graph::{Pair, Scored, rank_key};
use crate::linalg::simd::vectorized;

/// The key of a vertex that is in the forest.
const TAKEN: i64 = -1;
/// The key of a vertex that no candidate joins to the forest.
const UNREACHED: i64 = 0;
/// Vertices whose best key is kept together, so that choosing the next one scans few.
const GROUP: usize = 64;

/// The spanning forest with the greatest total score, best edge first.
pub(super) fn maximum_forest<C: Class>(rows: DenseRows<'_, C>) -> Vec<Candidate<C>> {
    let n = rows.vertex_count();
    let mut frontier = Frontier {
        keys: vec![UNREACHED; n],
        ends: vec![0; n],
        group_best: vec![UNREACHED; n.div_ceil(GROUP)],
    };
    let mut forest = Vec::with_capacity(n - 1);
    let mut newest = 0;
    for _ in 1..n {
        frontier.take(newest, rows);
        newest = frontier.nearest();
        if frontier.keys[newest] != UNREACHED {
            let (i, j) = frontier.edge_to(newest).ends();
            forest.push(rows.pair(i, j));
        }
    }
    forest.sort_unstable_by_key(|edge| (-rank_key(edge.score()), edge.key()));
    forest
}

/// Each vertex's best edge to the forest. All is in `i64`, so that one vector loop updates it.
struct Frontier {
    /// 1 more than the rank key of that edge's score.
    keys: Vec<i64>,
    /// That edge's end in the forest.
    ends: Vec<i64>,
    group_best: Vec<i64>,
}

impl Frontier {
    fn edge_to(&self, v: usize) -> Pair {
        Pair::between(v, self.ends[v] as usize)
    }

    /// Adds a vertex to the forest, and offers its edges to the others.
    fn take<C: Class>(&mut self, vertex: usize, rows: DenseRows<'_, C>) {
        self.keys[vertex] = TAKEN;
        let (entries, terms) = rows.row(vertex, 0);
        let statistic = rows.statistic_in_row(vertex);
        let vertex = vertex as i64;
        let states = self.keys.chunks_mut(GROUP).zip(self.ends.chunks_mut(GROUP));
        let inputs = entries.chunks(GROUP).zip(terms.chunks(GROUP));
        let groups = states.zip(inputs).zip(&mut self.group_best);
        vectorized!(
            for (((keys, ends), (entries, terms)), group_best) in groups {
                let mut best = TAKEN;
                let states = keys.iter_mut().zip(ends);
                for ((key, end), (&entry, &term)) in states.zip(entries.iter().zip(terms)) {
                    let score = statistic(entry, term).score();
                    let offer = if score > 0.0 {
                        rank_key(score.abs()) + 1
                    } else {
                        UNREACHED
                    };
                    // A tie goes to the lower end, as in the sorted list.
                    let wins_tie = i64::from(vertex < *end);
                    let is_better = (*key != TAKEN) & (offer + wins_tie > *key);
                    // Masks, as a branch here would keep the loop from being vectorised.
                    let mask = -i64::from(is_better);
                    *key ^= (*key ^ offer) & mask;
                    *end ^= (*end ^ vertex) & mask;
                    best = best.max(*key);
                }
                *group_best = best;
            }
        );
    }

    /// The vertex with the best edge to the forest, or, if none has one, the first that is left.
    fn nearest(&self) -> usize {
        let n = self.keys.len();
        let best = *self.group_best.iter().max().expect("there is a vertex");
        let mut tied = (0..self.group_best.len())
            .filter(|&group| self.group_best[group] == best)
            .flat_map(|group| group * GROUP..n.min((group + 1) * GROUP))
            .filter(|&v| self.keys[v] == best);
        let nearest = if best == UNREACHED {
            tied.next()
        } else {
            tied.min_by_key(|&v| self.edge_to(v).key())
        };
        nearest.expect("a vertex is left")
    }
}
