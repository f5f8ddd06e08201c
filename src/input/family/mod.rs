//! The shapes that a learned graph may have.

mod colouring;
mod membership;

use std::sync::Arc;

use crate::graph::{self, Pair};
use crate::support::error::{Result, ensure};
use crate::support::memory;
pub(crate) use colouring::colour_greedily;

/// The edges chosen so far, as a caller's own rule sees them. Edge k joins `i()[k] < j()[k]`.
#[derive(Clone, Debug)]
pub struct EdgeSet {
    n: usize,
    i: Vec<usize>,
    j: Vec<usize>,
}

impl EdgeSet {
    pub(crate) fn new(n: usize) -> Self {
        Self {
            n,
            i: Vec::new(),
            j: Vec::new(),
        }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.n
    }

    /// The lower end of each edge.
    pub fn i(&self) -> &[usize] {
        &self.i
    }

    /// The higher end of each edge.
    pub fn j(&self) -> &[usize] {
        &self.j
    }

    pub(crate) fn insert(&mut self, a: usize, b: usize) {
        self.i.push(a.min(b));
        self.j.push(a.max(b));
    }

    pub(crate) fn remove(&mut self, a: usize, b: usize) {
        if let Some(k) = self
            .i
            .iter()
            .zip(&self.j)
            .rposition(|(&i, &j)| (i, j) == (a.min(b), a.max(b)))
        {
            self.i.swap_remove(k);
            self.j.swap_remove(k);
        }
    }
}

pub(crate) type Rule = dyn Fn(&EdgeSet, usize, usize) -> bool + Send + Sync;

/// A family of graphs: all graphs at first. Each setter adds one constraint, replacing its own earlier
/// value, and they all combine.
#[derive(Clone, Default)]
pub struct Family {
    pub(crate) acyclic: bool,
    pub(crate) max_edges: Option<usize>,
    pub(crate) max_degree: Option<usize>,
    pub(crate) max_parts: Option<usize>,
    pub(crate) components: Option<usize>,
    pub(crate) allowed: Option<Arc<Vec<(usize, usize)>>>,
    pub(crate) partition: Option<Arc<Vec<usize>>>,
    pub(crate) rule: Option<Arc<Rule>>,
}

impl Family {
    /// All graphs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Connected graphs with no cycle.
    pub fn tree() -> Self {
        Self {
            acyclic: true,
            components: Some(1),
            ..Self::default()
        }
    }

    /// Graphs with two parts and no edge within either.
    pub fn bipartite() -> Self {
        Self {
            max_parts: Some(2),
            ..Self::default()
        }
    }

    /// Connected graphs with at most this many edges.
    pub fn sparse_connected(max_edges: usize) -> Self {
        Self {
            max_edges: Some(max_edges),
            components: Some(1),
            ..Self::default()
        }
    }

    /// No cycles.
    pub fn set_acyclic(&mut self, acyclic: bool) -> &mut Self {
        self.acyclic = acyclic;
        self
    }

    /// At most this many edges.
    pub fn set_max_edges(&mut self, edges: usize) -> &mut Self {
        self.max_edges = Some(edges);
        self
    }

    /// At most this many edges at each vertex.
    pub fn set_max_degree(&mut self, degree: usize) -> &mut Self {
        self.max_degree = Some(degree);
        self
    }

    /// The vertices fall into at most this many parts, with no edge within a part.
    pub fn set_max_parts(&mut self, parts: usize) -> Result<&mut Self> {
        ensure!(
            parts > 0,
            Argument,
            "max_parts is 0; use 1 or more (2 is bipartite)"
        );
        self.max_parts = Some(parts);
        Ok(self)
    }

    /// Exactly this many connected components.
    pub fn set_components(&mut self, components: usize) -> Result<&mut Self> {
        ensure!(
            components > 0,
            Argument,
            "components is 0; use 1 or more (1 is connected)"
        );
        self.components = Some(components);
        Ok(self)
    }

    /// Only these pairs may be edges. Either order, repeats and loops are accepted.
    pub fn set_allowed(&mut self, pairs: &[(usize, usize)]) -> Result<&mut Self> {
        crate::support::limits::check_entries(pairs.len())?;
        self.allowed = Some(Arc::new(memory::collect(
            pairs.iter().copied(),
            "the allowed pairs",
        )?));
        Ok(self)
    }

