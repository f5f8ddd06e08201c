//! Telling a slow descent from one that rounding has stopped.

use super::descent::Descent;
use crate::model::Solvable;

/// The residual has gained if it falls to this share of its best.
const RESIDUAL_GAIN: f64 = 0.9;
/// A step has gained if it gains this many times what a step on noise alone seems to.
const CLEAR_OF_NOISE: f64 = 4.0;

/// An ill-conditioned descent can seem to gain for ever, while its residual wanders at up to this many times the
/// noise of the objective. It has stalled there if so many steps set no new low.
const WANDERING_NOISES: f64 = 50.0;
const WANDERING_STEPS: usize = 1000;
/// On a closed support it has after this many, at any residual: all that a mistake costs there is a few faint edges.
const WANDERING_STEPS_IF_CLOSED: usize = 100;

/// Counts the rounds, or the steps, since the last gain.
pub(super) struct Stagnation {
    best_objective: f64,
    best_residual: f64,
    pub idle: usize,
    /// The steps since the residual last gained.
    since_new_low: usize,
}

impl Stagnation {
    pub fn new(objective: f64, residual: f64) -> Self {
        Self {
            best_objective: objective,
            best_residual: residual,
            idle: 0,
            since_new_low: 0,
        }
    }

    fn objective_has_gained<C: Solvable>(&self, descent: &Descent<'_, C>) -> bool {
        descent.point.objective < self.best_objective - descent.noise()
    }

    /// A round changes the working set, and with it the residual, so only the objective counts.
    pub fn record_round<C: Solvable>(&mut self, descent: &Descent<'_, C>) {
        self.idle = if self.objective_has_gained(descent) {
            0
        } else {
            self.idle + 1
        };
        self.best_objective = self.best_objective.min(descent.point.objective);
    }

    pub fn record_step<C: Solvable>(&mut self, descent: &Descent<'_, C>) {
        let residual = descent.open_residual();
        let is_new_low = residual < RESIDUAL_GAIN * self.best_residual;
        self.since_new_low = if is_new_low {
            0
        } else {
            self.since_new_low + 1
        };
        if is_new_low
            || self.objective_has_gained(descent)
            || descent.last_gain > CLEAR_OF_NOISE * descent.noise_in_gain()
        {
            self.best_objective = descent.point.objective;
            self.best_residual = self.best_residual.min(residual);
            self.idle = 0;
        } else {
            self.idle += 1;
        }
    }

    /// Gives another method its full time.
    pub fn forgive(&mut self) {
        self.idle = 0;
        self.since_new_low = 0;
    }

    pub fn is_wandering<C: Solvable>(&self, descent: &Descent<'_, C>) -> bool {
        if descent.support_is_closed() {
            return self.since_new_low >= WANDERING_STEPS_IF_CLOSED;
        }
        self.since_new_low >= WANDERING_STEPS
            && descent.residual <= WANDERING_NOISES * descent.noise()
    }
}
