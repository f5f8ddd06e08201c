//! A band, split by a cut into its low and its high part.

use super::band::{Band, WHAT, keep_strongest, weighted_degrees};
use crate::graph::{Adjacency, Pair};
use crate::signal::filter_bank::level::Bipartition;
use crate::support::error::Result;
use crate::support::memory;

/// Work on the pairs of a high vertex's neighbours looks at no more than these, or a hub would cost the
/// square of its degree. On a graph of 8 nearest neighbours, a high vertex has about 5.
const MOST_LINKS: usize = 8;

pub(super) struct Split<'a> {
    pub band: &'a Band,
    /// The sorted edges of the level, with their strengths.
    pub cut: Vec<Pair<f64>>,
    pub parts: Bipartition,
    /// The strength of each vertex's edges in the cut.
    pub cut_degrees: Vec<f64>,
    /// Each high vertex's strongest edges in the cut, seen from both ends. Neighbours ascend.
    pub links: Adjacency<f64>,
}

impl<'a> Split<'a> {
    pub fn new(band: &'a Band, cut: Vec<Pair<f64>>) -> Result<Self> {
        let n = band.vertex_count();
        let parts = Bipartition::of(n, &cut)?;
        let mut links = memory::with_capacity(cut.len(), WHAT)?;
        let mut row = Vec::new();
        for high in (0..n).filter(|&v| parts.is_high[v]) {
            let with_strength = |&(low, edge): &(u32, u32)| (low, cut[edge as usize].value);
            row.extend(parts.adjacency.of(high).iter().map(with_strength));
            keep_strongest(&mut row, MOST_LINKS);
            row.sort_unstable_by_key(|&(low, _)| low);
            for (low, strength) in row.drain(..) {
                links.push(Pair::new(high, low as usize, strength));
            }
        }
        Ok(Self {
            band,
            cut_degrees: weighted_degrees(n, &cut)?,
            links: Adjacency::new(n, &links, |_, link| link.value),
            cut,
            parts,
        })
    }

    pub fn is_high(&self, v: usize) -> bool {
        self.parts.is_high[v]
    }
}
