//! The search for integers near a scaled basis whose rows are nearly orthogonal.
//!
//! The defect of a kernel K is D = (K K' - scale^2 I) / scale. Rounding leaves entries of about 0.4
//! in it, whatever the size and the scale. The search anneals the sum of their fourth powers, which
//! follows both the largest and the mean square, by steps of 1 in a few entries of one row of K. Such a
//! move changes one row and column of D, by a sum of columns of K.

use rand::{RngExt, SeedableRng};

use super::kernel_rows::{Class, Row, Ties, orbits};
use crate::linalg::dense::{Update, mirror_lower, multiply, prepare_thread, view, view_mut};
use crate::linalg::simd::{axpy, max_by, sum_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the integer kernel";
/// The search gets this many multiply-adds, about 30 ms, of which a sweep over the entries takes n^3.
const WORK: usize = 1 << 26;
/// Enough for a kernel of 4 to 8 points to find its best, in the tests' trigonometric transforms.
const MAX_SWEEPS: usize = 6000;
/// Small kernels have few deep minima, so they cool several times, for this many sweeps each.
const SWEEPS_PER_COOLING: usize = 300;
/// Each cooling falls evenly to zero from accepting any rise of up to this, at which rounding's own
/// defect is about typical. A move of m entries has m times the variance, and so m^2 times the threshold.
const FIRST_THRESHOLD: f64 = 1.0;
/// Coolings take these multiples of it in turn. In a small kernel the same few sizes fill every row, and a
/// better minimum lies behind a step in several of them.
const HEATS: [f64; 3] = [1.0, 8.0, 64.0];
/// Of the steps, this share leads away from the exact value. The bias keeps the kernel near the basis.
const SHARE_AWAY: f64 = 0.2;
/// Above this size even one sweep takes seconds, and the kernel is only rounded.
const MAX_SEARCHED_SIZE: usize = 1024;
/// VVC's own kernels have orthogonality errors of up to this.
const GOOD_ERROR: f64 = 0.005;
/// The defect is formed for this many rows at a time, between which the call can be stopped.
const STRIP: usize = 128;

/// The largest entry of |K K' / scale^2 - I|, for the n x n kernel whose rows lie one after another.
pub(super) fn orthogonality_error(
    kernel: &[f64],
    n: usize,
    scale: f64,
    run: Run<'_>,
) -> Result<f64> {
    Ok(largest_magnitude(&defect(kernel, n, scale, run)?) / scale)
}

fn defect(kernel: &[f64], n: usize, scale: f64, run: Run<'_>) -> Result<Vec<f64>> {
    prepare_thread()?;
    let mut defect = memory::filled(n * n, 0.0, WHAT)?;
    for first in (0..n).step_by(STRIP) {
        run.fail_if_stopped(WHAT)?;
        let (width, rest) = (STRIP.min(n - first), n - first);
        let vectors = &kernel[first * n..];
        // Sums of products of these integers are exact, so every back end gives the same.
        multiply(
            view_mut(&mut defect[first * n + first..], rest, width, n),
            Update::Replace,
            1.0,
            view(vectors, n, rest, n).transpose(),
            view(vectors, n, width, n),
        );
    }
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

/// Whole numbers near `exact`, none above `largest` in size unless rounding makes it so.
///
/// All the entries of a symmetric row that have one size stay equal, as the nested butterflies of a DCT need. Where that
/// costs much orthogonality, only those that a symmetry ties do.
pub(super) fn search(
    exact: &[f64],
    frequencies: &[f64],
    scale: f64,
    largest: f64,
    run: Run<'_>,
) -> Result<Vec<f64>> {
    let n = frequencies.len();
    let orbits = orbits(exact, frequencies);
    let mirrored: Vec<u32> = (0..n as u32).map(|v| v.min(n as u32 - 1 - v)).collect();
    let ties = [
        Ties::All,
        Ties::Within(&orbits),
        Ties::Within(&mirrored),
        Ties::None,
    ];
    let (strict, error) = anneal(exact, n, scale, largest, &ties, run)?;
    if error.is_none_or(|error| error <= GOOD_ERROR) {
        return Ok(strict);
    }
    let (loose, other_error) = anneal(exact, n, scale, largest, &ties[1..], run)?;
    Ok(if other_error < error { loose } else { strict })
}

/// The best kernel that it finds under these ties, with its orthogonality error if it searched.
fn anneal(
    exact: &[f64],
    n: usize,
    scale: f64,
    largest: f64,
    ties: &[Ties<'_>],
    run: Run<'_>,
) -> Result<(Vec<f64>, Option<f64>)> {
    let is_searched = n <= MAX_SEARCHED_SIZE;
    let mut best = memory::filled(n * n, 0.0, WHAT)?;
    if is_searched {
        memory::probe(n * n * (size_of::<Class>() + size_of::<f64>()), WHAT)?;
    }
    let mut rows = Vec::new();
    for (exact, integers) in exact.chunks_exact(n).zip(best.chunks_exact_mut(n)) {
        run.fail_if_stopped(WHAT)?;
        let row = Row::nearest(exact, largest, ties);
        row.write(integers);
        rows.extend(is_searched.then_some(row));
    }
    if !is_searched {
        return Ok((best, None));
    }

    let mut state = Annealing {
        n,
        scale,
        columns: memory::collect((0..n * n).map(|at| best[at % n * n + at / n]), WHAT)?,
        defect: defect(&best, n, scale, run)?,
        moved_defect: vec![0.0; n],
        random: Rng::seed_from_u64(0),
    };
    let mut least_error = largest_magnitude(&state.defect);
    let sweeps = (WORK / n.pow(3)).clamp(2, MAX_SWEEPS);
    let cooling = sweeps.min(SWEEPS_PER_COOLING);
    for sweep in 0..sweeps / cooling * cooling {
        let sweeps_left = cooling - 1 - sweep % cooling;
        // A short search cannot undo much heating.
        let heat = HEATS[sweep / cooling % HEATS.len()];
        let threshold = heat * FIRST_THRESHOLD * sweeps_left as f64 / SWEEPS_PER_COOLING as f64;
        for (k, row) in rows.iter_mut().enumerate() {
            run.fail_if_stopped(WHAT)?;
            vectorized!(state.offer_steps(k, row, threshold));
        }
        let error = largest_magnitude(&state.defect);
        if error < least_error {
            least_error = error;
            for (row, integers) in rows.iter().zip(best.chunks_exact_mut(n)) {
                row.write(integers);
            }
        }
    }
    Ok((best, Some(least_error / scale)))
}

/// A change in the size of one class of a row.
#[derive(Clone, Copy)]
struct Step {
    class: usize,
    by: i32,
}

struct Annealing {
    n: usize,
    scale: f64,
    /// The kernel, column by column.
    columns: Vec<f64>,
    defect: Vec<f64>,
    /// The row of the defect after the move that is on trial.
    moved_defect: Vec<f64>,
    random: Rng,
}

impl Annealing {
    /// Offers each class of row k a step.
    #[inline(always)]
    fn offer_steps(&mut self, k: usize, row: &mut Row, threshold: f64) {
        for class in 0..row.classes.len() {
            let Class {
                net,
                size,
                exact_size,
                ..
            } = row.classes[class];
            let away = if f64::from(size) < exact_size { -1 } else { 1 };
            let goes_away = self.random.random::<f64>() < SHARE_AWAY;
            let step = Step {
                class,
                by: if goes_away { away } else { -away },
            };
            if !row.sums_to_zero || net == 0 {
                self.try_move(k, row, &[step], threshold);
                continue;
            }
            // Another class must take back what this one adds to the sum.
            let partner = self.random.random_range(0..row.classes.len());
            let partner_net = row.classes[partner].net;
            if partner != class && partner_net != 0 && net % partner_net == 0 {
                let back = Step {
                    class: partner,
                    by: -step.by * net / partner_net,
                };
                self.try_move(k, row, &[step, back], threshold);
            }
        }
    }

    /// Takes these steps in row k, unless they raise the energy by more than a random share of the threshold.
    #[inline(always)]
    fn try_move(&mut self, k: usize, row: &mut Row, steps: &[Step], threshold: f64) {
        let n = self.n;
        let is_allowed = |step: &Step| {
            let class = &row.classes[step.class];
            class.allowed.contains(&(class.size + step.by))
        };
        if !steps.iter().all(is_allowed) {
            return;
        }
        let defect = &self.defect[k * n..][..n];
        self.moved_defect.copy_from_slice(defect);
        let mut moved_entries = 0.0;
        for step in steps {
            for entry in row.entries_of(&row.classes[step.class]) {
                let column = &self.columns[entry.column as usize * n..][..n];
                let change = f64::from(entry.sign) * f64::from(step.by);
                axpy(&mut self.moved_defect, change / self.scale, column);
                // The row meets itself, so there the entry changes on both sides of the product.
                self.moved_defect[k] += change * (column[k] + change) / self.scale;
                moved_entries += 1.0;
            }
        }
        let energy = |defect: f64| (defect * defect) * (defect * defect);
        let rise = sum_by(&self.moved_defect, defect, |moved, now| {
            energy(moved) - energy(now)
        });
        if rise < moved_entries * moved_entries * threshold * self.random.random::<f64>() {
            self.take(k, row, steps);
        }
    }

    /// Makes the move that was last on trial.
    #[inline(always)]
    fn take(&mut self, k: usize, row: &mut Row, steps: &[Step]) {
        let n = self.n;
        for step in steps {
            row.classes[step.class].size += step.by;
            for entry in row.entries_of(&row.classes[step.class]) {
                self.columns[entry.column as usize * n + k] +=
                    f64::from(entry.sign) * f64::from(step.by);
            }
        }
        self.defect[k * n..][..n].copy_from_slice(&self.moved_defect);
        for (other, &defect) in self.moved_defect.iter().enumerate() {
            self.defect[other * n + k] = defect;
        }
    }
}
