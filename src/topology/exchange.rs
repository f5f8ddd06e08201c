//! Exchanges that raise the score of a greedy graph under a degree limit.
//!
//! A move takes out one edge, or puts in one pair and takes out the lightest edge at each full end. Then
//! the vertices that have room again take their best pairs. It stands if the score rose.

use super::{Editable, other_end, score};
use crate::graph::{self, Pair, UnionFind, rank_key};
use crate::input::Constraints;
use crate::support::run::Run;

const MAX_PASSES: usize = 4;
/// Pairs that a vertex considers beyond its degree limit.
const SPARE_CHOICES: usize = 8;
/// Above this limit one edge is a small share of a vertex's score, and the moves grow costly.
const MAX_DEGREE: usize = 16;

struct Exchange<'a> {
    graph: Editable<'a>,
    /// Each vertex's best pairs, best first.
    choices: Vec<Vec<Pair>>,
    /// Sorted edges that hold the components together.
    locked: Vec<Pair>,
    removed: Vec<Pair>,
    added: Vec<Pair>,
}

/// Takes and returns sorted edges.
pub(super) fn improve(
    constraints: Constraints<'_>,
    pairs: &[Pair],
    edges: Vec<Pair>,
    locked: &[Pair],
    run: Run<'_>,
) -> Vec<Pair> {
    if constraints.max_degree > MAX_DEGREE
        || constraints.acyclic
        || edges.len() == locked.len()
        || run.interruption().is_some()
    {
        return edges;
    }
    let (n, most) = (constraints.n, constraints.max_degree + SPARE_CHOICES);
    let Ok(_memory) = run.reserve(
        n * 48 + 32 * pairs.len().min(n * most) + 64 * edges.len(),
        "exchanges",
    ) else {
        return edges;
    };
    let groups = constraints
        .components
        .map(|_| UnionFind::of(n, locked).labels());
    let mut choices: Vec<Vec<Pair>> = vec![Vec::new(); n];
    for pair in pairs.iter().filter(|pair| {
        pair.value > 0.0 && groups.as_ref().is_none_or(|groups| !pair.crosses(groups))
    }) {
        for list in [pair.i, pair.j].map(|v| v as usize) {
            let list = &mut choices[list];
            let place = list
                .iter()
                .rposition(|other| rank_key(other.value) >= rank_key(pair.value))
                .map_or(0, |k| k + 1);
            if place < most {
                list.truncate(most - 1);
                list.insert(place, *pair);
            }
        }
    }
    let mut locked = locked.to_vec();
    locked.sort_unstable_by_key(Pair::key);
    let graph = Editable::with(constraints, &edges);
    let mut exchange = Exchange {
        graph,
        choices,
        locked,
        removed: Vec::new(),
        added: Vec::new(),
    };
    for _ in 0..MAX_PASSES {
        let mut gained = false;
        for v in (0..n).take_while(|_| !run.should_stop()) {
            for k in 0..exchange.choices[v].len() {
                gained |= exchange.attempt(exchange.choices[v][k]);
            }
        }
        if !gained {
            break;
        }
    }
    exchange.graph.edges()
}

impl Exchange<'_> {
    fn is_loose(&self, edge: &Pair) -> bool {
        graph::position(&self.locked, edge).is_none()
    }

    fn take_out(&mut self, edge: Pair) {
        self.graph.remove(&edge);
        self.removed.push(edge);
    }

    fn put_in(&mut self, pair: Pair) {
        self.graph.insert(&pair);
        self.added.push(pair);
    }

    fn attempt(&mut self, pair: Pair) -> bool {
        self.removed.clear();
        self.added.clear();
        if !self.graph.contains(&pair) {
            for v in [pair.i as usize, pair.j as usize] {
                let loose = self
                    .graph
                    .at(v)
                    .iter()
                    .filter(|edge| !self.graph.has_room(v) && self.is_loose(edge));
                if let Some(&lightest) =
                    loose.min_by_key(|edge| (rank_key(edge.value), other_end(edge, v)))
                {
                    self.take_out(lightest);
                }
            }
            if self.graph.admits(&pair) {
                self.put_in(pair);
            }
        } else if self.is_loose(&pair) {
            self.take_out(pair);
        }
        for k in 0..2 * self.removed.len() {
            let v = [self.removed[k / 2].i, self.removed[k / 2].j][k % 2] as usize;
            let is_new = |pair: &Pair| self.removed.iter().all(|edge| edge.key() != pair.key());
            if let Some(&best) = self.choices[v]
                .iter()
                .find(|pair| is_new(pair) && self.graph.admits(pair))
            {
                self.put_in(best);
            }
        }
        let total = |edges: &[Pair]| edges.iter().map(score).sum::<f64>();
        let gained = total(&self.added) > total(&self.removed) * (1.0 + 1e-9);
        if !gained {
            self.added.iter().for_each(|pair| self.graph.remove(pair));
            self.removed.iter().for_each(|edge| self.graph.insert(edge));
        }
        gained
    }
}
