//! The accumulator handle.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use super::arguments::{fill, input, output, required};
use super::guard::{create, guard, lapfit_status};
use super::sample_type::{TakesSamples, pass_samples};
use super::similarity::{kind_of, lapfit_similarity};
use crate::support::error::{Result, ensure};
use crate::{Accumulator, BlockLayout};

/// Running means and scatter of samples that arrive in pieces. A large mean costs no digits.
/// Threads may share it while none adds to it.
pub struct lapfit_accumulator(Accumulator);

/// Blocks on their way into an accumulator.
struct Addition<'a> {
    accumulator: &'a mut Accumulator,
    blocks: usize,
    layout: BlockLayout,
}

impl TakesSamples for Addition<'_> {
    fn span<T>(&self) -> Result<usize> {
        self.layout
            .span::<T>(self.accumulator.vertex_count(), self.blocks)
    }

    fn take<T: Copy + Into<f64>>(self, x: &[T]) -> Result<()> {
        self.accumulator.add_blocks(self.blocks, x, self.layout)
    }
}

/// An empty accumulator for n vertices. It holds n x n doubles.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_new(
    n: usize,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_accumulator>>>>,
) -> lapfit_status {
    create(out, || Accumulator::new(n).map(lapfit_accumulator))
}

/// Takes in samples of a `LAPFIT_TYPE_`: sample t of vertex v is x[v * vertex_stride + t * sample_stride].
/// Many samples in one call are much faster than one in each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_accumulator_add(
    accumulator: Option<&mut lapfit_accumulator>,
    samples: usize,
    x: *const c_void,
    sample_type: i32,
    vertex_stride: usize,
    sample_stride: usize,
) -> lapfit_status {
    guard(|| {
        let accumulator = &mut required(accumulator, "accumulator")?.0;
        let layout = BlockLayout::vectors(accumulator.vertex_count(), vertex_stride, sample_stride);
        // SAFETY: the header asks for an array of that type that spans the counts and strides.
        unsafe {
            pass_samples(
                x,
                sample_type,
                "x",
                Addition {
                    accumulator,
                    blocks: samples,
                    layout,
                },
            )
        }
    })
}

/// Takes in equally spaced blocks of an image where they lie. Pixel (x, y) of block b is
/// pixels[b * block_stride + x * x_stride + y * y_stride] and is vertex x * height + y; width * height is n.
/// For a row of 8 x 8 blocks in a raster, x_stride is 1, y_stride the row length, and block_stride 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_accumulator_add_blocks(
    accumulator: Option<&mut lapfit_accumulator>,
    blocks: usize,
    pixels: *const c_void,
    sample_type: i32,
    width: usize,
    height: usize,
    x_stride: usize,
    y_stride: usize,
    block_stride: usize,
) -> lapfit_status {
    let layout = BlockLayout {
        width,
        height,
        x_stride,
        y_stride,
        block_stride,
    };
    guard(|| {
        let accumulator = &mut required(accumulator, "accumulator")?.0;
        // SAFETY: the header asks for an array of that type that spans the counts and strides.
        unsafe {
            pass_samples(
                pixels,
                sample_type,
                "pixels",
                Addition {
                    accumulator,
                    blocks,
                    layout,
                },
            )
        }
    })
}

/// Takes in all the samples of another accumulator, which stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_accumulator_merge(
    accumulator: *mut lapfit_accumulator,
    other: *const lapfit_accumulator,
) -> lapfit_status {
    guard(|| {
        let is_apart = other.is_null() || !std::ptr::eq(accumulator, other);
        ensure!(
            is_apart,
            Argument,
            "the two accumulators are one, so its samples would count twice; pass another"
        );
        // SAFETY: each is NULL or a live handle, and they differ.
        let (accumulator, other) = unsafe { (accumulator.as_mut(), other.as_ref()) };
        required(accumulator, "accumulator")?
            .0
            .merge(&required(other, "other")?.0)
    })
}

/// n, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_vertex_count(
    accumulator: Option<&lapfit_accumulator>,
) -> usize {
    accumulator.map_or(0, |accumulator| accumulator.0.vertex_count())
}

/// The samples taken in, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_sample_count(accumulator: Option<&lapfit_accumulator>) -> u64 {
    accumulator.map_or(0, |accumulator| accumulator.0.sample_count())
}

/// The doubles in the exported state, 4 + 2 n + n (n + 1) / 2; or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_state_size(accumulator: Option<&lapfit_accumulator>) -> usize {
    accumulator.map_or(0, |accumulator| accumulator.0.state_len())
}

/// Writes the state, to store or send: 1279348806, the format's version (1), n, the sample count,
/// n origins, n offsets (a mean is their sum), and the upper triangle of the centred sums of products,
/// row by row. Every later release imports it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_accumulator_export(
    accumulator: Option<&lapfit_accumulator>,
    capacity: usize,
    state: *mut f64,
) -> lapfit_status {
    guard(|| {
        let accumulator = &required(accumulator, "accumulator")?.0;
        // SAFETY: the header asks for room for `capacity` elements.
        let state = unsafe { output(state, capacity, accumulator.state_len(), "the state") }?;
        accumulator.export().map(|values| fill(state, values))
    })
}

/// A new accumulator with an exported state of `size` doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_accumulator_import(
    size: usize,
    state: *const f64,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_accumulator>>>>,
) -> lapfit_status {
    create(out, || {
        // SAFETY: the header asks for an array of `size` elements.
        let state = unsafe { input(state, size, "state") }?;
        Accumulator::import(state).map(lapfit_accumulator)
    })
}

/// The similarity of a `LAPFIT_KIND_` for the samples so far. It is `LAPFIT_ERROR_DATA` where the sums
/// lack the digits: a sigma that is tiny beside the samples, or a cosine of samples below 1e-145.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_similarity(
    accumulator: Option<&lapfit_accumulator>,
    kind: i32,
    sigma: f64,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_similarity>>>>,
) -> lapfit_status {
    create(out, || {
        required(accumulator, "accumulator")?
            .0
            .similarity(kind_of(kind, sigma)?)
            .map(lapfit_similarity)
    })
}

/// Frees an accumulator.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_accumulator_free(accumulator: Option<Box<lapfit_accumulator>>) {
    drop(accumulator);
}
