//! The blocks that transforms are learned from and judged on.

use crate::input::{BlockLayout, check_len};
use crate::support::error::{At, Result, ensure};
use crate::support::limits::check_block_sides;
use crate::support::memory;

/// The variance of rounding to whole levels. It is added to every variance, so none is zero.
pub(super) const ROUNDING_NOISE: f64 = 1.0 / 12.0;
/// Up to here, no product of two variances overflows.
pub(super) const MAX_MAGNITUDE: f64 = 1e60;
/// Blocks lie in pages of about this many pixels, so that adding more never copies the others.
const PAGE_PIXELS: usize = 1 << 16;
const WHAT: &str = "the blocks";

/// Blocks of one size, usually prediction residuals, in units of one pixel level. They are not
/// centred. Each pixel takes 8 bytes. A call that fails changes nothing.
#[derive(Clone, Debug)]
pub struct Blocks {
    width: usize,
    height: usize,
    count: usize,
    /// All but the last are full.
    pages: Vec<Vec<f64>>,
}

impl Blocks {
    /// No blocks yet. Each side is from 2 to 64 pixels.
    pub fn new(width: usize, height: usize) -> Result<Self> {
        check_block_sides(width, height)?;
        Ok(Self {
            width,
            height,
            count: 0,
            pages: Vec::new(),
        })
    }

    /// The columns of a block.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The rows of a block.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The number of blocks.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Copies `count` more. Pixel (x, y) of block b is
    /// `pixels[b * block_stride + x * x_stride + y * y_stride]`.
    pub fn add<T: Copy + Into<f64>>(
        &mut self,
        count: usize,
        pixels: &[T],
        x_stride: usize,
        y_stride: usize,
        block_stride: usize,
    ) -> Result<()> {
        let layout = self.layout(x_stride, y_stride, block_stride);
        check_len(pixels.len(), layout.span::<T>(self.size(), count)?)?;
        if count == 0 {
            return Ok(());
        }
        let count_before = self.count;
        let offsets = layout.offsets();
        let outcome = (0..count).try_for_each(|b| {
            let block = &pixels[b * block_stride..];
            self.push(offsets.iter().map(|&offset| block[offset].into()))
                .map_err(|error| error.within("block", b))
        });
        if outcome.is_err() {
            self.truncate(count_before);
        }
        outcome
    }

    pub(crate) fn layout(
        &self,
        x_stride: usize,
        y_stride: usize,
        block_stride: usize,
    ) -> BlockLayout {
        BlockLayout {
            width: self.width,
            height: self.height,
            x_stride,
            y_stride,
            block_stride,
        }
    }

    /// The pixels in a block.
    pub(crate) fn size(&self) -> usize {
        self.width * self.height
    }

    /// The pixels of one block, by vertex.
    pub(super) fn block(&self, b: usize) -> &[f64] {
        let per_page = self.blocks_per_page();
        &self.pages[b / per_page][b % per_page * self.size()..][..self.size()]
    }

    pub(super) fn check_not_empty(&self) -> Result<()> {
        ensure!(
            self.count > 0,
            Argument,
            "there are no blocks; add some first"
        );
        Ok(())
    }

    fn blocks_per_page(&self) -> usize {
        PAGE_PIXELS / self.size()
    }

    fn push(&mut self, pixels: impl Iterator<Item = f64>) -> Result<()> {
        let page = self.count / self.blocks_per_page();
        if page == self.pages.len() {
            self.pages
                .try_reserve(1)
                .map_err(|_| memory::exhausted(size_of_val(&self.pages[..]), WHAT))?;
            self.pages.push(memory::with_capacity(PAGE_PIXELS, WHAT)?);
        }
        self.pages[page].extend(pixels);
        self.count += 1;

        for (v, pixel) in self.block(self.count - 1).iter().enumerate() {
            ensure!(
                pixel.abs() <= MAX_MAGNITUDE,
                Data,
                "the pixel in column {}, row {} is {pixel:?}; every pixel must be finite, and at most \
                 {MAX_MAGNITUDE:e} in size",
                At(v / self.height),
                At(v % self.height)
            );
        }
        Ok(())
    }

    fn truncate(&mut self, count: usize) {
        let per_page = self.blocks_per_page();
        let pixels_in_open_page = count % per_page * self.size();
        self.pages.truncate(count.div_ceil(per_page));
        if let Some(open_page) = self.pages.get_mut(count / per_page) {
            open_page.truncate(pixels_in_open_page);
        }
        self.count = count;
    }
}
