//! The handle that describes an encoder.

use std::mem::MaybeUninit;

use super::arguments::{list, required};
use super::guard::{create, guard, lapfit_status};
use crate::support::error::{Result, error};
use crate::{Encoder, Trigonometric};

/// How an encoder chooses and codes its transforms. Coefficients keep their places: they rise in frequency on
/// each axis, and go through the encoder's usual scan. Threads may share it while no setter runs.
pub struct lapfit_encoder(pub(super) Encoder);

/// It has the DCT alone, and is to get four members beside it for each shape and mode.
pub const LAPFIT_ENCODER_PLAIN: i32 = 0;
/// VVC with explicit multiple transform selection. Four members replace the pairs of DST-7 and DCT-8, the DCT
/// stays, 16 of 32 rows are kept, and the intra modes are folded into 11 groups.
pub const LAPFIT_ENCODER_VVC: i32 = 1;
/// VVC with no signalling: one member replaces the DCT, and the shape and the mode decide which. It keeps
/// all its rows, as no DCT is left for the blocks that need them.
pub const LAPFIT_ENCODER_VVC_UNSIGNALLED: i32 = 2;

/// The usual DCT.
pub const LAPFIT_TRIGONOMETRIC_DCT2: i32 = 0;
/// VVC's transform for a residual that grows away from its prediction.
pub const LAPFIT_TRIGONOMETRIC_DST7: i32 = 1;
/// The DST-7, flipped.
pub const LAPFIT_TRIGONOMETRIC_DCT8: i32 = 2;
/// AV1's ADST, from 8 points on.
pub const LAPFIT_TRIGONOMETRIC_DST4: i32 = 3;
/// The DST-4, flipped.
pub const LAPFIT_TRIGONOMETRIC_DCT4: i32 = 4;

fn trigonometric(kind: i32) -> Result<Trigonometric> {
    match kind {
        LAPFIT_TRIGONOMETRIC_DCT2 => Ok(Trigonometric::Dct2),
        LAPFIT_TRIGONOMETRIC_DST7 => Ok(Trigonometric::Dst7),
        LAPFIT_TRIGONOMETRIC_DCT8 => Ok(Trigonometric::Dct8),
        LAPFIT_TRIGONOMETRIC_DST4 => Ok(Trigonometric::Dst4),
        LAPFIT_TRIGONOMETRIC_DCT4 => Ok(Trigonometric::Dct4),
        _ => Err(error!(
            Argument,
            "the transform {kind} is unknown; use a LAPFIT_TRIGONOMETRIC_ value"
        )),
    }
}

/// # Safety
/// Each array is NULL, or holds `count` elements.
unsafe fn transforms(
    count: usize,
    across: *const i32,
    down: *const i32,
) -> Result<Vec<(Trigonometric, Trigonometric)>> {
    // SAFETY: the caller's promise is the same.
    let (across, down) = unsafe { (list(across, count, "across")?, list(down, count, "down")?) };
    let pair = |(&across, &down)| Ok((trigonometric(across)?, trigonometric(down)?));
    across.iter().zip(down).map(pair).collect()
}

fn set(
    encoder: Option<&mut lapfit_encoder>,
    setter: impl FnOnce(&mut Encoder) -> Result<&mut Encoder>,
) -> lapfit_status {
    guard(|| setter(&mut required(encoder, "encoder")?.0))
}

/// The description of a `LAPFIT_ENCODER_`, which the setters below can change.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_new(
    preset: i32,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_encoder>>>>,
) -> lapfit_status {
    create(out, || match preset {
        LAPFIT_ENCODER_PLAIN => Ok(lapfit_encoder(Encoder::new())),
        LAPFIT_ENCODER_VVC => Ok(lapfit_encoder(Encoder::vvc())),
        LAPFIT_ENCODER_VVC_UNSIGNALLED => Ok(lapfit_encoder(Encoder::vvc_unsignalled())),
        _ => Err(error!(
            Argument,
            "the preset {preset} is unknown; use a LAPFIT_ENCODER_ value"
        )),
    })
}

