//! The problem in terms of links, whatever its class.
//!
//! A list over the links has the pairs first, and then a loop for each vertex.

use crate::graph::{Pair, UnionFind};
use crate::input::Laplacian;
use crate::linalg::iterative::{CHUNK, Network};
use crate::linalg::log_sum::LogSum;
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the quick solver";

/// What the loops are to a class.
pub(super) enum Loops {
    /// The generalized class. Every variance is 1, and with U free as well, no loop need vanish.
    Scaled,
    /// The dominant class, with the variance of each vertex. A loop may vanish.
    Free(Vec<f64>),
    /// The combinatorial class. One fixed loop in each component makes A definite. That changes no resistance
    /// of a pair, and multiplies the determinant by the loop.
    Anchors,
}

pub(super) struct Links {
    pub n: usize,
    /// Sorted, each with its spread in the data.
    pub pairs: Vec<Pair<f64>>,
    pub loops: Loops,
    /// Each vertex's component under all the pairs.
    pub components: Vec<u32>,
    pub component_count: usize,
}

/// A Laplacian U A U.
#[derive(Clone)]
pub(super) struct Point {
    /// Of A, for each link.
    pub weights: Vec<f64>,
    /// The diagonal of U.
    pub units: Vec<f64>,
}

impl Links {
    pub fn new<C: Class>(problem: &Problem<'_, C>, pairs: &[Candidate<C>]) -> Result<Self> {
        let with_spread = |pair: &Candidate<C>| pair.with(C::spread(pair.value));
        let variances = || memory::collect(problem.scale.vertex_terms.iter().copied(), WHAT);
        let mut components = UnionFind::of(problem.n, pairs);
        Ok(Self {
            n: problem.n,
            pairs: memory::collect(pairs.iter().map(with_spread), WHAT)?,
            loops: match C::NAME {
                Laplacian::Generalized => Loops::Scaled,
                Laplacian::Dominant => Loops::Free(variances()?),
                Laplacian::Combinatorial => Loops::Anchors,
            },
            components: components.labels(),
            component_count: components.count(),
        })
    }

    pub fn len(&self) -> usize {
        self.pairs.len() + self.n
    }

    /// The first so many links have weights to fit.
    pub fn free_count(&self) -> usize {
        match self.loops {
            Loops::Scaled | Loops::Free(_) => self.len(),
            Loops::Anchors => self.pairs.len(),
        }
    }

    /// What the leverages of those add up to, and so does w d at the optimum.
    pub fn rank(&self) -> usize {
        match self.loops {
            Loops::Scaled | Loops::Free(_) => self.n,
            Loops::Anchors => self.n - self.component_count,
        }
    }

    /// Sets the distance of each link under these units.
    pub fn measure(&self, units: &[f64], distances: &mut [f64], run: Run<'_>) -> Result<()> {
        let (of_pairs, of_loops) = distances.split_at_mut(self.pairs.len());
        run.map(
            of_pairs.chunks_mut(CHUNK).zip(self.pairs.chunks(CHUNK)),
            true,
            |_, (distances, pairs)| {
                for (distance, pair) in distances.iter_mut().zip(pairs) {
                    let [u_i, u_j] = pair.vertices().map(|v| units[v]);
                    *distance = (u_i - u_j).powi(2) + 2.0 * pair.value * u_i * u_j;
                }
            },
        )?;
        for (v, distance) in of_loops.iter_mut().enumerate() {
            *distance = match &self.loops {
                Loops::Scaled => units[v] * units[v],
                Loops::Free(variances) => variances[v],
                Loops::Anchors => 0.0,
            };
        }
        Ok(())
    }

    /// Gives the network these weights of the links.
    pub fn set_network(&self, network: &mut Network, weights: &[f64], run: Run<'_>) -> Result<()> {
        let (of_pairs, loops) = weights.split_at(self.pairs.len());
        network.set(of_pairs.iter().copied(), loops.iter().copied(), run)
    }

    /// The sum of the weights of each vertex's pairs.
    pub fn degrees(&self, weights: &[f64]) -> Result<Vec<f64>> {
        let mut degrees = memory::filled(self.n, 0.0, WHAT)?;
        for (pair, weight) in self.pairs.iter().zip(weights) {
            for v in pair.vertices() {
                degrees[v] += weight;
            }
        }
        Ok(degrees)
    }

    /// What log det L has over log det A. A combinatorial L counts with its pseudo-determinant.
    pub fn log_det_over_network(&self, point: &Point) -> Result<f64> {
        let Loops::Anchors = self.loops else {
            return Ok(2.0 * LogSum::of(point.units.iter().copied()));
        };
        let mut sizes = memory::filled(self.component_count, 0.0, WHAT)?;
        for &component in &self.components {
            sizes[component as usize] += 1.0;
        }
        let loops = point.weights[self.pairs.len()..].iter().copied();
        Ok(LogSum::of(sizes) - LogSum::of(loops.filter(|&anchor| anchor > 0.0)))
    }
}
