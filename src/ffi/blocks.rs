//! The handle of training blocks.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use super::arguments::required;
use super::guard::{create, guard, lapfit_status};
use super::sample_type::{TakesSamples, pass_samples};
use crate::support::error::Result;
use crate::{BlockLayout, Blocks};

/// Training blocks of one size, usually prediction residuals, in units of one pixel level. They are not
/// centred. Pixel (x, y) of a block is vertex x * height + y. Threads may share it while none adds to it.
pub struct lapfit_blocks(pub(super) Blocks);

/// Blocks on their way into the handle.
struct Addition<'a> {
    blocks: &'a mut Blocks,
    count: usize,
    layout: BlockLayout,
}

impl TakesSamples for Addition<'_> {
    fn span<T>(&self) -> Result<usize> {
        self.layout.span::<T>(self.blocks.size(), self.count)
    }

    fn take<T: Copy + Into<f64>>(self, pixels: &[T]) -> Result<()> {
        let BlockLayout {
            x_stride,
            y_stride,
            block_stride,
            ..
        } = self.layout;
        self.blocks
            .add(self.count, pixels, x_stride, y_stride, block_stride)
    }
}

/// No blocks yet. The width and the height are from 2 to 64.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_blocks_new(
    width: usize,
    height: usize,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_blocks>>>>,
) -> lapfit_status {
    create(out, || Blocks::new(width, height).map(lapfit_blocks))
}

/// Copies `count` more blocks of a `LAPFIT_TYPE_`, at 8 bytes a pixel. Pixel (x, y) of block b is
/// pixels[b * block_stride + x * x_stride + y * y_stride]. For blocks that lie one after another, each row
/// by row, the strides are 1, width and width * height.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_blocks_add(
    blocks: Option<&mut lapfit_blocks>,
    count: usize,
    pixels: *const c_void,
    sample_type: i32,
    x_stride: usize,
    y_stride: usize,
    block_stride: usize,
) -> lapfit_status {
    guard(|| {
        let blocks = &mut required(blocks, "blocks")?.0;
        let layout = blocks.layout(x_stride, y_stride, block_stride);
        // SAFETY: the header asks for an array of that type that spans the counts and strides.
        unsafe {
            pass_samples(
                pixels,
                sample_type,
                "pixels",
                Addition {
                    blocks,
                    count,
                    layout,
                },
            )
        }
    })
}

/// The blocks taken in, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_blocks_count(blocks: Option<&lapfit_blocks>) -> usize {
    blocks.map_or(0, |blocks| blocks.0.count())
}

/// Frees blocks.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_blocks_free(blocks: Option<Box<lapfit_blocks>>) {
    drop(blocks);
}
