//! The objective and the residual of an estimate, from its dense inverse.

use super::ascent::{Estimate, WHAT};
use crate::graph::{self, Pair, Weight};
use crate::linalg::dense;
use crate::linalg::log_sum::LogSum;
use crate::linalg::simd::{larger, sum};
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// The objective's rounding error, in units in the last place of its largest terms.
pub(super) const NOISE_ULPS: f64 = 8.0;

/// The workspace of a dense inverse.
pub(super) struct Inversion<'a> {
    n: usize,
    matrix: Vec<f64>,
    inverse: Vec<f64>,
    scratch: Vec<f64>,
    run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a> Inversion<'a> {
    pub fn new(n: usize, run: Run<'a>) -> Result<Self> {
        let _memory = run.reserve(3 * n * n * size_of::<f64>(), WHAT)?;
        dense::prepare_thread()?;
        let zeros = || {
            run.heartbeat();
            memory::filled(n * n, 0.0, WHAT)
        };
        Ok(Self {
            n,
            matrix: zeros()?,
            inverse: zeros()?,
            scratch: zeros()?,
            run,
            _memory,
        })
    }

    /// The entry (i, j), with i <= j, goes at i n + j.
    pub fn matrix(&mut self) -> &mut [f64] {
        &mut self.matrix
    }

    /// The log determinant and the inverse, if the matrix is positive definite. The matrix is lost.
    pub fn invert(&mut self) -> Option<(f64, &[f64])> {
        let pause = || self.run.heartbeat();
        pause();
        let log_det = dense::invert_with_pauses(
            &mut self.matrix,
            self.n,
            self.n,
            &mut self.inverse,
            &mut self.scratch,
            pause,
        )?;
        pause();
        Some((log_det, &self.inverse))
    }
}

/// A positive definite Laplacian whose inverse has a unit diagonal.
pub(in crate::weights) struct Certified {
    pub weights: Vec<Pair<Weight>>,
    pub diagonal: Vec<f64>,
    pub log_det: f64,
    pub objective: f64,
    /// On all the block's pairs.
    pub residual: f64,
    /// How far rounding can have moved the objective.
    pub noise: f64,
}

/// The estimate scaled to unit variances, if it is positive definite. Its edges are among the sorted `pairs`.
pub(super) fn certify<C: Solvable>(
    estimate: Estimate,
    pairs: &[Candidate<C>],
    inversion: &mut Inversion<'_>,
) -> Option<Certified> {
    let Estimate {
        mut weights,
        loops: mut diagonal,
    } = estimate;
    let n = diagonal.len();
    let laplacian = inversion.matrix();
    laplacian.fill(0.0);
    for edge in &weights {
        let (i, j) = edge.ends();
        laplacian[i * n + j] = -edge.weight();
        diagonal[i] += edge.weight();
        diagonal[j] += edge.weight();
    }
    for (entry, &l) in laplacian.iter_mut().step_by(n + 1).zip(&diagonal) {
        *entry = l;
    }
    let (log_det, inverse) = inversion.invert()?;

    let factors: Vec<f64> = inverse
        .iter()
        .step_by(n + 1)
        .map(|&c| C::gluing_factor(c))
        .collect();
    for (l, factor) in diagonal.iter_mut().zip(&factors) {
        *l *= factor * factor;
    }
    for edge in &mut weights {
        edge.value.0 *= factors[edge.i as usize] * factors[edge.j as usize];
    }

    let mut residual = 0.0;
    // Each vertex's part of tr(K L). They are about 1, so they add up with little rounding.
    let mut traces = diagonal.clone();
    for (pair, weight) in pairs.iter().zip(graph::values_in(pairs, &weights)) {
        let (i, j) = pair.ends();
        let correlation = inverse[i * n + j] / (factors[i] * factors[j]);
        let c = PairCovariance {
            ii: 1.0,
            jj: 1.0,
            ij: correlation,
        };
        let violation = c.violation(C::spread(pair.value));
        residual = larger(residual, violation);
        if let Some(Weight(weight)) = weight {
            residual = larger(residual, -violation);
            traces[i] -= weight * pair.score();
            traces[j] -= weight * pair.score();
        }
    }
    let log_det = log_det + 2.0 * LogSum::of(factors.iter().copied());
    let objective = sum(&traces) - log_det;
    let noise = NOISE_ULPS * f64::EPSILON * (sum(&diagonal) + log_det.abs());
    objective.is_finite().then_some(Certified {
        weights,
        diagonal,
        log_det,
        objective,
        residual,
        noise,
    })
}
