//! Exchanges that raise the score of a greedy graph under a degree limit.
//!
//! A move takes out one edge, or puts in one pair and takes out the lightest edge at each full end.
//! Then the vertices that have room again take their best pairs. It stands if the score rose.

use super::editable::Editable;
use super::scores::worth;
use crate::graph::{Adjacency, Pair, Score, Scored, UnionFind, rank_key};
use crate::input::Constraints;
use crate::support::run::{Run, Stop};

/// Passes over the vertices. Each gains much less than the one before; the number is a guess.
const MAX_PASSES: usize = 4;
/// Pairs that a vertex considers beyond its degree limit, a guess too.
const SPARE_CHOICES: usize = 8;
/// Above this limit one edge is a small share of a vertex's score, and the moves grow costly.
const MAX_DEGREE: usize = 16;
/// A move must raise the score by this factor, so that rounding cannot make moves go in circles.
const LEAST_RISE: f64 = 1.0 + 1e-9;

// Three lists at each vertex; a choice at both ends; an edge at both ends, with room to grow.
const BYTES_PER_VERTEX: usize = 64;
const BYTES_PER_CHOICE: usize = 32;
const BYTES_PER_EDGE: usize = 64;

/// Takes and returns sorted edges. Those of the `skeleton`, which holds the components together,
/// stay.
pub(super) fn improve(
    constraints: Constraints<'_>,
    pairs: &[Pair<impl Scored>],
    edges: Vec<Pair<Score>>,
    skeleton: Vec<Pair<Score>>,
    run: Run<'_>,
) -> Vec<Pair<Score>> {
    let has_nothing_to_move = constraints.acyclic || edges.len() == skeleton.len();
    if constraints.max_degree > MAX_DEGREE || has_nothing_to_move || run.is_interrupted() {
        return edges;
    }
    let n = constraints.n;
    let choice_count = pairs
        .len()
        .min(n * (constraints.max_degree + SPARE_CHOICES));
    let bytes =
        BYTES_PER_VERTEX * n + BYTES_PER_CHOICE * choice_count + BYTES_PER_EDGE * edges.len();
    let Ok(_memory) = run.reserve(bytes, "exchanges") else {
        run.note_shortfall(Stop::MemoryLimit);
        return edges;
    };

    let mut exchange = Exchange {
        graph: Editable::new(constraints, &edges),
        choices: best_choices(constraints, pairs, &skeleton),
        skeleton: Adjacency::new(n, &skeleton, |_, _| ()),
        removed: Vec::new(),
        added: Vec::new(),
    };
    for _ in 0..MAX_PASSES {
        if !exchange.pass(run) {
            break;
        }
    }
    exchange.graph.edges()
}

/// Each vertex's best pairs, best first, among those that keep the skeleton's components apart.
fn best_choices(
    constraints: Constraints<'_>,
    pairs: &[Pair<impl Scored>],
    skeleton: &[Pair<Score>],
) -> Vec<Vec<Pair<Score>>> {
    let most = constraints.max_degree + SPARE_CHOICES;
    let fixed_components = constraints
        .components
        .map(|_| UnionFind::of(constraints.n, skeleton).labels());
    let mut choices: Vec<Vec<Pair<Score>>> = vec![Vec::new(); constraints.n];
    for pair in pairs.iter().filter(|pair| pair.score() > 0.0) {
        if fixed_components
            .as_ref()
            .is_some_and(|labels| pair.crosses(labels))
        {
            continue;
        }
        let key = rank_key(pair.score());
        for v in pair.vertices() {
            let list = &mut choices[v];
            // Most pairs are worse than the whole list, so the search starts at its end.
            let last_as_good = list
                .iter()
                .rposition(|other| rank_key(other.score()) >= key);
            let place = last_as_good.map_or(0, |k| k + 1);
            if place < most {
                list.truncate(most - 1);
                list.insert(place, pair.scored());
            }
        }
    }
    choices
}

struct Exchange<'a> {
    graph: Editable<'a, Score>,
    choices: Vec<Vec<Pair<Score>>>,
    skeleton: Adjacency<()>,
    /// The edits of the move at hand.
    removed: Vec<Pair<Score>>,
    added: Vec<Pair<Score>>,
}

impl Exchange<'_> {
    /// Tries a move for every choice of every vertex, and says whether any stood.
    fn pass(&mut self, run: Run<'_>) -> bool {
        let mut has_gained = false;
        for v in 0..self.choices.len() {
            if run.should_stop() {
                break;
            }
            for k in 0..self.choices[v].len() {
                has_gained |= self.attempt(self.choices[v][k]);
            }
        }
        has_gained
    }

    /// The move that starts by putting the pair in, or by taking it out if it is an edge.
    fn attempt(&mut self, pair: Pair<Score>) -> bool {
        self.removed.clear();
        self.added.clear();
        if !self.graph.contains(&pair) {
            for v in pair.vertices() {
                self.make_room_at(v);
            }
            if self.graph.admits(&pair) {
                self.put_in(pair);
            }
        } else if self.may_go(&pair) {
            self.take_out(pair);
        }
        for k in 0..self.removed.len() {
            for v in self.removed[k].vertices() {
                self.refill_at(v);
            }
        }

        let total = |edges: &[Pair<Score>]| edges.iter().map(worth).sum::<f64>();
        let has_gained = total(&self.added) > total(&self.removed) * LEAST_RISE;
        if !has_gained {
            self.undo();
        }
        has_gained
    }

    fn may_go(&self, edge: &Pair<Score>) -> bool {
        let (i, j) = edge.ends();
        self.skeleton.neighbours(i).all(|v| v != j)
    }

    /// Takes out the lightest edge that may go, if the vertex is full.
    fn make_room_at(&mut self, v: usize) {
        if self.graph.has_room(v) {
            return;
        }
        let movable = self.graph.at(v).iter().filter(|edge| self.may_go(edge));
        if let Some(&lightest) =
            movable.min_by_key(|edge| (rank_key(edge.score()), edge.other_end(v)))
        {
            self.take_out(lightest);
        }
    }

    /// Puts in the vertex's best choice that fits, other than those just taken out.
    fn refill_at(&mut self, v: usize) {
        let was_removed =
            |pair: &Pair<Score>| self.removed.iter().any(|edge| edge.has_ends_of(pair));
        let fits = |pair: &&Pair<Score>| !was_removed(pair) && self.graph.admits(pair);
        if let Some(&best) = self.choices[v].iter().find(fits) {
            self.put_in(best);
        }
    }

    fn take_out(&mut self, edge: Pair<Score>) {
        self.graph.remove(&edge);
        self.removed.push(edge);
    }

    fn put_in(&mut self, pair: Pair<Score>) {
        self.graph.insert(pair);
        self.added.push(pair);
    }

    fn undo(&mut self) {
        for pair in &self.added {
            self.graph.remove(pair);
        }
        for &edge in &self.removed {
            self.graph.insert(edge);
        }
    }
}
