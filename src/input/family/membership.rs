//! Whether a given graph is in a family.

use super::colouring::is_colourable;
use super::{Constraints, EdgeSet, Family};
use crate::graph::{self, Pair, UnionFind};
use crate::support::error::Result;
use crate::support::limits;
use crate::support::memory;

impl Family {
    /// Whether the graph with these edges on `n` vertices is a member. Either order, repeats and loops are
    /// accepted. Fails with `Limit` on the rare graph whose colouring with 3 or more parts is too hard.
    pub fn contains(&self, n: usize, edges: &[(usize, usize)]) -> Result<bool> {
        limits::check_sparse(n)?;
        let (mask, edges) = (self.mask(n)?, graph::read_pairs(n, edges, "edge")?);
        memory::probe(100 * n + 8 * edges.len(), "testing the graph")?;
        let constraints = self.constraints(n);
        Ok(
            mask.is_none_or(|mask| graph::values_in(&edges, &mask).all(|found| found.is_some()))
                && self
                    .partition
                    .as_ref()
                    .is_none_or(|labels| edges.iter().all(|edge| edge.crosses(labels)))
                && constraints.hold_apart_from_parts(&edges)
                && constraints
                    .max_parts
                    .map_or(Ok(true), |parts| is_colourable(n, &edges, parts))?,
        )
    }
}

impl Constraints<'_> {
    pub fn hold_apart_from_parts(&self, edges: &[Pair]) -> bool {
        let components = || UnionFind::of(self.n, edges).count();
        let obeys = |rule: &super::Rule| {
            let mut set = EdgeSet::new(self.n);
            edges.iter().map(Pair::ends).all(|(i, j)| {
                let admitted = rule(&set, i, j);
                set.insert(i, j);
                admitted
            })
        };
        edges.len() <= self.max_edges
            && (self.max_degree == usize::MAX
                || graph::degrees(self.n, edges)
                    .iter()
                    .all(|&d| d as usize <= self.max_degree))
            && (!self.acyclic || edges.len() + components() == self.n)
            && self.components.is_none_or(|wanted| wanted == components())
            && self.rule.is_none_or(obeys)
    }
}
