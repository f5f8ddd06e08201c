//! The limits that an edge can break whatever the components: edges, degree and the caller's rule.

use crate::graph::Pair;
use crate::input::{Constraints, EdgeSet};

/// Counts a graph's edges against those limits.
pub(super) struct Tally<'a> {
    pub constraints: Constraints<'a>,
    pub edge_count: usize,
    degrees: Vec<u32>,
    /// What the caller's rule sees. It stays empty without a rule.
    rule_view: EdgeSet,
}

impl<'a> Tally<'a> {
    /// For the graph with no edge.
    pub fn new(constraints: Constraints<'a>) -> Self {
        Self {
            constraints,
            edge_count: 0,
            degrees: vec![0; constraints.n],
            rule_view: EdgeSet::new(constraints.n),
        }
    }

    /// Whether the vertex is below the limit on degree.
    #[inline]
    pub fn has_room(&self, v: usize) -> bool {
        (self.degrees[v] as usize) < self.constraints.max_degree
    }

    /// Whether both ends are.
    #[inline]
    pub fn has_room_for<T>(&self, pair: &Pair<T>) -> bool {
        self.has_room(pair.i as usize) && self.has_room(pair.j as usize)
    }

    /// Whether the graph has reached the limit on edges.
    pub fn is_full(&self) -> bool {
        self.edge_count >= self.constraints.max_edges
    }

    /// Whether all three limits allow the pair, which must not be an edge already. The rule is
    /// asked last, as it may be slow.
    pub fn admits<T>(&self, pair: &Pair<T>) -> bool {
        let (i, j) = pair.ends();
        !self.is_full()
            && self.has_room_for(pair)
            && self
                .constraints
                .rule
                .is_none_or(|rule| rule(&self.rule_view, i, j))
    }

    pub fn insert<T>(&mut self, edge: &Pair<T>) {
        let (i, j) = edge.ends();
        self.edge_count += 1;
        self.degrees[i] += 1;
        self.degrees[j] += 1;
        if self.constraints.rule.is_some() {
            self.rule_view.insert(i, j);
        }
    }

    pub fn remove<T>(&mut self, edge: &Pair<T>) {
        let (i, j) = edge.ends();
        self.edge_count -= 1;
        self.degrees[i] -= 1;
        self.degrees[j] -= 1;
        self.rule_view.remove(i, j);
    }
}
