//! When a round's descent ends.

use super::descent::Descent;
use crate::model::Solvable;

// These were tuned on the textures, the stocks and the pixel graphs of the benchmark.

/// The working set is still far from final while an outside pair violates optimality by more.
const GROSS_VIOLATION: f64 = 0.01;
/// Then the outside pairs are checked again after this many steps.
const STEPS_BETWEEN_EARLY_CHECKS: usize = 7;
/// From this many vertices a new pattern costs so much to analyse that the wait is longer.
pub(super) const HUGE_BLOCK: usize = 8000;
const STEPS_BETWEEN_EARLY_CHECKS_IF_HUGE: usize = 35;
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

    pub fn tighter_than<C: Solvable>(descent: &Descent<'_, C>) -> Self {
        Self::at(TIGHTENING * descent.open_residual())
    }

    /// While pairs are still entering a block of n vertices, accuracy on the working set is wasted.
    pub fn while_growing(n: usize, outside_violation: f64, tolerance: f64) -> Self {
        let violation = outside_violation.min(1.0);
        let wait = if n >= HUGE_BLOCK {
            STEPS_BETWEEN_EARLY_CHECKS_IF_HUGE
        } else {
            STEPS_BETWEEN_EARLY_CHECKS
        };
        Self {
            residual: tolerance.max(FORCING_WHILE_GROWING * violation * violation.sqrt()),
            max_steps: (outside_violation > GROSS_VIOLATION).then_some(wait),
        }
    }

    /// For when no outside pair wants to enter, at this residual.
    pub fn when_settled(residual: f64, tolerance: f64) -> Self {
        Self::at(tolerance.max(FORCING_WHEN_SETTLED * residual.min(1.0).powi(2)))
    }
}
