//! Variances, resistances and correlations from random signals, with little noise.
//!
//! Given all the other vertices, a vertex or a pair has an exact covariance: the inverse of its block of A. Only the
//! covariance of its conditional mean needs sampling, and that is mostly the smaller part. With y = A x, that mean is
//! x less the block's inverse times y.

use super::network::{CHUNK, Network, WHAT};
use super::preconditioner::Preconditioner;
use super::sampler::{Block, Draw, LANES, LogDet, Moments, Sampler};
use crate::linalg::prefetch::Prefetcher;
use crate::linalg::simd::{larger, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The block of A at a link is [[w + rest_i, -w], [-w, w + rest_j]]. Its inverse has `shared` in all four entries,
/// and each end's own part on the diagonal as well. In that form a resistance takes no subtraction.
struct PairInverse {
    shared: f64,
    own_i: f64,
    own_j: f64,
}

impl PairInverse {
    #[inline(always)]
    fn of(network: &Network, link: usize) -> Self {
        let weight = network.weights[link];
        // A rest that is lost in the rounding of the diagonal counts as that rounding.
        let rest = |v: u32| larger(network.diagonal[v as usize] - weight, f64::EPSILON * weight);
        let [rest_i, rest_j] = network.ends[link].map(rest);
        let inverse_det = 1.0 / (weight * (rest_i + rest_j) + rest_i * rest_j);
        Self {
            shared: weight * inverse_det,
            own_i: rest_j * inverse_det,
            own_j: rest_i * inverse_det,
        }
    }
}

/// The sum of the squares, in an order that vector instructions take.
#[inline(always)]
fn squared_norm(values: [f64; LANES]) -> f64 {
    let halves: [f64; LANES / 2] =
        std::array::from_fn(|k| values[k].powi(2) + values[k + LANES / 2].powi(2));
    // Without the barrier the compiler narrows the caller's arithmetic to match this reduction.
    let halves = std::hint::black_box(halves);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

/// Calls `add` with each of the sums and its place, on threads.
fn add_each<T: Send>(
    sums: &mut [T],
    run: Run<'_>,
    add: impl Fn(usize, &mut T) + Sync,
) -> Result<()> {
    run.map(
        sums.chunks_mut(CHUNK).enumerate(),
        true,
        |_, (chunk, sums)| {
            vectorized!(for (k, sum) in (chunk * CHUNK..).zip(sums) {
                add(k, sum);
            })
        },
    )?;
    Ok(())
}

/// Sums of the variance of each vertex, and of the effective resistance of each link.
pub(crate) struct Resistances<'a> {
    of_links: &'a mut [f64],
    of_vertices: &'a mut [f64],
    /// What each signal counts for.
    share: f64,
}

impl<'a> Resistances<'a> {
    /// Estimates the resistance of each link, and then the variance of each vertex, which is the resistance of its
    /// loop. `None` if the run stopped.
    pub fn estimate(
        sampler: &mut Sampler,
        network: &Network,
        preconditioner: &Preconditioner,
        draw: Draw,
        resistances: &'a mut [f64],
        run: Run<'_>,
    ) -> Result<Option<LogDet>> {
        let mut sums = Self::new(network, draw, resistances);
        sampler.draw(network, preconditioner, draw, &mut sums, run)
    }

    /// For each link with this estimate of its resistance, the share of that which comes from the signals. The
    /// estimate's relative variance is twice the square of that, over the number of signals.
    pub fn sampled_shares(network: &Network, resistances: &[f64]) -> impl Iterator<Item = f64> {
        (0..network.ends.len()).map(|link| {
            let PairInverse { own_i, own_j, .. } = PairInverse::of(network, link);
            1.0 - (own_i + own_j) / resistances[link]
        })
    }

    pub(super) fn new(network: &Network, draw: Draw, resistances: &'a mut [f64]) -> Self {
        resistances.fill(0.0);
        let (of_links, of_vertices) = resistances.split_at_mut(network.ends.len());
        Self {
            of_links,
            of_vertices,
            share: 1.0 / (LANES * draw.block_count()) as f64,
        }
    }
}

impl Moments for Resistances<'_> {
    fn add(&mut self, network: &Network, block: Block<'_>, run: Run<'_>) -> Result<()> {
        let Block {
            signals: x,
            currents: y,
        } = block;
        let share = self.share;
        let prefetcher = Prefetcher::new();
        add_each(
            self.of_links,
            run,
            #[inline(always)]
            |link, sum| {
                let later = network.later_end(link);
                prefetcher.fetch(x, later);
                prefetcher.fetch(y, later);
                prefetcher.fetch(&network.diagonal, later);

                let [i, j] = network.ends[link];
                let (i, j) = (i as usize, j as usize);
                let PairInverse { own_i, own_j, .. } = PairInverse::of(network, link);
                let mut mean_differences = [0.0; LANES];
                for (k, difference) in mean_differences.iter_mut().enumerate() {
                    *difference = (x[i][k] - x[j][k]) - (own_i * y[i][k] - own_j * y[j][k]);
                }
                *sum += share * (LANES as f64 * (own_i + own_j) + squared_norm(mean_differences));
            },
        )?;
        add_each(
            self.of_vertices,
            run,
            #[inline(always)]
            |v, sum| {
                let own = 1.0 / network.diagonal[v];
                let means = std::array::from_fn(|k| x[v][k] - own * y[v][k]);
                *sum += share * (LANES as f64 * own + squared_norm(means));
            },
        )
    }
}

/// The resistances, and beside them each link's own 2 x 2 covariance. A correlation from that is always below 1.
pub(super) struct Correlations<'a> {
    resistances: Resistances<'a>,
    /// Sums for c_ii, c_jj and c_ij.
    covariances: Vec<[f64; 3]>,
}

impl<'a> Correlations<'a> {
    pub fn new(resistances: Resistances<'a>) -> Result<Self> {
        Ok(Self {
            covariances: memory::filled(resistances.of_links.len(), [0.0; 3], WHAT)?,
            resistances,
        })
    }

    /// That of each link.
    pub fn finish(self) -> Result<Vec<f64>> {
        let correlation = |&[ii, jj, ij]: &[f64; 3]| ij / ii.sqrt() / jj.sqrt();
        memory::collect(self.covariances.iter().map(correlation), WHAT)
    }
}

impl Moments for Correlations<'_> {
    fn add(&mut self, network: &Network, block: Block<'_>, run: Run<'_>) -> Result<()> {
        let Block {
            signals: x,
            currents: y,
        } = block;
        self.resistances.add(network, block, run)?;
        add_each(
            &mut self.covariances,
            run,
            #[inline(always)]
            |link, [ii, jj, ij]| {
                let [i, j] = network.ends[link].map(|v| v as usize);
                let PairInverse {
                    shared,
                    own_i,
                    own_j,
                } = PairInverse::of(network, link);
                for k in 0..LANES {
                    let together = shared * (y[i][k] + y[j][k]);
                    let mean_i = x[i][k] - together - own_i * y[i][k];
                    let mean_j = x[j][k] - together - own_j * y[j][k];
                    *ii += shared + own_i + mean_i * mean_i;
                    *jj += shared + own_j + mean_j * mean_j;
                    *ij += shared + mean_i * mean_j;
                }
            },
        )
    }
}
