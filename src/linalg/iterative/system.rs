//! Solves to full accuracy: by a factor, or by conjugate gradients where that would fill in.

use super::conjugate::{Conjugate, Goal, largest_entries};
use super::network::WHAT;
use super::sampler::LANES;
use super::units::InUnits;
use crate::linalg::factor::{Factor, MMatrix};
use crate::linalg::simd::vectorized;
use crate::linalg::sparse::{Cholesky, is_worth_ordering, rough_multiplications};
use crate::support::error::{ErrorKind, Result, error};
use crate::support::memory;
use crate::support::run::Run;

/// A factor of fewer multiplications takes hundredths of a second, and then solves faster.
const FEW_MULTIPLICATIONS: f64 = 1e9;
/// From this many for each entry, a factor takes longer than conjugate gradients on a few signals. Meshes in two
/// dimensions stay below it up to the largest that fit in memory.
const MULTIPLICATIONS_PER_ENTRY: f64 = 3000.0;
/// Each pass solves for the error that the last one left, so two usually reach the rounding of the solution.
const PASS: Goal = Goal {
    reduction: 1e-8,
    max_steps: 2000,
};
/// Further passes reach the light vertices, whose errors the heavy ones hid.
const MOST_PASSES: usize = 6;
/// The preconditioner's correction, as a share of the solution, at which that has the accuracy of a factor's.
const ACCURACY: f64 = 1e-14;
/// A pass that leaves this share of the error has met the rounding of the right-hand side, as a factor would.
const NO_PROGRESS: f64 = 0.1;
/// That is the end too, if the error is no larger than a factor's may be.
const LEAST_ACCURACY: f64 = 1e-9;

/// Whether conjugate gradients are the better way to solve with this matrix.
pub(crate) fn factor_would_fill(matrix: &MMatrix, run: Run<'_>) -> Result<bool> {
    let n = matrix.n();
    let cheap =
        FEW_MULTIPLICATIONS.max(MULTIPLICATIONS_PER_ENTRY * (n + matrix.links.len()) as f64);
    let dense = (n as f64).powi(3) / 6.0;
    if dense <= cheap || rough_multiplications(n, &matrix.links)? <= cheap {
        return Ok(false);
    }
    // The guess can be far too high, so an ordering has the last word where that is quick.
    if !is_worth_ordering(n, &matrix.links, cheap)? {
        return Ok(true);
    }
    match Cholesky::within_cost(n, &matrix.links, cheap, run) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(true),
        outcome => Ok(outcome?.is_none()),
    }
}

/// Whether a matrix whose loops are unknown is shown to be positive definite with no factor. A no proves nothing.
pub(crate) fn is_proven_definite(matrix: &MMatrix, run: Run<'_>) -> Result<bool> {
    let _memory = run.reserve(InUnits::bytes(matrix), WHAT)?;
    Ok(InUnits::of(matrix, run)?.is_some())
}

/// A positive definite matrix, ready to solve with.
pub(crate) struct LinearSystem(Method);

enum Method {
    Factor(Factor),
    /// The matrix is kept for a factor, in case conjugate gradients fail.
    Conjugate(Box<InUnits>, MMatrix),
}

impl From<Factor> for LinearSystem {
    fn from(factor: Factor) -> Self {
        Self(Method::Factor(factor))
    }
}

impl LinearSystem {
    /// `None` unless the matrix is positive definite. In a network, every component must have a loop.
    pub fn new(matrix: &MMatrix, run: Run<'_>) -> Result<Option<Self>> {
        let would_fill = factor_would_fill(matrix, run)?;
        if would_fill && let Some(system) = Self::with_no_factor(matrix, run)? {
            return Ok(Some(system));
        }
        match Factor::new(matrix, run) {
            // Conjugate gradients may fit in memory where the factor did not.
            Err(error)
                if error.kind() == ErrorKind::Limit && !would_fill && !run.is_interrupted() =>
            {
                Self::with_no_factor(matrix, run)
                    .ok()
                    .flatten()
                    .map(Some)
                    .ok_or(error)
            }
            outcome => Ok(outcome?.map(Self::from)),
        }
    }

