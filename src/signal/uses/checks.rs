//! What every use asks of its result.

use crate::support::error::{At, Result, error};

/// Fails if a value of these signals of `n` values has overflowed.
pub(super) fn check_finite(values: &[f64], n: usize) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(at) => Err(error!(
            Data,
            "the result overflows at vertex {} of signal {}; bring the signals and the weights nearer to 1",
            At(at % n),
            At(at / n)
        )),
    }
}
