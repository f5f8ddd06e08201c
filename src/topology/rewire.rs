//! Joining up a forest that a degree limit or the caller's rule has left in too many trees.
//!
//! That is NP-hard, so this is a random walk. A move gives a vertex with room an edge to a neighbour, and
//! takes another edge from that neighbour, so that the room moves elsewhere. On paths it is Posa's
//! rotation, and on matchings a step along an alternating path.

use rand::RngExt;

use super::{Editable, Rng, other_end};
use crate::graph::{Adjacency, Pair};
use crate::input::Constraints;
use crate::support::run::Run;

/// Vertices and pairs that the walk may visit without joining two trees.
const PATIENCE: usize = 60_000_000;
/// What asking the caller's rule counts as, for each vertex.
const RULE_STEPS: usize = 4;

struct Walk<'a> {
    forest: Editable<'a>,
    pairs: &'a [Pair],
    neighbours: Adjacency<u32>,
    /// Each vertex's tree, named for its root, and its edge towards that root.
    tree: Vec<usize>,
    upward: Vec<Option<Pair>>,
    queue: Vec<usize>,
    steps: usize,
}

/// A forest on these pairs with the wanted number of trees, if one is found.
pub(super) fn connect(
    constraints: Constraints<'_>,
    pairs: &[Pair],
    forest: &[Pair],
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Vec<Pair>> {
    let (n, wanted) = (constraints.n, constraints.components?);
    if crate::graph::UnionFind::of(n, pairs).count() > wanted {
        return None;
    }
    let neighbours = Adjacency::new(n, pairs, |k, _| k as u32);
    let forest = Editable::with(constraints, forest);
    let mut walk = Walk {
        forest,
        pairs,
        neighbours,
        tree: vec![0; n],
        upward: vec![None; n],
        queue: Vec::new(),
        steps: 0,
    };
    let patience = PATIENCE.min(400 * n.saturating_mul(n + pairs.len()));
    let mut mover = None;
    while walk.forest.tally.count + wanted < n {
        if walk.steps > patience || run.should_stop() {
            return None;
        }
        let restart = mover.is_none() || rng.random_ratio(1, 16);
        if restart {
            mover = walk.survey(rng);
        }
        let u = mover?;
        walk.root_at(u);
        mover = if walk.join(u) {
            None
        } else {
            walk.rotate(u, rng)
        };
    }
    Some(walk.forest.edges())
}

impl Walk<'_> {
    /// Labels the tree of `root`, and leaves its vertices in the queue.
    fn root_at(&mut self, root: usize) {
        self.queue.clear();
        self.queue.push(root);
        (self.tree[root], self.upward[root]) = (root, None);
        let mut next = 0;
        while let Some(&v) = self.queue.get(next) {
            let from = self.upward[v].map(|edge| edge.key());
            for edge in self
                .forest
                .at(v)
                .iter()
                .filter(|edge| Some(edge.key()) != from)
            {
                let u = other_end(edge, v);
                (self.tree[u], self.upward[u]) = (root, Some(*edge));
                self.queue.push(u);
            }
            next += 1;
        }
        self.steps += next;
    }

    /// Picks a vertex with room, favouring small trees, which have fewest ways out.
    fn survey(&mut self, rng: &mut Rng) -> Option<usize> {
        let (mut chosen, mut total) = (None, 0.0);
        self.tree.fill(usize::MAX);
        for root in 0..self.tree.len() {
            if self.tree[root] == usize::MAX {
                self.root_at(root);
                self.queue.retain(|&v| {
                    self.forest.has_room(v) && self.neighbours.of(v).len() > self.forest.at(v).len()
                });
                if !self.queue.is_empty() {
                    let odds = 1.0 / (self.queue.len() as f64).sqrt();
                    total += odds;
                    if rng.random::<f64>() * total <= odds {
                        chosen = Some(self.queue[rng.random_range(0..self.queue.len())]);
                    }
                }
            }
        }
        self.tree.fill(usize::MAX);
        chosen
    }

    fn admits(&mut self, pair: &Pair) -> bool {
        let asks =
            self.forest.tally.constraints.rule.is_some() && self.forest.tally.has_room_for(pair);
        self.steps += if asks {
            RULE_STEPS * self.tree.len()
        } else {
            1
        };
        self.forest.admits(pair)
    }

    /// Joins the tree rooted at `u` to another through `u`, if it can.
    fn join(&mut self, u: usize) -> bool {
        for k in 0..self.neighbours.of(u).len() {
            let (v, number) = self.neighbours.of(u)[k];
            let pair = self.pairs[number as usize];
            if self.tree[v as usize] != u && self.admits(&pair) {
                self.forest.insert(&pair);
                self.steps = 0;
                return true;
            }
        }
        false
    }

    /// Makes one move from the root `u`, and returns the vertex that now has room.
    fn rotate(&mut self, u: usize, rng: &mut Rng) -> Option<usize> {
        let (v, number) = self.neighbours.of(u)[rng.random_range(0..self.neighbours.of(u).len())];
        let (v, pair) = (v as usize, self.pairs[number as usize]);
        let lost = if self.tree[v] == u {
            self.upward[v]
        } else {
            let end = if self.forest.at(v).is_empty() || (self.forest.has_room(v) && rng.random()) {
                u
            } else {
                v
            };
            self.forest
                .at(end)
                .get(rng.random_range(0..self.forest.at(end).len().max(1)))
                .copied()
        };
        // Labels hold only until the forest changes.
        self.queue.iter().for_each(|&x| self.tree[x] = usize::MAX);
        let lost = lost?;
        self.forest.remove(&lost);
        let taken = self.admits(&pair);
        self.forest.insert(if taken { &pair } else { &lost });
        taken.then(|| {
            other_end(
                &lost,
                if lost.i as usize == v || lost.j as usize == v {
                    v
                } else {
                    u
                },
            )
        })
    }
}
