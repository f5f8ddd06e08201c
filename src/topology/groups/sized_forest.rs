//! A forest whose trees all have the least size, under every constraint but the parts.
//!
//! Kruskal's algorithm joins the small trees as far as it can, and a random walk mends the rest. A
//! move gives a small tree a pair. If that makes the trees too few, the joined tree is cut where it
//! leaves the fewest vertices missing. Under a limit on degree the walk rotates paths, as in `rewire`.

use rand::RngExt;

use crate::graph::{Adjacency, Pair, Ranking, Score, Scored, rank_key};
use crate::input::Constraints;
use crate::support::random::Rng;
use crate::support::run::Run;
use crate::topology::draft::Draft;
use crate::topology::editable::Editable;
use crate::topology::greedy;

/// Any walk may pass over the graph this many times.
const PASSES: usize = 10;
// A last resort may take so many more for each vertex, up to a number of steps: about a second's work.
const PASSES_PER_VERTEX: usize = 400;
const MAX_EXTRA_STEPS: usize = 60_000_000;
/// What a move counts as beside the vertices and pairs that it visits.
const STEPS_PER_MOVE: usize = 8;
/// What asking the caller's rule counts as, for each vertex: a rule usually reads every edge.
const RULE_STEPS: usize = 1;
/// One cut in this many is at a random edge, so that no dead end holds the walk. A guess.
const RANDOM_CUT_ODDS: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::topology) enum Persistence {
    /// A member is at hand, or other tries are to come.
    Brief,
    LastResort,
}

/// A forest on these pairs, if one is found.
pub(in crate::topology) fn sized_forest<T: Scored>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    persistence: Persistence,
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Vec<Pair<Score>>> {
    let n = constraints.n;
    let fewest_trees = constraints.fewest_components();
    let most_edges = n.checked_sub(fewest_trees)?;
    // No tree has more vertices than the others leave it, and so no vertex more neighbours.
    let largest_tree = n.checked_sub((fewest_trees - 1) * constraints.min_size)?;
    let limits = Constraints {
        max_edges: usize::MAX,
        max_degree: constraints.max_degree.min(largest_tree.saturating_sub(1)),
        ..constraints
    };
    let draft = join_small_trees(limits, pairs, fewest_trees);
    let draft = greedy::extend_skeleton(draft, pairs, rng, run)?;

    let one_pass = n + pairs.len();
    let extra_steps = match persistence {
        Persistence::Brief => 0,
        Persistence::LastResort => {
            MAX_EXTRA_STEPS.min((PASSES_PER_VERTEX * n).saturating_mul(one_pass))
        }
    };
    let mut walk = Walk {
        forest: Editable::new(limits, &draft.edges),
        neighbours: Adjacency::new(n, pairs, |_, pair| pair.score()),
        most_edges,
        suspects: Vec::new(),
        is_suspect: vec![false; n],
        tree: Vec::new(),
        places: vec![0; n],
        steps: 0,
    };
    let mut trees = draft.components;
    for v in (0..n).filter(|&v| trees.find(v) == v && trees.size_of(v) < limits.min_size) {
        walk.suspect(v);
    }
    while !walk.suspects.is_empty() {
        if walk.steps > PASSES * STEPS_PER_MOVE * one_pass + extra_steps || run.should_stop() {
            return None;
        }
        walk.advance(rng);
    }
    Some(walk.forest.edges())
}

/// Kruskal's algorithm on the pairs that touch a small tree, down to `fewest_trees`.
fn join_small_trees<'a, T: Scored>(
    limits: Constraints<'a>,
    pairs: &[Pair<T>],
    fewest_trees: usize,
) -> Draft<'a> {
    let is_wanted = |draft: &mut Draft<'_>, pair: &Pair<T>| {
        let is_small = |v: usize| draft.components.size_of(v) < limits.min_size;
        pair.vertices().map(is_small).contains(&true)
            && draft.components.separates(pair)
            && draft.tally.has_room_for(pair)
    };
    let mut draft = Draft::new(limits, []);
    let mut ranking = Ranking::new(pairs, 2 * limits.n);
    while draft.components.count() > fewest_trees
        && let Some(batch) = ranking.next_batch(|pair| is_wanted(&mut draft, pair))
    {
        for pair in &batch {
            if draft.components.count() > fewest_trees
                && is_wanted(&mut draft, pair)
                && draft.tally.admits(pair)
            {
                draft.insert(pair.scored());
            }
        }
    }
    draft
}

/// A vertex of the tree that was last explored.
#[derive(Clone, Copy)]
struct Visit {
    vertex: usize,
    edge_to_parent: Option<Pair<Score>>,
}

struct Walk<'a> {
    forest: Editable<'a, Score>,
    /// With each pair's score.
    neighbours: Adjacency<f64>,
    most_edges: usize,
    /// Every small tree has a vertex among these.
    suspects: Vec<usize>,
    is_suspect: Vec<bool>,
    /// Parents first.
    tree: Vec<Visit>,
    /// Where each vertex of `tree` is in it.
    places: Vec<usize>,
    steps: usize,
}

