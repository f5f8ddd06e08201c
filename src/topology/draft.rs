//! A graph that only grows, and so can follow its components with a union-find.

use super::tally::Tally;
use crate::graph::{Pair, Score, UnionFind};
use crate::input::Constraints;

pub(super) struct Draft<'a> {
    pub tally: Tally<'a>,
    /// In the order of insertion.
    pub edges: Vec<Pair<Score>>,
    pub components: UnionFind,
}

impl<'a> Draft<'a> {
    /// The graph with these edges.
    pub fn new(constraints: Constraints<'a>, edges: impl IntoIterator<Item = Pair<Score>>) -> Self {
        let mut draft = Self {
            tally: Tally::new(constraints),
            edges: Vec::new(),
            components: UnionFind::new(constraints.n),
        };
        for edge in edges {
            draft.insert(edge);
        }
        draft
    }

    /// Whether the family holds only forests, and the pair would close a cycle.
    pub fn closes_forbidden_cycle<T>(&mut self, pair: &Pair<T>) -> bool {
        self.tally.constraints.acyclic && !self.components.separates(pair)
    }

    pub fn insert(&mut self, edge: Pair<Score>) {
        self.tally.insert(&edge);
        self.components.join(&edge);
        self.edges.push(edge);
    }
}
