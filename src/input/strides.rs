//! Where the elements of a caller's strided array lie.

use crate::support::error::{Result, ensure};

/// The number of elements spanned by an array with these counts and strides.
pub(crate) fn extent<T>(dimensions: &[(usize, usize)]) -> Result<usize> {
    if dimensions.iter().any(|&(count, _)| count == 0) {
        return Ok(0);
    }
    let mut last: u128 = 0;
    for &(count, stride) in dimensions {
        ensure!(
            stride > 0 || count == 1,
            Argument,
            "a stride is 0, so {count} items would be one; pass their distance in elements"
        );
        last = last.saturating_add((count as u128 - 1) * stride as u128);
    }
    ensure!(
        last < (isize::MAX as usize / size_of::<T>()) as u128,
        Argument,
        "the counts and strides {dimensions:?} overflow the address space; strides count elements \
         and cannot be negative"
    );
    Ok(last as usize + 1)
}

/// Fails unless a caller's array is as long as its counts and strides need.
pub(crate) fn check_len(len: usize, needed: usize) -> Result<()> {
    ensure!(
        len >= needed,
        Argument,
        "the data hold {len} elements, but their sizes and strides need {needed}"
    );
    Ok(())
}

/// Where the pixels of equally spaced blocks lie. Pixel (x, y) of block b is element
/// `b * block_stride + x * x_stride + y * y_stride`, and is vertex `x * height + y`.
#[derive(Clone, Copy, Debug)]
pub struct BlockLayout {
    /// Columns in a block.
    pub width: usize,
    /// Rows in a block.
    pub height: usize,
    /// Elements from one column to the next.
    pub x_stride: usize,
    /// Elements from one row to the next.
    pub y_stride: usize,
    /// Elements from one block to the next.
    pub block_stride: usize,
}

impl BlockLayout {
    /// Plain vectors, as blocks of one column.
    pub(crate) fn vectors(n: usize, vertex_stride: usize, sample_stride: usize) -> Self {
        Self {
            width: 1,
            height: n,
            x_stride: 1,
            y_stride: vertex_stride,
            block_stride: sample_stride,
        }
    }

    /// The number of elements that so many blocks span. They must have `n` pixels each.
    pub(crate) fn span<T>(&self, n: usize, blocks: usize) -> Result<usize> {
        let Self { width, height, .. } = *self;
        ensure!(
            width.checked_mul(height) == Some(n),
            Argument,
            "the blocks are {width} x {height}, but the accumulator has {n} vertices; make them agree"
        );
        extent::<T>(&[
            (width, self.x_stride),
            (height, self.y_stride),
            (blocks, self.block_stride),
        ])
    }

    /// Where each vertex lies in the first block.
    pub(crate) fn offsets(&self) -> Vec<usize> {
        let column =
            |x: usize| (0..self.height).map(move |y| x * self.x_stride + y * self.y_stride);
        (0..self.width).flat_map(column).collect()
    }
}
