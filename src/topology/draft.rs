//! A graph under construction, which knows whether it can take one more edge.

use crate::graph::{Pair, UnionFind};
use crate::input::{Constraints, EdgeSet};

/// The limits that adding an edge can break whatever the components: edges, degree and the caller's rule.
pub(super) struct Tally<'a> {
    pub constraints: Constraints<'a>,
    pub count: usize,
    degree: Vec<u32>,
    /// Kept only for a rule.
    set: EdgeSet,
}

impl<'a> Tally<'a> {
    pub fn new(constraints: Constraints<'a>) -> Self {
        Self {
            constraints,
            count: 0,
            degree: vec![0; constraints.n],
            set: EdgeSet::new(constraints.n),
        }
    }

    #[inline]
    pub fn has_room(&self, v: usize) -> bool {
        (self.degree[v] as usize) < self.constraints.max_degree
    }

    #[inline]
    pub fn has_room_for(&self, pair: &Pair) -> bool {
        self.has_room(pair.i as usize) && self.has_room(pair.j as usize)
    }

    pub fn is_full(&self) -> bool {
        self.count >= self.constraints.max_edges
    }

    /// The pair must not be an edge already.
    pub fn admits(&self, pair: &Pair) -> bool {
        let (i, j) = pair.ends();
        !self.is_full()
            && self.has_room_for(pair)
            && self
                .constraints
                .rule
                .is_none_or(|rule| rule(&self.set, i, j))
    }

    pub fn insert(&mut self, pair: &Pair) {
        let (i, j) = pair.ends();
        self.count += 1;
        self.degree[i] += 1;
        self.degree[j] += 1;
        if self.constraints.rule.is_some() {
            self.set.insert(i, j);
        }
    }

    pub fn remove(&mut self, pair: &Pair) {
        let (i, j) = pair.ends();
        self.count -= 1;
        self.degree[i] -= 1;
        self.degree[j] -= 1;
        self.set.remove(i, j);
    }
}

/// A graph that only grows.
pub(super) struct Draft<'a> {
    pub tally: Tally<'a>,
    pub edges: Vec<Pair>,
    pub sets: UnionFind,
}

impl<'a> Draft<'a> {
    pub fn with(constraints: Constraints<'a>, edges: &[Pair]) -> Self {
        let mut draft = Self {
            tally: Tally::new(constraints),
            edges: Vec::new(),
            sets: UnionFind::new(constraints.n),
        };
        edges.iter().for_each(|edge| draft.insert(edge));
        draft
    }

    pub fn insert(&mut self, pair: &Pair) {
        self.tally.insert(pair);
        self.sets.join(pair);
        self.edges.push(*pair);
    }
}

/// A graph that can also lose edges.
pub(crate) struct Editable<'a> {
    pub(super) tally: Tally<'a>,
    /// Each vertex's edges.
    at: Vec<Vec<Pair>>,
}

/// The end of an edge that is not `v`.
#[inline]
pub(crate) fn other_end(edge: &Pair, v: usize) -> usize {
    (edge.i ^ edge.j) as usize ^ v
}

impl<'a> Editable<'a> {
    pub fn with(constraints: Constraints<'a>, edges: &[Pair]) -> Self {
        let mut graph = Self {
            tally: Tally::new(constraints),
            at: vec![Vec::new(); constraints.n],
        };
        edges.iter().for_each(|edge| graph.insert(edge));
        graph
    }

    #[inline]
    pub fn at(&self, v: usize) -> &[Pair] {
        &self.at[v]
    }

    #[inline]
    pub fn has_room(&self, v: usize) -> bool {
        self.tally.has_room(v)
    }

    /// How many more edges the limit on their number allows, up to n.
    #[inline]
    pub fn room(&self) -> usize {
        (self.tally.constraints.max_edges - self.tally.count).min(self.at.len())
    }

    /// Gives an edge this pair's value.
    pub fn set_value(&mut self, pair: &Pair) {
        for v in [pair.i, pair.j] {
            self.at[v as usize]
                .iter_mut()
                .filter(|edge| edge.key() == pair.key())
                .for_each(|edge| *edge = *pair);
        }
    }

    pub fn contains(&self, pair: &Pair) -> bool {
        self.at[pair.i as usize]
            .iter()
            .any(|edge| edge.key() == pair.key())
    }

    /// Whether the pair is no edge yet, and the limits on edges and degree and the caller's rule allow it.
    pub fn admits(&self, pair: &Pair) -> bool {
        self.tally.has_room_for(pair) && !self.contains(pair) && self.tally.admits(pair)
    }

    pub fn insert(&mut self, pair: &Pair) {
        self.tally.insert(pair);
        self.at[pair.i as usize].push(*pair);
        self.at[pair.j as usize].push(*pair);
    }

    pub fn remove(&mut self, pair: &Pair) {
        self.tally.remove(pair);
        self.at[pair.i as usize].retain(|edge| edge.key() != pair.key());
        self.at[pair.j as usize].retain(|edge| edge.key() != pair.key());
    }

    /// Sorted.
    pub fn edges(&self) -> Vec<Pair> {
        let lower_ends = self
            .at
            .iter()
            .enumerate()
            .flat_map(|(v, edges)| edges.iter().filter(move |edge| edge.i as usize == v));
        let mut edges: Vec<Pair> = lower_ends.copied().collect();
        edges.sort_unstable_by_key(Pair::key);
        edges
    }
}
