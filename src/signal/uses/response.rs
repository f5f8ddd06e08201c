//! A filter's gain as a function of frequency.

use crate::support::error::{Error, Result, ensure, error};
use crate::support::memory;

/// The gain of a filter at each frequency. Any closure from `f64` to `f64` is one.
pub trait Response {
    /// Writes the gain at each of the frequencies. Returning false ends the call with an error.
    fn gains(&mut self, frequencies: &[f64], gains: &mut [f64]) -> bool;
}

impl<F: FnMut(f64) -> f64> Response for F {
    fn gains(&mut self, frequencies: &[f64], gains: &mut [f64]) -> bool {
        for (gain, &frequency) in gains.iter_mut().zip(frequencies) {
            *gain = self(frequency);
        }
        true
    }
}

/// The gains, which may not all be finite.
pub(super) fn sample(response: &mut dyn Response, frequencies: &[f64]) -> Result<Vec<f64>> {
    let mut gains = memory::filled(frequencies.len(), f64::NAN, "the response")?;
    ensure!(
        response.gains(frequencies, &mut gains),
        Argument,
        "the response reported a failure; let it give a gain for every frequency"
    );
    Ok(gains)
}

/// The error for the first of these gains that is not finite.
pub(super) fn first_not_finite(frequencies: &[f64], gains: &[f64]) -> Option<Error> {
    let k = gains.iter().position(|gain| !gain.is_finite())?;
    Some(error!(
        Data,
        "the response is {} at the frequency {:?}; it must be finite from 0 to a little above the highest frequency",
        gains[k],
        frequencies[k]
    ))
}
