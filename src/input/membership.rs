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
        let constraints = self.constraints(n);
        if !constraints.hold_apart_from_parts(&edges) {
            return Ok(false);
        }
        match constraints.max_parts {
            Some(parts) => Ok(graph::colour_with(n, &edges, parts)?.is_some()),
            None => Ok(true),
        }
    }
}

impl Constraints<'_> {
    /// Whether a graph on allowed pairs meets every constraint but that on its parts.
    pub fn hold_apart_from_parts<T>(&self, edges: &[Pair<T>]) -> bool {
        let components = UnionFind::of(self.n, edges).count();
        let is_forest = edges.len() + components == self.n;
        let largest_degree = graph::degrees(self.n, edges).into_iter().max().unwrap_or(0);
        edges.len() <= self.max_edges
            && largest_degree as usize <= self.max_degree
            && (is_forest || !self.acyclic)
            && self.components.is_none_or(|wanted| wanted == components)
            && self.sizes_hold(edges)
            && self.rule.is_none_or(|rule| obeys(rule, self.n, edges))
    }

    /// Whether every component of a graph has the least size.
    pub fn sizes_hold<T>(&self, edges: &[Pair<T>]) -> bool {
        let is_large = |size: usize| size >= self.min_size;
        !self.limits_size()
            || UnionFind::of(self.n, edges)
                .sizes()
                .into_iter()
                .all(is_large)
    }
}

/// Whether the rule admits the edges one after another.
fn obeys<T>(rule: &Rule, n: usize, edges: &[Pair<T>]) -> bool {
    let mut admitted = EdgeSet::new(n);
    for (i, j) in edges.iter().map(Pair::ends) {
        if !rule(&admitted, i, j) {
            return false;
        }
        admitted.insert(i, j);
    }
    true
}