    /// Fixes each vertex's part: only vertices with different labels may be joined.
    pub fn set_partition(&mut self, labels: &[usize]) -> Result<&mut Self> {
        crate::support::limits::check_sparse(labels.len())?;
        self.partition = Some(Arc::new(memory::collect(
            labels.iter().copied(),
            "the partition",
        )?));
        Ok(self)
    }

    /// A family of the caller's own. `rule(edges, i, j)`, with `i < j`, says whether the member `edges`
    /// stays a member with that edge added. Deleting an edge from a member must leave a member. The rule
    /// runs on the caller's thread.
    pub fn set_rule(
        &mut self,
        rule: impl Fn(&EdgeSet, usize, usize) -> bool + Send + Sync + 'static,
    ) -> &mut Self {
        self.rule = Some(Arc::new(rule));
        self
    }

    /// Removes the caller's rule.
    pub fn clear_rule(&mut self) -> &mut Self {
        self.rule = None;
        self
    }

    /// The allowed pairs, sorted, once they and the partition are known to fit `n` vertices.
    pub(crate) fn mask(&self, n: usize) -> Result<Option<Vec<Pair>>> {
        if let Some(len) = self.partition.as_ref().map(|labels| labels.len()) {
            ensure!(
                len == n,
                Argument,
                "the partition has {len} labels for {n} vertices; give one for each vertex"
            );
        }
        self.allowed
            .as_ref()
            .map(|pairs| graph::read_pairs(n, pairs, "allowed pair"))
            .transpose()
    }

    /// The constraints that can bind on `n` vertices once the mask and the partition are applied.
    pub(crate) fn constraints(&self, n: usize) -> Constraints<'_> {
        let components = self.components;
        let forest_edges = n.saturating_sub(components.unwrap_or(1));
        let mut max_edges = self.max_edges.unwrap_or(usize::MAX);
        let max_degree = self
            .max_degree
            .filter(|&degree| degree < n - 1)
            .unwrap_or(usize::MAX);
        let acyclic =
            self.acyclic || max_edges < 3 || (components.is_some() && max_edges <= forest_edges);
        let one_part = self.max_parts == Some(1);
        if one_part {
            max_edges = 0;
        }
        // A forest takes two colours, and a graph of degree d takes d + 1.
        let colours = if acyclic {
            2
        } else {
            max_degree.saturating_add(1).min(n)
        };
        let max_parts = self
            .max_parts
            .filter(|&parts| parts > 1 && parts < colours && !self.partition_fits(parts));
        Constraints {
            n,
            acyclic,
            max_edges,
            max_degree,
            max_parts,
            one_part,
            components,
            rule: self.rule.as_deref(),
        }
    }

    /// Whether the caller's partition has no more than this many distinct labels.
    pub(crate) fn partition_fits(&self, parts: usize) -> bool {
        let mut seen = std::collections::BTreeSet::new();
        self.partition.as_ref().is_some_and(|labels| {
            labels
                .iter()
                .all(|label| !seen.insert(label) || seen.len() <= parts)
        })
    }
}

/// What is left of a family for the search to enforce. `usize::MAX` is no limit.
#[derive(Clone, Copy)]
pub(crate) struct Constraints<'a> {
    pub n: usize,
    pub acyclic: bool,
    pub max_edges: usize,
    pub max_degree: usize,
    /// At least 2.
    pub max_parts: Option<usize>,
    /// The family's limit on parts is 1, which is why `max_edges` is 0.
    pub one_part: bool,
    pub components: Option<usize>,
    pub rule: Option<&'a Rule>,
}

impl Constraints<'_> {
    /// Whether the family is a matroid, on which the greedy choice is exact, if `components` does not bind.
    pub fn is_greedy(&self) -> bool {
        self.max_degree == usize::MAX && self.max_parts.is_none() && self.rule.is_none()
    }

    /// Whether, with the parts and components given, some pair may still have to be left out.
    pub fn rations_edges(&self) -> bool {
        self.acyclic
            || self.max_edges != usize::MAX
            || self.max_degree != usize::MAX
            || self.rule.is_some()
    }
}
