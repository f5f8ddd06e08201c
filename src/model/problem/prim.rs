//! Prim's algorithm, straight on a dense similarity. It picks the same edges as Kruskal's on the list.

use super::Problem;
use crate::graph::{Pair, rank_key};
use crate::input::SymmetricMatrix;
use crate::linalg::simd::vectorized;

/// The key of a vertex that is in the forest.
const TAKEN: i64 = -1;
/// Vertices whose best key is kept together, so that choosing the next one scans few.
const GROUP: usize = 64;

pub(super) fn maximum_forest(problem: &Problem<'_>, matrix: &SymmetricMatrix) -> Vec<Pair> {
    let n = problem.n;
    // The key of each vertex's best edge to the forest, plus 1, or 0 for none; and that edge's other end.
    let (mut keys, mut ends) = (vec![0i64; n], vec![0i64; n]);
    let mut group_best = vec![0; n.div_ceil(GROUP)];
    let mut forest = Vec::with_capacity(n - 1);
    let mut newest = 0;
    for _ in 1..n {
        keys[newest] = TAKEN;
        let r = problem.row_rescaler(newest);
        let groups = keys.chunks_mut(GROUP).zip(ends.chunks_mut(GROUP));
        let inputs = matrix
            .row(newest)
            .chunks(GROUP)
            .zip(problem.inverse_deviation.chunks(GROUP));
        vectorized!(for (((keys, ends), (row, others)), best) in
            groups.zip(inputs).zip(&mut group_best)
        {
            let mut most = TAKEN;
            for ((key, end), (&s, &other)) in keys.iter_mut().zip(ends).zip(row.iter().zip(others))
            {
                let offer = if r(s, other) > 0.0 {
                    rank_key(r(s, other).abs()) + 1
                } else {
                    0
                };
                let better = (*key != TAKEN) & (offer + i64::from((newest as i64) < *end) > *key);
                // Masks, as a branch here would keep the loop from being vectorised.
                let mask = -i64::from(better);
                *key ^= (*key ^ offer) & mask;
                *end ^= (*end ^ newest as i64) & mask;
                most = most.max(*key);
            }
            *best = most;
        });
        let best = *group_best.iter().max().expect("there is a vertex");
        let tied_groups = group_best
            .iter()
            .enumerate()
            .filter(|&(_, &most)| most == best);
        let mut tied = tied_groups
            .flat_map(|(g, _)| g * GROUP..n.min((g + 1) * GROUP))
            .filter(|&v| keys[v] == best);
        let edge = |v: usize| Pair::new(v, ends[v] as usize, 0.0);
        let next = if best > 0 {
            tied.min_by_key(|&v| edge(v).key())
        } else {
            tied.next()
        };
        newest = next.expect("a vertex is left");
        if best > 0 {
            forest.push(problem.correlation(&edge(newest)));
        }
    }
    forest.sort_unstable_by_key(|pair| (-rank_key(pair.value), pair.key()));
    forest
}
