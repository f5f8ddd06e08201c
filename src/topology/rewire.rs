//! Joining up a forest that a degree limit or the caller's rule has left in too many trees.
//!
//! That is NP-hard, so this is a random walk. A move gives a vertex with room an edge to a
//! neighbour, and takes another edge from that neighbour, so that the room moves elsewhere. On paths
//! it is Posa's rotation, and on matchings a step along an alternating path.

use rand::RngExt;

use super::editable::Editable;
use crate::graph::{Adjacency, Pair, Score, Scored, UnionFind};
use crate::input::Constraints;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Vertices and pairs that the walk may visit without joining two trees: under a second's work.
const MAX_IDLE_STEPS: usize = 60_000_000;
/// On a small graph it gives up sooner, after this many passes over the graph for each vertex.
const IDLE_PASSES_PER_VERTEX: usize = 400;
/// What asking the caller's rule counts as, for each vertex: a rule usually reads every edge.
const RULE_STEPS: usize = 4;
/// One move in this many starts from a new vertex, so that no dead end holds the walk. A guess.
const RESTART_ODDS: u32 = 16;
const UNLABELLED: usize = usize::MAX;

/// A forest on these pairs with the wanted number of trees, if one is found.
pub(super) fn connect<T: Scored>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    forest: &[Pair<Score>],
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Vec<Pair<Score>>> {
    let n = constraints.n;
    let wanted = constraints.components?;
    if UnionFind::of(n, pairs).count() > wanted {
        return None;
    }
    let mut walk = Walk {
        forest: Editable::new(constraints, forest),
        pairs,
        neighbours: Adjacency::new(n, pairs, |k, _| k as u32),
        root_of: vec![0; n],
        edge_to_parent: vec![None; n],
        tree: Vec::new(),
        idle_steps: 0,
    };
    let patience = MAX_IDLE_STEPS.min(IDLE_PASSES_PER_VERTEX * n.saturating_mul(n + pairs.len()));
    let mut vertex_with_room = None;
    while walk.forest.tally.edge_count + wanted < n {
        if walk.idle_steps > patience || run.should_stop() {
            return None;
        }
        if vertex_with_room.is_none() || rng.random_ratio(1, RESTART_ODDS) {
            vertex_with_room = walk.pick_vertex_with_room(rng);
        }
        let root = vertex_with_room?;
        walk.label_tree(root);
        vertex_with_room = if walk.join_another_tree(root) {
            None
        } else {
            walk.rotate(root, rng)
        };
    }
    Some(walk.forest.edges())
}

struct Walk<'a, T> {
    forest: Editable<'a, Score>,
    pairs: &'a [Pair<T>],
    /// With each pair's place in `pairs`.
    neighbours: Adjacency<u32>,
    /// These two hold for the vertices of `tree`, the tree that was last labelled.
    root_of: Vec<usize>,
    edge_to_parent: Vec<Option<Pair<Score>>>,
    tree: Vec<usize>,
    /// Since two trees were last joined.
    idle_steps: usize,
}

impl<T: Scored> Walk<'_, T> {
    /// Labels the tree of `root` by a breadth-first search.
    fn label_tree(&mut self, root: usize) {
        self.tree.clear();
        self.tree.push(root);
        self.root_of[root] = root;
        self.edge_to_parent[root] = None;
        let mut next = 0;
        while let Some(&v) = self.tree.get(next) {
            let upward = self.edge_to_parent[v];
            for &edge in self.forest.at(v) {
                if upward.is_some_and(|upward| upward.has_ends_of(&edge)) {
                    continue;
                }
                let child = edge.other_end(v);
                self.root_of[child] = root;
                self.edge_to_parent[child] = Some(edge);
                self.tree.push(child);
            }
            next += 1;
        }
        self.idle_steps += self.tree.len();
    }

    /// Picks a vertex that can take another edge. Weighted reservoir sampling over the trees
    /// favours those with few such vertices, which have the fewest ways out.
    fn pick_vertex_with_room(&mut self, rng: &mut Rng) -> Option<usize> {
        let mut chosen = None;
        let mut total_odds = 0.0;
        self.root_of.fill(UNLABELLED);
        for root in 0..self.root_of.len() {
            if self.root_of[root] != UNLABELLED {
                continue;
            }
            self.label_tree(root);
            self.tree.retain(|&v| {
                let has_unused_pair = self.neighbours.of(v).len() > self.forest.at(v).len();
                self.forest.has_room(v) && has_unused_pair
            });
            if self.tree.is_empty() {
                continue;
            }
            let odds = 1.0 / (self.tree.len() as f64).sqrt();
            total_odds += odds;
            if rng.random::<f64>() * total_odds <= odds {
                chosen = Some(self.tree[rng.random_range(0..self.tree.len())]);
            }
        }
        self.root_of.fill(UNLABELLED);
        chosen
    }

    /// Whether the forest admits the pair. It counts the cost of asking.
    fn admits(&mut self, pair: &Pair<Score>) -> bool {
        let tally = &self.forest.tally;
        let asks_rule = tally.constraints.rule.is_some() && tally.has_room_for(pair);
        self.idle_steps += if asks_rule {
            RULE_STEPS * tally.constraints.n
        } else {
            1
        };
        self.forest.admits(pair)
    }

    /// The k-th neighbour of `v`, and the pair that leads there.
    fn neighbour(&self, v: usize, k: usize) -> (usize, Pair<Score>) {
        let (neighbour, place) = self.neighbours.of(v)[k];
        (neighbour as usize, self.pairs[place as usize].scored())
    }

    /// Joins the labelled tree to another through its root, if it can.
    fn join_another_tree(&mut self, root: usize) -> bool {
        for k in 0..self.neighbours.of(root).len() {
            let (neighbour, pair) = self.neighbour(root, k);
            if self.root_of[neighbour] != root && self.admits(&pair) {
                self.forest.insert(pair);
                self.idle_steps = 0;
                return true;
            }
        }
        false
    }

    /// Makes one move from the root of the labelled tree, and returns the vertex that now has room.
    fn rotate(&mut self, root: usize, rng: &mut Rng) -> Option<usize> {
        let k = rng.random_range(0..self.neighbours.of(root).len());
        let (neighbour, pair) = self.neighbour(root, k);
        let dropped = self.edge_to_drop(root, neighbour, rng);
        // Labels hold only until the forest changes.
        for &v in &self.tree {
            self.root_of[v] = UNLABELLED;
        }
        let dropped = dropped?;
        self.forest.remove(&dropped);
        if !self.admits(&pair) {
            self.forest.insert(dropped);
            return None;
        }
        self.forest.insert(pair);
        let shared_end = if dropped.vertices().contains(&neighbour) {
            neighbour
        } else {
            root
        };
        Some(dropped.other_end(shared_end))
    }

    /// An edge that makes way for the pair of `root` and `neighbour`.
    fn edge_to_drop(&self, root: usize, neighbour: usize, rng: &mut Rng) -> Option<Pair<Score>> {
        if self.root_of[neighbour] == root {
            // The pair closes a cycle, and this is the neighbour's other edge on it.
            return self.edge_to_parent[neighbour];
        }
        // If the neighbour has room, it is the rule that objects, perhaps to an edge at the root.
        let drops_at_root = self.forest.at(neighbour).is_empty()
            || (self.forest.has_room(neighbour) && rng.random());
        let edges = self.forest.at(if drops_at_root { root } else { neighbour });
        edges.get(rng.random_range(0..edges.len().max(1))).copied()
    }
}