/// The `count` transforms that stay on offer beside the members, each as a `LAPFIT_TRIGONOMETRIC_` across and
/// one down. There may be none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_encoder_set_fixed(
    encoder: Option<&mut lapfit_encoder>,
    count: usize,
    across: *const i32,
    down: *const i32,
) -> lapfit_status {
    set(encoder, |encoder| {
        // SAFETY: the header asks for two arrays of `count` elements.
        encoder.set_fixed(&unsafe { transforms(count, across, down) }?)
    })
}

/// The codec's own transforms that the members replace, given alike. There may be none. A saving is counted
/// against these and the fixed ones, and members with few blocks stay near these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_encoder_set_replaced(
    encoder: Option<&mut lapfit_encoder>,
    count: usize,
    across: *const i32,
    down: *const i32,
) -> lapfit_status {
    set(encoder, |encoder| {
        // SAFETY: the header asks for two arrays of `count` elements.
        encoder.set_replaced(&unsafe { transforms(count, across, down) }?)
    })
}

/// The number of members in each set, from 1 to 256.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_members(
    encoder: Option<&mut lapfit_encoder>,
    count: usize,
) -> lapfit_status {
    set(encoder, |encoder| encoder.set_members(count))
}

/// How many more bits it takes to name a member than a fixed transform, from 0 to 64. The presets have 2.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_naming_bits(
    encoder: Option<&mut lapfit_encoder>,
    bits: f64,
) -> lapfit_status {
    set(encoder, |encoder| encoder.set_naming_bits(bits))
}

/// Whether a level is coded in the context of its neighbours, as in the presets, or on its own.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_contexts(
    encoder: Option<&mut lapfit_encoder>,
    has_contexts: bool,
) -> lapfit_status {
    set(encoder, |encoder| Ok(encoder.set_contexts(has_contexts)))
}

/// The most rows that a kernel other than the DCT's keeps, from 1 to 64. The encoder sets the coefficients of
/// the other rows to zero.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_kept_rows(
    encoder: Option<&mut lapfit_encoder>,
    rows: usize,
) -> lapfit_status {
    set(encoder, |encoder| encoder.set_kept_rows(rows))
}

/// The bits of the signed type that must hold a kernel's entries, from 7 to 16. The presets have 16.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_kernel_bits(
    encoder: Option<&mut lapfit_encoder>,
    bits: usize,
) -> lapfit_status {
    set(encoder, |encoder| encoder.set_kernel_bits(bits))
}

/// Reads modes as VVC's intra modes, and folds them into 1 to 35 groups. With 0, each mode is a group of its
/// own, and blocks may have any shape.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_vvc_groups(
    encoder: Option<&mut lapfit_encoder>,
    groups: usize,
) -> lapfit_status {
    set(encoder, |encoder| encoder.set_vvc_groups(groups))
}

/// Whether a kernel serves all the shapes that have a side of its length, which makes VVC's tables about a
/// quarter of the size. In the presets each shape has its own.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_set_shared_kernels(
    encoder: Option<&mut lapfit_encoder>,
    shares_kernels: bool,
) -> lapfit_status {
    set(encoder, |encoder| {
        Ok(encoder.set_shared_kernels(shares_kernels))
    })
}

/// The number of members in each set, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_members(encoder: Option<&lapfit_encoder>) -> usize {
    encoder.map_or(0, |encoder| encoder.0.members())
}

/// A kernel of N points has the scale 2^shift sqrt(N). The shift is VVC's 6 for kernels of 9 bits or more, 5
/// for 8 bits, and 4 for 7. It is 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_kernel_shift(encoder: Option<&lapfit_encoder>) -> usize {
    encoder.map_or(0, |encoder| encoder.0.kernel_shift())
}

/// The rows that a member's kernel of n points has, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_kernel_rows(encoder: Option<&lapfit_encoder>, n: usize) -> usize {
    encoder.map_or(0, |encoder| encoder.0.kernel_rows(n))
}

/// Frees an encoder.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_encoder_free(encoder: Option<Box<lapfit_encoder>>) {
    drop(encoder);
}
