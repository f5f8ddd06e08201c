//! Whether a given graph is in a family.

use super::constraints::Constraints;
use super::family::Family;
use super::rule::{EdgeSet, Rule};
use crate::graph::{self, Pair, UnionFind};
use crate::support::error::Result;
use crate::support::{limits, memory};

// What the components, the neighbour lists and the colouring take, rounded up.
const BYTES_PER_VERTEX: usize = 100;
const BYTES_PER_EDGE: usize = 8;

impl Family {
    /// Whether the graph with these edges on `n` vertices is a member. Either order, repeats and
    /// loops are accepted. Fails with `Limit` on the rare graph whose colouring with 3 or more
    /// parts is too hard.
    pub fn contains(&self, n: usize, edges: &[(usize, usize)]) -> Result<bool> {
        limits::check_sparse(n)?;
        let mask = self.mask(n)?;
        let edges = graph::read_pairs(n, edges, "edge")?;
        memory::probe(
            BYTES_PER_VERTEX * n + BYTES_PER_EDGE * edges.len(),
            "testing the graph",
        )?;

        if let Some(mask) = &mask
            && graph::values_in(&edges, mask).any(|found| found.is_none())
        {
            return Ok(false);
        }
        if let Some(labels) = &self.partition
            && !edges.iter().all(|edge| edge.crosses(labels))
        {
            return Ok(false);
        }
        self.constraints(n).hold_for(&edges)
    }
}

impl Constraints<'_> {
    /// Whether a graph on allowed pairs meets every constraint.
    fn hold_for(&self, edges: &[Pair]) -> Result<bool> {
        let components = UnionFind::of(self.n, edges).count();
        let is_forest = edges.len() + components == self.n;
        let largest_degree = graph::degrees(self.n, edges).into_iter().max().unwrap_or(0);
        let holds_apart_from_parts = edges.len() <= self.max_edges
            && largest_degree as usize <= self.max_degree
            && (is_forest || !self.acyclic)
            && self.components.is_none_or(|wanted| wanted == components)
            && self.rule.is_none_or(|rule| obeys(rule, self.n, edges));
        match self.max_parts {
            Some(parts) if holds_apart_from_parts => graph::is_colourable(self.n, edges, parts),
            _ => Ok(holds_apart_from_parts),
        }
    }
}

/// Whether the rule admits the edges one after another.
fn obeys(rule: &Rule, n: usize, edges: &[Pair]) -> bool {
    let mut admitted = EdgeSet::new(n);
    for (i, j) in edges.iter().map(Pair::ends) {
        if !rule(&admitted, i, j) {
            return false;
        }
        admitted.insert(i, j);
    }
    true
}
