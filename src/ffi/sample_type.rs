//! Arrays whose type the caller names with a number.

use std::ffi::c_void;

use super::arguments::input;
use crate::support::error::{Result, error};

/// The samples are `double`.
pub const LAPFIT_TYPE_DOUBLE: i32 = 0;
/// The samples are `float`.
pub const LAPFIT_TYPE_FLOAT: i32 = 1;
/// The samples are `int16_t`.
pub const LAPFIT_TYPE_INT16: i32 = 2;
/// The samples are `uint8_t`.
pub const LAPFIT_TYPE_UINT8: i32 = 3;
/// The samples are `uint16_t`.
pub const LAPFIT_TYPE_UINT16: i32 = 4;

/// A call that takes an array of any of those types.
pub(super) trait TakesSamples {
    /// The elements that its counts and strides span.
    fn span<T>(&self) -> Result<usize>;

    fn take<T: Copy + Into<f64>>(self, samples: &[T]) -> Result<()>;
}

/// # Safety
/// `samples` is NULL, or holds the elements of that type which the call spans.
pub(super) unsafe fn pass_samples<C: TakesSamples>(
    samples: *const c_void,
    sample_type: i32,
    name: &str,
    call: C,
) -> Result<()> {
    unsafe fn typed<T: Copy + Into<f64>, C: TakesSamples>(
        samples: *const c_void,
        name: &str,
        call: C,
    ) -> Result<()> {
        // SAFETY: the span is the length that the caller vouches for.
        let samples = unsafe { input(samples.cast::<T>(), call.span::<T>()?, name) }?;
        call.take(samples)
    }
    let pass_typed = match sample_type {
        LAPFIT_TYPE_DOUBLE => typed::<f64, C>,
        LAPFIT_TYPE_FLOAT => typed::<f32, C>,
        LAPFIT_TYPE_INT16 => typed::<i16, C>,
        LAPFIT_TYPE_UINT8 => typed::<u8, C>,
        LAPFIT_TYPE_UINT16 => typed::<u16, C>,
        _ => {
            return Err(error!(
                Argument,
                "the sample type {sample_type} is unknown; use a LAPFIT_TYPE_ value"
            ));
        }
    };
    // SAFETY: the caller's promise is the same, and this is the type that it named.
    unsafe { pass_typed(samples, name, call) }
}
