//! The components and parts of a graph, as the caller sees them.

use std::collections::BTreeMap;

use crate::graph::{Edge, Pair, UnionFind, colour_greedily};
use crate::input::Family;
use crate::support::error::Result;
use crate::support::memory;

/// What finding the components holds at most, rounded up.
const BYTES_PER_VERTEX: usize = 32;

/// Numbered from 0 in the order of their first vertices.
pub(super) fn components<T>(n: usize, edges: &[Pair<T>]) -> Vec<usize> {
    widened(&UnionFind::of(n, edges).labels())
}

/// The same, of a caller's edges.
pub(super) fn components_of_edges(n: usize, edges: &[Edge]) -> Result<Vec<usize>> {
    memory::probe(BYTES_PER_VERTEX * n, "the components")?;
    let mut sets = UnionFind::new(n);
    for edge in edges {
        sets.join(&Pair::between(edge.i, edge.j));
    }
    Ok(widened(&sets.labels()))
}

/// Each vertex's part, if the family limits the parts or fixes them. `found` holds those that the
/// search chose, if it had to.
pub(super) fn parts<T: Copy>(
    n: usize,
    edges: &[Pair<T>],
    family: &Family,
    found: Option<&[u32]>,
) -> Option<Vec<usize>> {
    if let Some(found) = found {
        return Some(numbered_in_order(&widened(found)));
    }
    let limit = family.max_parts.unwrap_or(usize::MAX);
    match &family.partition {
        Some(given) if given.iter().all(|&label| label < limit) => Some(given.to_vec()),
        Some(given) if family.partition_fits(limit) => Some(numbered_in_order(given)),
        // The other constraints leave no graph that needs too many colours.
        _ => family
            .max_parts
            .map(|_| widened(&colour_greedily(n, edges))),
    }
}

fn widened(labels: &[u32]) -> Vec<usize> {
    labels.iter().map(|&label| label as usize).collect()
}

/// Renames labels 0, 1, ... in the order in which they first appear.
fn numbered_in_order(labels: &[usize]) -> Vec<usize> {
    let mut names = BTreeMap::new();
    let rename = |label| {
        let next = names.len();
        *names.entry(label).or_insert(next)
    };
    labels.iter().map(rename).collect()
}
