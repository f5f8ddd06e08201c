//! The handle of an encoder's residuals.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use super::arguments::{input, required};
use super::guard::{create, guard, lapfit_status};
use super::sample_type::{TakesSamples, pass_samples};
use crate::support::error::{Result, ensure};
use crate::{BlockLayout, Residuals};

/// Prediction residuals of mixed sizes, modes and quantiser steps. A block of 16-bit integers takes 2 bytes a
/// pixel, whatever type it came in, and any other block is rounded to single precision and takes 4. Threads
/// may share it while none adds to it.
pub struct lapfit_residuals(pub(super) Residuals);

/// Blocks on their way into the handle.
struct Addition<'a> {
    residuals: &'a mut Residuals,
    count: usize,
    layout: BlockLayout,
    mode: usize,
    step: f64,
}

impl TakesSamples for Addition<'_> {
    fn span<T>(&self) -> Result<usize> {
        Residuals::span::<T>(self.layout, self.count)
    }

    fn take<T: Copy + Into<f64>>(self, pixels: &[T]) -> Result<()> {
        self.residuals
            .add(self.count, pixels, self.layout, self.mode, self.step)
    }
}

/// No blocks yet.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_residuals_new(
    out: Option<&mut MaybeUninit<Option<Box<lapfit_residuals>>>>,
) -> lapfit_status {
    create(out, || Ok(lapfit_residuals(Residuals::new())))
}

/// Copies `count` blocks of one shape, mode and quantiser step, from pixels of a `LAPFIT_TYPE_`. The sides are
/// from 2 to 64, and the strides are those of `lapfit_blocks_add`. The mode is any number up to 4,095, which
/// the encoder's description interprets. The step is in the units of the pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_residuals_add(
    residuals: Option<&mut lapfit_residuals>,
    count: usize,
    pixels: *const c_void,
    sample_type: i32,
    width: usize,
    height: usize,
    x_stride: usize,
    y_stride: usize,
    block_stride: usize,
    mode: usize,
    step: f64,
) -> lapfit_status {
    guard(|| {
        let addition = Addition {
            residuals: &mut required(residuals, "residuals")?.0,
            count,
            layout: BlockLayout {
                width,
                height,
                x_stride,
                y_stride,
                block_stride,
            },
            mode,
            step,
        };
        // SAFETY: the header asks for an array of that type that spans the counts and strides.
        unsafe { pass_samples(pixels, sample_type, "pixels", addition) }
    })
}

/// Copies the blocks of a dump of `size` bytes. A record is a block's width and height (4, 8, 16 or 32), its
/// intra mode (0 to 67) and its QP (0 to 63), and then its residual row by row, all as little-endian 16-bit
/// integers. `bit_depth` is that of the encoder's samples, from 8 to 16. It checks every record, and takes
/// those that begin between two shares of the dump's length: 0 and 1 take all. A bad record is
/// `LAPFIT_ERROR_DATA`, and the message gives its offset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_residuals_add_dump(
    residuals: Option<&mut lapfit_residuals>,
    size: usize,
    dump: *const c_void,
    bit_depth: usize,
    from_share: f64,
    to_share: f64,
) -> lapfit_status {
    guard(|| {
        // SAFETY: the header asks for `size` bytes.
        let dump = unsafe { input(dump.cast::<u8>(), size, "dump") }?;
        required(residuals, "residuals")?
            .0
            .add_dump(dump, bit_depth, from_share..to_share)
    })
}

/// Copies all the blocks of another handle, which stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_residuals_merge(
    residuals: *mut lapfit_residuals,
    other: *const lapfit_residuals,
) -> lapfit_status {
    guard(|| {
        ensure!(
            other.is_null() || !std::ptr::eq(residuals, other),
            Argument,
            "the two handles are one, so its blocks would count twice; pass another"
        );
        // SAFETY: each is NULL or a live handle, and they differ.
        let (residuals, other) = unsafe { (residuals.as_mut(), other.as_ref()) };
        required(residuals, "residuals")?
            .0
            .merge(&required(other, "other")?.0)
    })
}

/// The blocks taken in, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_residuals_count(residuals: Option<&lapfit_residuals>) -> usize {
    residuals.map_or(0, |residuals| residuals.0.count())
}

/// Frees residuals.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_residuals_free(residuals: Option<Box<lapfit_residuals>>) {
    drop(residuals);
}
