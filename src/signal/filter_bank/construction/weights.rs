//! The weights of a level, by which a high vertex is predicted from its low neighbours.

use super::band::{WHAT, weighted_degrees};
use super::split::Split;
use crate::graph::{Edge, Pair};
use crate::signal::filter_bank::level::Level;
use crate::support::error::Result;
use crate::support::memory;

/// How much an edge loses for what its low end shares with the other neighbours. Against 0, this saves
/// 0.04 dB, and 0.02 bits lossless. From 1 to 4 it hardly matters.
const DECLUSTERING: f64 = 2.0;

/// The level on the cut's edges, in the bank's numbering. It has no loops, so a constant has no high band.
pub(super) fn level_of(split: &Split<'_>) -> Result<Level> {
    let declustered = |edge: &Pair<f64>| edge.with(declustered_weight(split, edge));
    let weighted = memory::collect(split.cut.iter().map(declustered), WHAT)?;
    let diagonal = weighted_degrees(split.band.vertex_count(), &weighted)?;
    let edge_of = |pair: Pair<f64>| {
        let (i, j) = pair.ends();
        let weight = pair.value;
        Edge { i, j, weight }
    };
    let edges = memory::collect(weighted.into_iter().map(edge_of), WHAT)?;
    Ok(Level::on(&split.parts, edges, &diagonal)?.among(&split.band.vertices))
}

/// Neighbours that are joined to each other lie on one side of the high vertex, and tell it much the same.
/// As in kriging, each of them counts for less than a neighbour that stands alone on the other side.
#[inline]
fn declustered_weight(split: &Split<'_>, edge: &Pair<f64>) -> f64 {
    let (i, j) = edge.ends();
    let (high, low) = if split.is_high(i) { (i, j) } else { (j, i) };
    let mut shared = 0.0;
    for &(other, strength) in split.links.of(high) {
        shared += strength * split.band.strength(low, other);
    }
    // The mean strength from this neighbour to those that predict the high vertex, over its own.
    let redundancy = shared / split.cut_degrees[high] / edge.value;
    edge.value / (1.0 + DECLUSTERING * redundancy)
}
