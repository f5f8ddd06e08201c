//! One step, with plainer and plainer directions until one helps.

use super::state::Descent;
use crate::model::Solvable;
use crate::support::error::Result;
use crate::weights::lbfgs::{Curvature, search_line};

/// After a step shorter than this, the bounds are taken to be in the way of the direction. Steering clear of them
/// saves 1.3 times on copied columns.
const JAMMED_LENGTH: f64 = 0.05;
/// Short steps come in runs, and each trial costs a factor. So a search starts from this multiple of the last length,
/// which saves 1.3 times on a photograph under a limit on degree.
const LENGTH_GROWTH: f64 = 4.0;
/// One very short step is a jam at the bounds, and says little of the next.
const SHORTEST_FIRST_LENGTH: f64 = 0.15;

impl<C: Solvable> Descent<'_, C> {
    /// Takes one step, or says that none helps.
    pub fn step(&mut self) -> Result<bool> {
        loop {
            self.choose_direction();
            if self.last_length < JAMMED_LENGTH && self.newton.is_none() {
                self.steer_clear_of_bounds();
            }
            if let Some(step) = search_line(self, self.first_length(), self.run)? {
                self.last_length = step.length;
                self.last_gain = step.gain;
                self.take_trial_step()?;
                return Ok(true);
            }
            let was_bold = self.newton.take().is_some() | self.preconditioner.fall_back();
            if self.run.is_interrupted() {
                return Ok(false);
            }
            let was_unsteered = std::mem::take(&mut self.last_length) >= JAMMED_LENGTH;
            if self.curvature.history.is_empty() && !was_bold && !was_unsteered {
                // The plainest direction has failed.
                return Ok(false);
            }
            self.curvature = Curvature::default();
            self.survey_point();
        }
    }

    fn first_length(&self) -> f64 {
        let has_no_precedent = self.last_length == 0.0 || self.newton.is_some();
        if has_no_precedent {
            1.0
        } else {
            (LENGTH_GROWTH * self.last_length).clamp(SHORTEST_FIRST_LENGTH, 1.0)
        }
    }

    /// Accepts the trial that the line search found, and remembers the step to it.
    fn take_trial_step(&mut self) -> Result<()> {
        let n = self.coordinates.n;
        for (k, (&new, &old)) in self.trial.x[n..].iter().zip(&self.point.x[n..]).enumerate() {
            if new == 0.0 && old > 0.0 {
                self.landed.push(k);
            }
        }
        self.accept_trial();

        let (old, new) = (&self.trial, &self.point);
        self.curvature.record(
            [&old.x, &new.x],
            [&old.gradient, &new.gradient],
            &self.coordinates.units,
        )?;
        for k in self.landed.drain(..) {
            if !self.is_free[k] {
                self.curvature.history.pin(n + k);
            }
        }

        self.overlap_age = self.overlap_age.saturating_add(1);
        Ok(())
    }
}
