//! A graph that can gain and lose edges, and knows whether it can take one more.

use super::tally::Tally;
use crate::graph::{self, Pair};
use crate::input::Constraints;

/// Each edge holds a `T`. Degrees are taken to be small: every look-up scans a vertex's edges.
pub(crate) struct Editable<'a, T> {
    pub(super) tally: Tally<'a>,
    incident: Vec<Vec<Pair<T>>>,
}

impl<'a, T: Copy> Editable<'a, T> {
    /// The graph with these edges.
    pub fn new(constraints: Constraints<'a>, edges: &[Pair<T>]) -> Self {
        let mut graph = Self {
            tally: Tally::new(constraints),
            incident: vec![Vec::new(); constraints.n],
        };
        for &edge in edges {
            graph.insert(edge);
        }
        graph
    }

    /// The edges at a vertex, in the order of insertion.
    #[inline]
    pub fn at(&self, v: usize) -> &[Pair<T>] {
        &self.incident[v]
    }

    /// The other ends of those edges.
    #[inline]
    pub fn neighbours(&self, v: usize) -> impl Iterator<Item = usize> {
        self.incident[v].iter().map(move |edge| edge.other_end(v))
    }

    /// Whether the vertex is below the limit on degree.
    #[inline]
    pub fn has_room(&self, v: usize) -> bool {
        self.tally.has_room(v)
    }

    /// How many more edges the limit on their number allows, up to n.
    #[inline]
    pub fn spare_edges(&self) -> usize {
        (self.tally.constraints.max_edges - self.tally.edge_count).min(self.incident.len())
    }

    /// The edge with these ends.
    pub fn find<U>(&self, pair: &Pair<U>) -> Option<Pair<T>> {
        self.at(pair.i as usize)
            .iter()
            .find(|edge| edge.has_ends_of(pair))
            .copied()
    }

    pub fn contains<U>(&self, pair: &Pair<U>) -> bool {
        self.find(pair).is_some()
    }

    /// Whether the pair is no edge yet, and the limits on edges and degree and the caller's rule
    /// allow it.
    pub fn admits<U>(&self, pair: &Pair<U>) -> bool {
        self.tally.has_room_for(pair) && !self.contains(pair) && self.tally.admits(pair)
    }

    pub fn insert(&mut self, edge: Pair<T>) {
        self.tally.insert(&edge);
        for v in edge.vertices() {
            self.incident[v].push(edge);
        }
    }

    pub fn remove<U>(&mut self, pair: &Pair<U>) {
        self.tally.remove(pair);
        for v in pair.vertices() {
            self.incident[v].retain(|edge| !edge.has_ends_of(pair));
        }
    }

    /// Gives the edge with this pair's ends this pair's value.
    pub fn set_value(&mut self, pair: Pair<T>) {
        for v in pair.vertices() {
            if let Some(edge) = self.incident[v]
                .iter_mut()
                .find(|edge| edge.has_ends_of(&pair))
            {
                *edge = pair;
            }
        }
    }

    /// The edges whose lower end is `v`.
    pub fn starting_at(&self, v: usize) -> impl Iterator<Item = &Pair<T>> {
        self.incident[v]
            .iter()
            .filter(move |edge| edge.i as usize == v)
    }

    /// All the edges, sorted.
    pub fn edges(&self) -> Vec<Pair<T>> {
        let all = (0..self.incident.len()).flat_map(|v| self.starting_at(v));
        let mut edges: Vec<Pair<T>> = all.copied().collect();
        graph::sort(&mut edges);
        edges
    }
}
