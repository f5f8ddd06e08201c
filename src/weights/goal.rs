//! When a round's descent ends.

use super::descent::Descent;
use crate::model::Solvable;

// These were tuned on the textures, the stocks and the pixel graphs of the benchmark.

/// The working set is still far from final while an outside pair violates optimality by more.
const GROSS_VIOLATION: f64 = 0.01;
/// Then the outside pairs are checked again after this many steps.
const STEPS_BETWEEN_EARLY_CHECKS: usize = 7;
/// A rough start has nearly the right pairs, so its first check can wait for up to this many steps.
const STEPS_BEFORE_FIRST_CHECK: usize = 35;
/// While pairs still enter, a round aims at this share of the outside violation to the power 1.5.
const FORCING_WHILE_GROWING: f64 = 0.1;
/// Otherwise it aims at this share of the residual squared, so that a late entrant is seen in time.
const FORCING_WHEN_SETTLED: f64 = 0.03;

/// When the residual that counts is above the tolerance and the descent's own is not, a round aims
/// at this share of the latter.
const TIGHTENING: f64 = 0.25;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub residual: f64,
    pub max_steps: Option<usize>,
}

impl Goal {
    pub fn at(residual: f64) -> Self {
        Self {
            residual,
            max_steps: None,
        }
    }

    /// From a rough start, whose weights cannot yet tell which pairs are missing.
    pub fn before_first_check(tolerance: f64) -> Self {
        Self {
            residual: tolerance.max(FORCING_WHILE_GROWING),
            max_steps: Some(STEPS_BEFORE_FIRST_CHECK),
        }
    }

    pub fn tighter_than<C: Solvable>(descent: &Descent<'_, C>) -> Self {
        Self::at(TIGHTENING * descent.open_residual())
    }

    /// While pairs are still entering, accuracy on the working set is wasted.
    pub fn while_growing(outside_violation: f64, tolerance: f64) -> Self {
        let violation = outside_violation.min(1.0);
        Self {
            residual: tolerance.max(FORCING_WHILE_GROWING * violation * violation.sqrt()),
            max_steps: (outside_violation > GROSS_VIOLATION).then_some(STEPS_BETWEEN_EARLY_CHECKS),
        }
    }

    /// For when no outside pair wants to enter, at this residual.
    pub fn when_settled(residual: f64, tolerance: f64) -> Self {
        Self::at(tolerance.max(FORCING_WHEN_SETTLED * residual.min(1.0).powi(2)))
    }
}
