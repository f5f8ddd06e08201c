//! The graph of the next low band.
//!
//! With the edges inside the high part left out, the Schur complement on the low part has the weights
//! W_LL + W_LH D^-1 W_HL, where D holds each high vertex's strength to the low part.

use super::band::{WHAT, keep_strongest};
use super::split::Split;
use crate::graph::{self, Pair, UnionFind};
use crate::support::error::Result;
use crate::support::memory;

/// Each low vertex keeps so many of its edges. 12 code no better, and 6 lose 0.02 dB.
pub(super) const KEPT_EDGES: usize = 8;

/// Sorted edges between low vertices, with one component for each component of the band.
pub(super) fn low_graph(split: &Split<'_>) -> Result<Vec<Pair<f64>>> {
    let n = split.band.vertex_count();
    // The low part is at most half, and its forest has fewer edges than vertices.
    let mut edges = memory::with_capacity((KEPT_EDGES + 1) * (n / 2), WHAT)?;
    let mut row = SchurRow::new(n)?;
    for low in (0..n).filter(|&v| !split.is_high(v)) {
        for &(other, weight) in row.strongest(split, low) {
            edges.push(Pair::new(low, other as usize, weight));
        }
    }
    let bridges = bridges(split, UnionFind::of(n, &edges))?;
    edges.extend(bridges);

    // An edge that both ends kept is here twice. Both summed the same terms in one order.
    graph::sort(&mut edges);
    edges.dedup_by_key(|edge| edge.key());
    Ok(edges)
}

/// Adds up one row of the Schur complement after another.
struct SchurRow {
    /// 0 at every vertex between rows.
    sums: Vec<f64>,
    entries: Vec<(u32, f64)>,
}

impl SchurRow {
    fn new(n: usize) -> Result<Self> {
        Ok(Self {
            sums: memory::filled(n, 0.0, WHAT)?,
            entries: Vec::new(),
        })
    }

    /// The neighbours that a low vertex keeps, with their weights.
    fn strongest(&mut self, split: &Split<'_>, low: usize) -> &[(u32, f64)] {
        self.entries.clear();
        for &(other, strength) in split.band.adjacency.of(low) {
            if !split.is_high(other as usize) {
                self.add(other, strength);
            }
        }
        for &(high, first) in split.links.of(low) {
            let degree = split.cut_degrees[high as usize];
            for &(other, second) in split.links.of(high as usize) {
                if other as usize != low {
                    self.add(other, first * second / degree);
                }
            }
        }
        for (other, weight) in &mut self.entries {
            *weight = std::mem::take(&mut self.sums[*other as usize]);
        }
        keep_strongest(&mut self.entries, KEPT_EDGES);
        &self.entries
    }

    #[inline]
    fn add(&mut self, other: u32, term: f64) {
        let sum = &mut self.sums[other as usize];
        if *sum == 0.0 {
            self.entries.push((other, 0.0));
        }
        *sum += term;
    }
}

/// The edges that keep the band's components whole, given those that the kept edges leave.
///
/// Each high vertex is merged into its strongest low neighbour. Every edge of the band then joins two
/// low vertices, and Kruskal's algorithm takes the strongest that are needed.
fn bridges(split: &Split<'_>, mut components: UnionFind) -> Result<Vec<Pair<f64>>> {
    let n = split.band.vertex_count();
    let merged_into = |v: usize| {
        if !split.is_high(v) {
            return v;
        }
        let stronger = |a: (u32, f64), b: (u32, f64)| if b.1 > a.1 { b } else { a };
        let (strongest, _) = split.links.of(v).iter().copied().fold((0, 0.0), stronger);
        strongest as usize
    };
    let owners = memory::collect((0..n).map(merged_into), WHAT)?;
    let labels = owners.iter().map(|&owner| components.find(owner) as u32);
    let labels = memory::collect(labels, WHAT)?;

    let crossing = || split.band.edges.iter().filter(|edge| edge.crosses(&labels));
    let mut bridges = memory::with_capacity(crossing().count(), WHAT)?;
    for edge in crossing() {
        let (i, j) = edge.ends();
        bridges.push(Pair::new(owners[i], owners[j], edge.value));
    }
    bridges.sort_unstable_by(|a, b| b.value.total_cmp(&a.value).then(a.key().cmp(&b.key())));
    bridges.retain(|bridge| components.join(bridge));
    Ok(bridges)
}
