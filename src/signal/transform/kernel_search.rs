//! The search for integers near a scaled basis whose rows are nearly orthogonal.
//!
//! The defect of a kernel K is D = (K K' - scale^2 I) / scale. Rounding leaves entries of about 0.4
//! in it, whatever the size and the scale. The search anneals the sum of their fourth powers, which
//! follows both the largest and the mean square, by steps of 1 in one entry of K. Such a step changes
//! one row and column of D, by a column of K.

use rand::{RngExt, SeedableRng};

use crate::linalg::dense::{Update, mirror_lower, multiply_lower, prepare_thread, view, view_mut};
use crate::linalg::simd::{axpy, max_by, sum_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;

const WHAT: &str = "the integer kernel";
/// No entry goes further from its exact value. It is short of 1.5 by more than any rounding error.
const REACH: f64 = 1.499;
/// An exact entry this near an integer is one, such as the 64 of the DCT's first row, and stays.
const WHOLE: f64 = 1e-9;
/// The search gets this many multiply-adds, about 30 ms, of which a sweep over the entries takes n^3.
const WORK: usize = 1 << 26;
/// Enough for a kernel of 4 to 8 points to find its best, in the tests' trigonometric transforms.
const MAX_SWEEPS: usize = 6000;
/// Small kernels have few deep minima, so they cool several times, for this many sweeps each.
const SWEEPS_PER_COOLING: usize = 300;
/// Each cooling falls evenly to zero from accepting any rise of up to this, at which rounding's own
/// defect is about typical.
const FIRST_THRESHOLD: f64 = 1.0;
/// Above this size even one sweep takes seconds, and the kernel is only rounded.
const MAX_SEARCHED_SIZE: usize = 1024;

/// The largest entry of |K K' / scale^2 - I|, for the n x n kernel whose rows lie one after another.
pub(super) fn orthogonality_error(kernel: &[f64], n: usize, scale: f64) -> Result<f64> {
    Ok(largest_magnitude(&defect(kernel, n, scale)?) / scale)
}

fn defect(kernel: &[f64], n: usize, scale: f64) -> Result<Vec<f64>> {
    prepare_thread()?;
    let mut defect = memory::filled(n * n, 0.0, WHAT)?;
    let vectors = view(kernel, n, n, n);
    // Sums of products of these integers are exact, so every back end gives the same.
    multiply_lower(
        view_mut(&mut defect, n, n, n),
        Update::Replace,
        1.0,
        vectors.transpose(),
        vectors,
    );
    mirror_lower(&mut defect, n, n);
    for entry in &mut defect {
        *entry /= scale;
    }
    for k in 0..n {
        defect[k * n + k] -= scale;
    }
    Ok(defect)
}

#[inline(always)]
fn largest_magnitude(values: &[f64]) -> f64 {
    max_by(values, values, |value, _| value.abs())
}

/// Whole numbers near `exact`, none above `largest` in size unless rounding makes it so. Their
/// orthogonality error is never above that of rounding.
pub(super) fn search(exact: &[f64], n: usize, scale: f64, largest: f64) -> Result<Vec<f64>> {
    let mut best = memory::collect(exact.iter().map(|entry| entry.round()), WHAT)?;
    if n > MAX_SEARCHED_SIZE {
        return Ok(best);
    }
    let mut state = Annealing {
        n,
        scale,
        largest,
        exact,
        columns: memory::collect((0..n * n).map(|at| best[at % n * n + at / n]), WHAT)?,
        defect: defect(&best, n, scale)?,
        random: Rng::seed_from_u64(0),
    };
    let mut least_error = largest_magnitude(&state.defect);

    let sweeps = (WORK / n.pow(3)).clamp(2, MAX_SWEEPS);
    let cooling = sweeps.min(SWEEPS_PER_COOLING);
    for sweep in 0..sweeps / cooling * cooling {
        let sweeps_left = cooling - 1 - sweep % cooling;
        // A short search cannot undo much heating.
        let threshold = FIRST_THRESHOLD * sweeps_left as f64 / SWEEPS_PER_COOLING as f64;
        vectorized!(state.sweep(threshold));
        let error = largest_magnitude(&state.defect);
        if error < least_error {
            least_error = error;
            for (at, entry) in best.iter_mut().enumerate() {
                *entry = state.columns[at % n * n + at / n];
            }
        }
    }
    Ok(best)
}

struct Annealing<'a> {
    n: usize,
    scale: f64,
    largest: f64,
    /// Row by row.
    exact: &'a [f64],
    /// The kernel, column by column.
    columns: Vec<f64>,
    defect: Vec<f64>,
    random: Rng,
}

impl Annealing<'_> {
    /// Offers each entry a step. One that raises the energy is taken if the rise is under a random
    /// share of the threshold.
    #[inline(always)]
    fn sweep(&mut self, threshold: f64) {
        for k in 0..self.n {
            for v in 0..self.n {
                let exact = self.exact[k * self.n + v];
                let entry = self.columns[v * self.n + k];
                let step = self.choose_step(entry - exact);
                let is_whole = (exact - exact.round()).abs() < WHOLE;
                let is_in_range =
                    (entry + step - exact).abs() <= REACH && (entry + step).abs() <= self.largest;
                if !is_whole
                    && is_in_range
                    && self.rise(k, v, step) < threshold * self.random.random::<f64>()
                {
                    self.take(k, v, step);
                }
            }
        }
    }

    /// Towards the exact value, or now and then away from it. The bias keeps the kernel near the basis.
    #[inline(always)]
    fn choose_step(&mut self, deviation: f64) -> f64 {
        const SHARE_AWAY: f64 = 0.2;
        let away = 1.0f64.copysign(deviation);
        if self.random.random::<f64>() < SHARE_AWAY {
            away
        } else {
            -away
        }
    }

    /// The change in the energy if entry v of row k takes the step.
    #[inline(always)]
    fn rise(&self, k: usize, v: usize, step: f64) -> f64 {
        let row = &self.defect[k * self.n..][..self.n];
        let column = &self.columns[v * self.n..][..self.n];
        let factor = step / self.scale;
        let energy = |defect: f64| (defect * defect) * (defect * defect);
        let as_if_off_diagonal = sum_by(row, column, |defect, entry| {
            energy(defect + factor * entry) - energy(defect)
        });
        let diagonal = row[k] + (2.0 * step * column[k] + 1.0) / self.scale;
        as_if_off_diagonal - energy(row[k] + factor * column[k]) + energy(diagonal)
    }

    #[inline(always)]
    fn take(&mut self, k: usize, v: usize, step: f64) {
        let n = self.n;
        let column = &mut self.columns[v * n..][..n];
        axpy(&mut self.defect[k * n..][..n], step / self.scale, column);
        column[k] += step;
        self.defect[k * n + k] += step * column[k] / self.scale;
        for other in 0..n {
            self.defect[other * n + k] = self.defect[k * n + other];
        }
    }
}