impl Walk<'_> {
    fn min_size(&self) -> usize {
        self.forest.tally.constraints.min_size
    }

    fn suspect(&mut self, v: usize) {
        if !std::mem::replace(&mut self.is_suspect[v], true) {
            self.suspects.push(v);
        }
    }

    /// Lists the tree of `root`, or at least `enough` of its vertices.
    fn explore(&mut self, root: usize, enough: usize) {
        self.tree.clear();
        self.places[root] = 0;
        self.tree.push(Visit {
            vertex: root,
            edge_to_parent: None,
        });
        let mut next = 0;
        while next < self.tree.len() && self.tree.len() < enough {
            let Visit {
                vertex,
                edge_to_parent,
            } = self.tree[next];
            for &edge in self
                .forest
                .at(vertex)
                .iter()
                .filter(|&&edge| Some(edge) != edge_to_parent)
            {
                let child = edge.other_end(vertex);
                self.places[child] = self.tree.len();
                self.tree.push(Visit {
                    vertex: child,
                    edge_to_parent: Some(edge),
                });
            }
            next += 1;
        }
        self.steps += self.tree.len();
    }

    fn visit_of(&self, v: usize) -> Option<Visit> {
        self.tree
            .get(self.places[v])
            .copied()
            .filter(|visit| visit.vertex == v)
    }

    fn admits(&mut self, pair: &Pair<Score>) -> bool {
        let constraints = self.forest.tally.constraints;
        if constraints.rule.is_some() && self.forest.tally.has_room_for(pair) {
            self.steps += RULE_STEPS * constraints.n;
        }
        self.forest.admits(pair)
    }

    /// Clears a random suspect, or makes a move at its tree.
    fn advance(&mut self, rng: &mut Rng) {
        self.steps += STEPS_PER_MOVE;
        let place = rng.random_range(0..self.suspects.len());
        self.explore(self.suspects[place], self.min_size());
        if self.tree.len() >= self.min_size() {
            self.is_suspect[self.suspects.swap_remove(place)] = false;
            return;
        }
        if self.forest.tally.edge_count < self.most_edges
            && let Some(pair) = self.best_way_out()
        {
            self.forest.insert(pair);
            return;
        }
        self.tree.retain(|visit| self.forest.has_room(visit.vertex));
        if let Some(visit) = self.tree.get(rng.random_range(0..self.tree.len().max(1))) {
            self.move_from(visit.vertex, rng);
        }
    }

    /// The best pair that can join the explored tree to another.
    fn best_way_out(&mut self) -> Option<Pair<Score>> {
        let mut best: Option<Pair<Score>> = None;
        for k in 0..self.tree.len() {
            let v = self.tree[k].vertex;
            if !self.forest.has_room(v) {
                continue;
            }
            self.steps += self.neighbours.of(v).len();
            for place in 0..self.neighbours.of(v).len() {
                let (u, score) = self.neighbours.of(v)[place];
                let pair = Pair::new(v, u as usize, Score(score));
                let is_better = best.is_none_or(|best| rank_key(score) > rank_key(best.score()));
                if is_better && self.visit_of(u as usize).is_none() && self.admits(&pair) {
                    best = Some(pair);
                }
            }
        }
        best
    }

    /// Gives `v`, in a small tree, a random pair in place of whatever is in its way.
    fn move_from(&mut self, v: usize, rng: &mut Rng) {
        let pairs = self.neighbours.of(v);
        let Some(&(u, score)) = pairs.get(rng.random_range(0..pairs.len().max(1))) else {
            return;
        };
        let u = u as usize;
        let pair = Pair::new(v, u, Score(score));
        self.explore(v, usize::MAX);
        let in_the_way = if let Some(visit) = self.visit_of(u) {
            // The pair closes a cycle, and this is the other edge of that cycle at its far end.
            visit.edge_to_parent
        } else if self.admits(&pair) {
            self.forest.insert(pair);
            if self.forest.tally.edge_count > self.most_edges {
                self.cut_tree_of(v, rng);
            }
            return;
        } else {
            // If the far end has room, it is the rule that objects, perhaps to an edge at this end.
            let edges = self.forest.at(if self.forest.has_room(u) && rng.random() {
                v
            } else {
                u
            });
            edges.get(rng.random_range(0..edges.len().max(1))).copied()
        };
        if let Some(edge) = in_the_way {
            self.drop_edge(edge);
            let replacement = if self.admits(&pair) { pair } else { edge };
            self.forest.insert(replacement);
        }
    }

    fn drop_edge(&mut self, edge: Pair<Score>) {
        self.forest.remove(&edge);
        for v in edge.vertices() {
            self.suspect(v);
        }
    }

    /// Cuts a tree in two where the fewest vertices are then missing. If none are, the weakest such
    /// edge goes; if some are, a random one.
    fn cut_tree_of(&mut self, root: usize, rng: &mut Rng) {
        self.explore(root, usize::MAX);
        let total = self.tree.len();
        let min_size = self.min_size();
        let is_random = rng.random_ratio(1, RANDOM_CUT_ODDS);
        let mut subtree_sizes = vec![1; total];
        let mut best = None;
        for (k, visit) in self.tree.iter().enumerate().rev() {
            let Some(edge) = visit.edge_to_parent else {
                continue;
            };
            let size = subtree_sizes[k];
            subtree_sizes[self.places[edge.other_end(visit.vertex)]] += size;
            let missing = min_size.saturating_sub(size) + min_size.saturating_sub(total - size);
            let rank = match missing {
                0 => (0, rank_key(edge.score())),
                _ if is_random => (1, rng.random()),
                _ => (missing, rng.random()),
            };
            if best.is_none_or(|(best_rank, _)| rank < best_rank) {
                best = Some((rank, edge));
            }
        }
        if let Some((_, edge)) = best {
            self.drop_edge(edge);
        }
    }
}
