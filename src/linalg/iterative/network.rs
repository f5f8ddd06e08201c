//! A network, and its product with several vectors side by side.

use crate::linalg::prefetch::Prefetcher;
use crate::linalg::sparse::{Position, row_lengths};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the iterative solves";
/// A thread takes so many vertices or links at a time. That is some tenths of a millisecond, which repays waking it.
pub(crate) const CHUNK: usize = 1 << 14;

/// A pass asks for the vertex of the tap or the link so many places on. That covers the wait for main memory, and
/// saves a quarter of the time at half a million vertices.
pub(super) const LOOK_AHEAD: usize = 32;

/// A fixed pattern of links, whose weights and loops can be set again and again. A weight may be 0.
pub(crate) struct Network {
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) weights: Vec<f64>,
    pub(super) loops: Vec<f64>,
    pub(super) diagonal: Vec<f64>,
    /// Each link is a *tap* in the rows of both its ends. Row v has those from `starts[v]` to `starts[v + 1]`.
    starts: Vec<usize>,
    /// With [`LOOK_AHEAD`] spare places at its end.
    tap_neighbours: Vec<u32>,
    tap_links: Vec<u32>,
    tap_weights: Vec<f64>,
}

impl Network {
    /// What a network holds, with its hierarchy while that is built.
    pub fn bytes(n: usize, links: usize) -> usize {
        160 * n + 112 * links
    }

    /// On these links, with all weights and loops 0.
    pub fn new(n: usize, links: &[impl Position]) -> Result<Self> {
        let mut starts = memory::filled(n + 1, 0, WHAT)?;
        for (v, length) in row_lengths(n, links).into_iter().enumerate() {
            starts[v + 1] = starts[v] + length as usize;
        }
        let ends = links.iter().map(|link| <[u32; 2]>::from(link.position()));
        let mut network = Self {
            ends: memory::collect(ends, WHAT)?,
            weights: memory::filled(links.len(), 0.0, WHAT)?,
            loops: memory::filled(n, 0.0, WHAT)?,
            diagonal: memory::filled(n, 0.0, WHAT)?,
            tap_neighbours: memory::filled(2 * links.len() + LOOK_AHEAD, 0, WHAT)?,
            tap_links: memory::filled(2 * links.len(), 0, WHAT)?,
            tap_weights: memory::filled(2 * links.len(), 0.0, WHAT)?,
            starts,
        };
        let mut next_taps = memory::collect(network.starts.iter().copied(), WHAT)?;
        for (link, &[i, j]) in (0u32..).zip(&network.ends) {
            for (row, neighbour) in [(i, j), (j, i)] {
                let tap = &mut next_taps[row as usize];
                network.tap_neighbours[*tap] = neighbour;
                network.tap_links[*tap] = link;
                *tap += 1;
            }
        }
        Ok(network)
    }

    pub fn vertex_count(&self) -> usize {
        self.loops.len()
    }

    /// Gives each link its weight, and each vertex its loop.
    pub fn set(
        &mut self,
        weights: impl Iterator<Item = f64>,
        loops: impl Iterator<Item = f64>,
        run: Run<'_>,
    ) -> Result<()> {
        for (own, weight) in self.weights.iter_mut().zip(weights) {
            *own = weight;
        }
        for (own, weight) in self.loops.iter_mut().zip(loops) {
            *own = weight;
        }
        let taps = self.tap_weights.chunks_mut(CHUNK);
        run.map(
            taps.zip(self.tap_links.chunks(CHUNK)),
            true,
            |_, (own, links)| {
                for (weight, &link) in own.iter_mut().zip(links) {
                    *weight = self.weights[link as usize];
                }
            },
        )?;
        run.map(
            self.diagonal.chunks_mut(CHUNK).enumerate(),
            true,
            |_, (chunk, entries)| {
                for (v, entry) in (chunk * CHUNK..).zip(entries) {
                    let row = &self.tap_weights[self.starts[v]..self.starts[v + 1]];
                    *entry = self.loops[v] + row.iter().sum::<f64>();
                }
            },
        )?;
        Ok(())
    }

    /// The neighbours of a vertex, each with the weight of its link.
    #[inline(always)]
    pub(super) fn row(&self, v: usize) -> impl Iterator<Item = (u32, f64)> {
        let taps = self.starts[v]..self.starts[v + 1];
        let neighbours = self.tap_neighbours[taps.clone()].iter().copied();
        neighbours.zip(self.tap_weights[taps].iter().copied())
    }

    /// The higher end of the link [`LOOK_AHEAD`] places on. Links are sorted, so the lower ends come in order.
    #[inline(always)]
    pub(super) fn later_end(&self, link: usize) -> usize {
        self.ends
            .get(link + LOOK_AHEAD)
            .map_or(0, |&[_, j]| j as usize)
    }

    /// Sets `products` to A x, and gives x' A x.
    ///
    /// It sums the currents w (x_i - x_j), so a light link keeps its digits beside a heavy one.
    #[inline(always)]
    pub fn multiply<const W: usize>(&self, x: &[[f64; W]], products: &mut [[f64; W]]) -> [f64; W] {
        let prefetcher = Prefetcher::new();
        let mut energies = [0.0; W];
        for (v, (&own, product)) in x.iter().zip(products).enumerate() {
            let mut currents = own.map(|value| self.loops[v] * value);
            let later_neighbours =
                &self.tap_neighbours[LOOK_AHEAD..][self.starts[v]..self.starts[v + 1]];
            for ((neighbour, weight), &later) in self.row(v).zip(later_neighbours) {
                prefetcher.fetch(x, later as usize);
                let other = x[neighbour as usize];
                for k in 0..W {
                    currents[k] += weight * (own[k] - other[k]);
                }
            }
            for k in 0..W {
                energies[k] += own[k] * currents[k];
            }
            *product = currents;
        }
        energies
    }
}
