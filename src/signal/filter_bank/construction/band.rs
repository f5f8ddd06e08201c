//! The graph of a low band.

use crate::graph::{Adjacency, Pair};
use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "the filter bank";
/// A weaker edge counts as this strong, so that no product of a few strengths underflows.
const LEAST_STRENGTH: f64 = 1e-30;

/// The vertices of a low band that have edges, numbered from 0 in their order.
///
/// An edge's *strength* is its weight over the geometric mean of its ends' degrees. Strengths are at most
/// about 1 whatever the units, and as large where points are sparse as where they are dense.
pub(super) struct Band {
    /// The bank's number for each vertex.
    pub vertices: Vec<u32>,
    /// Sorted, with their strengths.
    pub edges: Vec<Pair<f64>>,
    pub adjacency: Adjacency<f64>,
}

impl Band {
    /// From sorted edges with positive weights, whose ends are places in the ascending `vertices`.
    pub fn new(vertices: &[u32], mut edges: Vec<Pair<f64>>) -> Result<Self> {
        let degrees = weighted_degrees(vertices.len(), &edges)?;
        let roots = memory::collect(degrees.into_iter().map(f64::sqrt), WHAT)?;

        // A vertex with no edge is a whole component, and stays in the low band for good.
        let mut joined = memory::with_capacity(vertices.len(), WHAT)?;
        let mut places = memory::with_capacity(vertices.len(), WHAT)?;
        for (&vertex, &root) in vertices.iter().zip(&roots) {
            places.push(joined.len() as u32);
            if root > 0.0 {
                joined.push(vertex);
            }
        }
        for edge in &mut edges {
            let (i, j) = edge.ends();
            let strength = edge.value / roots[i] / roots[j];
            *edge = edge.with(strength.max(LEAST_STRENGTH)).among(&places);
        }
        Ok(Self {
            adjacency: Adjacency::new(joined.len(), &edges, |_, edge| edge.value),
            vertices: joined,
            edges,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The strength of the edge between two vertices, or 0.
    #[inline]
    pub fn strength(&self, v: usize, other: u32) -> f64 {
        let row = self.adjacency.of(v);
        let place = row.binary_search_by_key(&other, |&(neighbour, _)| neighbour);
        place.map_or(0.0, |k| row[k].1)
    }
}

/// The sum of the values at each vertex, in the order of the list.
pub(super) fn weighted_degrees(n: usize, edges: &[Pair<f64>]) -> Result<Vec<f64>> {
    let mut degrees = memory::filled(n, 0.0, WHAT)?;
    for edge in edges {
        for v in edge.vertices() {
            degrees[v] += edge.value;
        }
    }
    Ok(degrees)
}

/// Leaves the `count` strongest of some neighbours, in no set order. A tie goes to the lower number.
#[inline]
pub(super) fn keep_strongest(neighbours: &mut Vec<(u32, f64)>, count: usize) {
    if neighbours.len() > count {
        neighbours.select_nth_unstable_by(count, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        neighbours.truncate(count);
    }
}
