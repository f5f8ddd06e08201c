//! What a search has learned of the curvature, and the direction that follows from it.

use super::history::History;
use crate::linalg::simd::{dot, vectorized};
use crate::support::error::Result;

/// The preconditioner's factor until a step has measured it. It is cautious, so that the first step
/// seldom has to backtrack.
const FIRST_SCALE: f64 = 0.3;

pub(in crate::weights) struct Curvature {
    pub history: History,
    /// The factor on the preconditioner.
    scale: f64,
    /// Whether a step has been taken since the factor was measured.
    scale_is_stale: bool,
}

impl Default for Curvature {
    fn default() -> Self {
        Self {
            history: History::default(),
            scale: FIRST_SCALE,
            scale_is_stale: false,
        }
    }
}

impl Curvature {
    /// Records a step, as [`History::push`] does.
    pub fn record(
        &mut self,
        points: [&[f64]; 2],
        gradients: [&[f64]; 2],
        units: &[f64],
    ) -> Result<()> {
        self.scale_is_stale = true;
        self.history.push(points, gradients, units)
    }

    /// Writes the quasi-Newton `direction` of ascent for this gradient. `precondition(q, factor, product)`
    /// writes `factor` M q, and M is 0 at the variables that are held at their bounds.
    pub fn direct(
        &mut self,
        gradient: &[f64],
        units: &[f64],
        mut precondition: impl FnMut(&[f64], f64, &mut [f64]),
        direction: &mut [f64],
        scratch: &mut [f64],
    ) {
        if self.scale_is_stale
            && let Some(s_dot_y) = self.history.newest(scratch, units)
        {
            // The factor s'y / y'M y makes the preconditioner M fit the newest step.
            let y = &*scratch;
            precondition(y, 1.0, direction);
            let scale = s_dot_y / vectorized!(dot(y, direction));
            if scale > 0.0 && scale.is_finite() {
                self.scale = scale;
            }
            self.scale_is_stale = false;
        }
        scratch.copy_from_slice(gradient);
        self.history.apply(scratch, direction, units, |q, product| {
            precondition(q, self.scale, product)
        });
    }
}
