//! The objective and the residual of an estimate, from its dense inverse.

use super::ascent::{Estimate, WHAT};
use crate::graph::{self, Pair, Weight};
use crate::linalg::dense;
use crate::linalg::log_sum::LogSum;
use crate::linalg::simd::{dot, larger, sum};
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

    /// Its three n x n arrays, for other work between inverses.
    pub fn workspace(&mut self) -> [&mut [f64]; 3] {
        [&mut self.matrix, &mut self.inverse, &mut self.scratch]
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

/// A Laplacian that is fit to be glued: in the generalized class, its inverse has a unit diagonal.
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

/// The estimate, scaled as the class needs, if it is positive definite. Its edges are among the sorted `pairs`.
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
    if C::IS_SINGULAR {
        diagonal.fill(0.0);
    }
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
    let mut log_ground = 0.0;
    if C::IS_SINGULAR {
        // Grounding the tightest place firmly keeps the variances small, and so their differences accurate.
        let ground = (0..n).max_by(|&u, &v| diagonal[u].total_cmp(&diagonal[v]))?;
        laplacian[ground * (n + 1)] *= 2.0;
        log_ground = diagonal[ground].ln();
    }
    let (log_det, inverse) = inversion.invert()?;

    let variances: Vec<f64> = inverse.iter().step_by(n + 1).copied().collect();
    let factors: Vec<f64> = variances.iter().map(|&c| C::gluing_factor(c)).collect();
    // How far an error of eps in each entry of the diagonal moves the objective.
    let sensitivities: Vec<f64> = diagonal
        .iter()
        .zip(&variances)
        .map(|(l, c)| l * c)
        .collect();
    for (l, factor) in diagonal.iter_mut().zip(&factors) {
        *l *= factor * factor;
    }
    for edge in &mut weights {
        edge.value.0 *= factors[edge.i as usize] * factors[edge.j as usize];
    }

    let mut residual = if C::IS_SINGULAR {
        f64::EPSILON * dot(&sensitivities, &sensitivities).sqrt()
    } else {
        0.0
    };
    // Each vertex's part of tr(K L). They are about 1, so they add up with little rounding.
    let mut traces = if C::IS_SINGULAR {
        vec![0.0; n]
    } else {
        diagonal.clone()
    };
    for (pair, weight) in pairs.iter().zip(graph::values_in(pairs, &weights)) {
        let (i, j) = pair.ends();
        let c = PairCovariance::of(pair, &variances, inverse[i * n + j]);
        let violation = c.rescaled(pair, &factors).violation(C::spread(pair.value));
        residual = larger(residual, violation);
        if let Some(Weight(weight)) = weight {
            residual = larger(residual, -violation);
            let share = weight
                * if C::IS_SINGULAR {
                    C::spread(pair.value)
                } else {
                    -pair.score()
                };
            traces[i] += share;
            traces[j] += share;
        }
    }
    let log_det = log_det - log_ground + 2.0 * LogSum::of(factors.iter().copied());
    let objective = sum(&traces) - log_det;
    let noise = NOISE_ULPS * f64::EPSILON * (sum(&sensitivities) + log_det.abs());
    objective.is_finite().then_some(Certified {
        weights,
        diagonal,
        log_det,
        objective,
        residual,
        noise,
    })
}
