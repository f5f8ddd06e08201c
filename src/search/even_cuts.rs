//! Cutting a combinatorial forest where its objective gains the most.
//!
//! Cutting an edge of length d, so that a tree of a + b vertices falls into a and b, lowers the
//! objective by 1 + log(d a b / (a + b)). Kruskal's rule sees only d, and so cuts off single vertices.

use std::collections::BinaryHeap;

use crate::graph::{self, Adjacency, Pair, Scored, Visit, breadth_first};

/// Each cut walks the tree that it splits. The cuts end once they have walked the whole forest this
/// often, which even ones never do.
const MAX_WALKS: usize = 200;

/// The sorted edges that are left when the forest is cut greedily, into at most so many trees. An edge's
/// score is 1 / d.
pub(super) fn cut<T: Scored>(n: usize, forest: &[Pair<T>], components: usize) -> Vec<Pair<T>> {
    let mut cutter = Cutter {
        forest,
        adjacency: Adjacency::new(n, forest, |k, _| k as u32),
        is_cut: vec![false; forest.len()],
        sizes: vec![0; n],
        walk: Vec::with_capacity(n),
        walked: 0,
        offers: BinaryHeap::new(),
    };
    for v in 0..n {
        if cutter.sizes[v] == 0 {
            cutter.offer_best_cut(v);
        }
    }
    for _ in n - forest.len()..components {
        let Some((_, k)) = cutter
            .offers
            .pop()
            .filter(|_| cutter.walked < MAX_WALKS * n)
        else {
            break;
        };
        cutter.is_cut[k] = true;
        for v in forest[k].vertices() {
            cutter.offer_best_cut(v);
        }
    }
    let is_kept = |k: &usize| !cutter.is_cut[*k];
    let mut kept: Vec<Pair<T>> = (0..forest.len())
        .filter(is_kept)
        .map(|k| forest[k])
        .collect();
    graph::sort(&mut kept);
    kept
}

struct Cutter<'a, T> {
    forest: &'a [Pair<T>],
    /// With each edge's place in the forest.
    adjacency: Adjacency<u32>,
    is_cut: Vec<bool>,
    /// Of each vertex's subtree, in the last walk that reached it.
    sizes: Vec<usize>,
    /// Vertices with the edges to their parents, parents first.
    walk: Vec<Visit<usize>>,
    walked: usize,
    /// The best edge of each tree, by the bits of d a b / (a + b), which rise as that does.
    offers: BinaryHeap<(u64, usize)>,
}

impl<T: Scored> Cutter<'_, T> {
    fn offer_best_cut(&mut self, root: usize) {
        self.walk.clear();
        let to_children = |visit: Visit<usize>| {
            let is_cut = &self.is_cut;
            let edges = self
                .adjacency
                .of(visit.vertex)
                .iter()
                .map(|&(u, k)| (u as usize, k as usize));
            edges.filter(move |&(u, k)| !is_cut[k] && visit.from != Some((u, k)))
        };
        breadth_first(root, to_children, |_| true, &mut self.walk);
        for visit in &self.walk {
            self.sizes[visit.vertex] = 1;
        }
        self.walked += self.walk.len();

        let whole = self.walk.len() as f64;
        let mut best = None;
        for &Visit { vertex: v, from } in self.walk.iter().rev() {
            let Some((_, k)) = from else { break };
            let edge = &self.forest[k];
            self.sizes[edge.other_end(v)] += self.sizes[v];
            let part = self.sizes[v] as f64;
            let gain = part * (whole - part) / whole / edge.score();
            best = best.max(Some((gain.to_bits(), k)));
        }
        self.offers.extend(best);
    }
}