    fn with_no_factor(matrix: &MMatrix, run: Run<'_>) -> Result<Option<Self>> {
        let _memory = run.reserve(InUnits::bytes(matrix), WHAT)?;
        let Some(in_units) = InUnits::of(matrix, run)? else {
            return Ok(None);
        };
        Ok(Some(Self(Method::Conjugate(
            Box::new(in_units),
            matrix.try_clone()?,
        ))))
    }

    /// Multiplies vectors, which lie one after another, by the inverse.
    pub fn solve(&self, vectors: &mut [f64], run: Run<'_>) -> Result<()> {
        let (in_units, matrix) = match &self.0 {
            Method::Factor(factor) => return factor.solve(vectors, run),
            Method::Conjugate(in_units, matrix) => (in_units, matrix),
        };
        let n = matrix.n();
        let outcomes = run.map(vectors.chunks_mut(LANES * n), true, |run, block| {
            if block.len() == n {
                refine::<1>(in_units, block, run)
            } else {
                refine::<LANES>(in_units, block, run)
            }
        })?;
        run.fail_if_stopped("the signals")?;

        let mut factor = None;
        for (block, is_solved) in vectors.chunks_mut(LANES * n).zip(outcomes) {
            if is_solved? {
                continue;
            }
            if factor.is_none() {
                factor = Factor::new(matrix, run)?;
            }
            let singular = || {
                error!(
                    Data,
                    "the Laplacian is singular but for rounding; make its loops heavier"
                )
            };
            factor.as_ref().ok_or_else(singular)?.solve(block, run)?;
        }
        Ok(())
    }
}

/// Solves for up to `W` vectors in place by iterative refinement; or says no, and leaves them as they were.
fn refine<const W: usize>(system: &InUnits, vectors: &mut [f64], run: Run<'_>) -> Result<bool> {
    let InUnits {
        network,
        preconditioner,
        units,
    } = system;
    let n = units.len();
    let _memory = run.reserve(
        Conjugate::<W>::bytes(n) + 2 * size_of::<[f64; W]>() * n,
        WHAT,
    )?;
    let entries =
        |v: usize| std::array::from_fn(|k| vectors.get(k * n + v).map_or(0.0, |b| b * units[v]));
    let mut targets: Vec<[f64; W]> = memory::collect((0..n).map(entries), WHAT)?;
    // On this scale no square overflows or vanishes, and a power of two rounds nothing.
    let power_of_two = |size: f64| {
        if size.is_normal() {
            size.log2().floor().exp2()
        } else {
            1.0
        }
    };
    let scales = largest_entries(&targets).map(power_of_two);
    for target in &mut targets {
        *target = std::array::from_fn(|k| target[k] / scales[k]);
    }

    let mut solutions = memory::filled(n, [0.0; W], WHAT)?;
    let mut solve = Conjugate::<W>::new(n)?;
    let mut last_errors = [f64::INFINITY; W];
    for _ in 0..MOST_PASSES {
        vectorized!(network.multiply(&solutions, &mut solve.residuals));
        for (residual, target) in solve.residuals.iter_mut().zip(&targets) {
            *residual = std::array::from_fn(|k| target[k] - residual[k]);
        }
        let errors = solve.largest_corrections(preconditioner);
        let sizes = largest_entries(&solutions);
        let is_done: [bool; W] = std::array::from_fn(|k| {
            let is_stuck = errors[k] >= NO_PROGRESS * last_errors[k];
            errors[k] <= sizes[k] * if is_stuck { LEAST_ACCURACY } else { ACCURACY }
        });
        last_errors = errors;
        if !is_done.contains(&false) {
            for (k, vector) in vectors.chunks_exact_mut(n).enumerate() {
                for (v, value) in vector.iter_mut().enumerate() {
                    *value = solutions[v][k] * scales[k] * units[v];
                }
            }
            return Ok(true);
        }
        // A vector that is done stays as it is, so it does not depend on the others.
        for residual in solve.residuals.iter_mut() {
            *residual = std::array::from_fn(|k| if is_done[k] { 0.0 } else { residual[k] });
        }
        if !solve.solve(network, preconditioner, PASS, run) {
            break;
        }
        for (solution, correction) in solutions.iter_mut().zip(solve.solutions.iter()) {
            *solution = std::array::from_fn(|k| solution[k] + correction[k]);
        }
    }
    Ok(false)
}
