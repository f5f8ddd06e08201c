//! Random signals whose precision is a network.
//!
//! Each link and each loop drives a current of the root of its weight, with a random sign. The currents b then have
//! covariance A, so the solution of A x = b has the inverse of A as its own.

use rand::{Rng as _, SeedableRng};

use super::conjugate::{Conjugate, Goal};
use super::network::Network;
use super::preconditioner::Preconditioner;
use super::quadrature;
use crate::linalg::prefetch::Prefetcher;
use crate::linalg::simd::vectorized;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

/// The signals that lie side by side in a block, and fill a cache line at each vertex.
pub(super) const LANES: usize = 8;
/// The blocks that are held at a time, and so the most threads that solve.
const BLOCKS_AT_ONCE: usize = 4;
/// Threads repay their start from this many vertices and links.
const PARALLEL_SIZE: usize = 2000;
/// Meshes of a million vertices take under 100 steps. Far more means that rounding has spoilt the solve.
const MAX_STEPS: usize = 1000;
/// A signal's energy x' A x has the mean n, and a variance of at most 2 n. It strays by this many deviations only if
/// weights that span about 30 decades have lost the light currents in the rounding of the heavy ones.
const STRAY_DEVIATIONS: f64 = 10.0;

/// Signals side by side, each with the currents A x that it drives.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub signals: &'a [[f64; LANES]],
    pub currents: &'a [[f64; LANES]],
}

/// Sums over signals.
pub(super) trait Moments {
    fn add(&mut self, network: &Network, block: Block<'_>, run: Run<'_>) -> Result<()>;
}

/// What to draw.
#[derive(Clone, Copy)]
pub(crate) struct Draw {
    /// It is rounded up to whole blocks.
    pub signals: usize,
    /// As [`Goal::reduction`].
    pub reduction: f64,
}

impl Draw {
    /// For an estimate that the caller sees.
    pub fn accurate(signals: usize) -> Self {
        /// The error of the log determinant goes as the square of this times n, and so stays far below its noise.
        const REDUCTION: f64 = 1e-5;
        Self {
            signals,
            reduction: REDUCTION,
        }
    }

    pub(super) fn block_count(self) -> usize {
        self.signals.div_ceil(LANES)
    }
}

/// The log determinant that the signals of a draw give, and how their solves went.
#[derive(Clone, Copy)]
pub(crate) struct LogDet {
    pub value: f64,
    /// With an allowance for what the solves left undone.
    pub standard_error: f64,
    pub has_converged: bool,
    /// Of conjugate gradients, for a block, in the mean.
    pub steps: f64,
}

pub(crate) struct Sampler {
    solves: Vec<Conjugate<LANES>>,
    /// Seeds each block, so that no signal depends on the threads.
    random: Rng,
}

impl Sampler {
    pub fn bytes(n: usize) -> usize {
        BLOCKS_AT_ONCE * Conjugate::<LANES>::bytes(n)
    }

    pub fn new(seed: u64) -> Self {
        Self {
            solves: Vec::new(),
            random: Rng::seed_from_u64(seed),
        }
    }

    /// Adds new signals to the moments. `None` if the run stopped.
    pub(super) fn draw(
        &mut self,
        network: &Network,
        preconditioner: &Preconditioner,
        draw: Draw,
        moments: &mut impl Moments,
        run: Run<'_>,
    ) -> Result<Option<LogDet>> {
        let goal = Goal {
            reduction: draw.reduction,
            max_steps: MAX_STEPS,
        };
        let is_large = network.vertex_count() + network.ends.len() >= PARALLEL_SIZE;
        let mut tally = Tally::default();
        for first in (0..draw.block_count()).step_by(BLOCKS_AT_ONCE) {
            let count = BLOCKS_AT_ONCE.min(draw.block_count() - first);
            while self.solves.len() < count {
                self.solves.push(Conjugate::new(network.vertex_count())?);
            }
            let solves = &mut self.solves[..count];
            let jobs = solves
                .iter_mut()
                .map(|solve| (solve, self.random.next_u64()));
            let outcomes = run.map(jobs, is_large, |run, (solve, seed)| {
                vectorized!(drive(network, seed, &mut solve.residuals));
                let has_converged = solve.solve(network, preconditioner, goal, run);
                let energies = vectorized!(network.multiply(&solve.solutions, &mut solve.products));
                Tally::of_block(solve, has_converged, energies)
            })?;
            if run.is_interrupted() {
                return Ok(None);
            }
            for outcome in outcomes {
                tally.add(outcome);
            }
            // A pass over the links reads a block in no order, so it takes one at a time, which the cache may hold.
            for solve in solves {
                let block = Block {
                    signals: &solve.solutions,
                    currents: &solve.products,
                };
                moments.add(network, block, run)?;
            }
        }
        Ok(Some(tally.log_det(preconditioner)))
    }
}

/// Sets random currents with covariance A.
#[inline(always)]
fn drive(network: &Network, seed: u64, currents: &mut [[f64; LANES]]) {
    let mut random = Rng::seed_from_u64(seed);
    let mut with_random_signs = |weight: f64| -> [f64; LANES] {
        let size = weight.sqrt().to_bits();
        let bits = random.next_u64();
        const SIGN: u64 = 1 << 63;
        std::array::from_fn(|k| f64::from_bits(size | (bits << k & SIGN)))
    };
    for (current, &own_loop) in currents.iter_mut().zip(&network.loops) {
        *current = with_random_signs(own_loop);
    }
    let prefetcher = Prefetcher::new();
    for (link, (&[i, j], &weight)) in network.ends.iter().zip(&network.weights).enumerate() {
        prefetcher.fetch(currents, network.later_end(link));
        let flow = with_random_signs(weight);
        let (i, j) = (i as usize, j as usize);
        currents[i] = std::array::from_fn(|k| currents[i][k] + flow[k]);
        currents[j] = std::array::from_fn(|k| currents[j][k] - flow[k]);
    }
}

/// What the solves so far have shown.
#[derive(Default)]
struct Tally {
    /// One for each signal.
    estimates: Vec<f64>,
    late_energy: f64,
    steps: usize,
    has_failed: bool,
}

impl Tally {
    fn of_block(solve: &Conjugate<LANES>, has_converged: bool, energies: [f64; LANES]) -> Self {
        let steps = &solve.steps;
        let n = solve.solutions.len() as f64;
        let is_likely = |energy: f64| (energy - n).abs() <= STRAY_DEVIATIONS * (2.0 * n).sqrt();
        Self {
            estimates: (0..LANES)
                .map(|lane| quadrature::log_det(steps, lane))
                .collect(),
            late_energy: (0..LANES)
                .map(|lane| quadrature::late_energy(steps, lane))
                .sum(),
            steps: steps.len(),
            has_failed: !(has_converged && energies.into_iter().all(is_likely)),
        }
    }

    fn add(&mut self, other: Self) {
        self.estimates.extend(other.estimates);
        self.late_energy += other.late_energy;
        self.steps += other.steps;
        self.has_failed |= other.has_failed;
    }

    fn log_det(&self, preconditioner: &Preconditioner) -> LogDet {
        let count = self.estimates.len() as f64;
        let (mean, noise) = mean_and_error(&self.estimates);
        LogDet {
            value: preconditioner.log_det + mean,
            standard_error: noise.hypot(self.late_energy / count),
            has_converged: !self.has_failed,
            steps: self.steps as f64 * LANES as f64 / count,
        }
    }
}

/// The mean of independent values, and its standard error.
pub(super) fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}
