//! A few blocks at a time, laid out for matrix products.
//!
//! A batch is a matrix with a row for each block and a column for each pixel or coefficient. The
//! blocks are then side by side in memory, so loops over them take vector instructions, and each
//! pass of a separable transform is a product with a tall matrix.

use std::slice::ChunksExact;

use super::definition::{Axis, Graphs};
use crate::linalg::dense::{Mat, Update, multiply, prepare_thread, view, view_mut};
use crate::support::error::Result;
use crate::support::memory;

/// The values in a batch. Three batches fit a second-level cache of 512 KiB.
const VALUES: usize = 16_000;
/// Large blocks still come this many at a time, to repay reading a dense basis. Neither number is
/// a power of two, at which all the columns would compete for the same cache lines.
const BLOCKS: std::ops::RangeInclusive<usize> = 56..=248;

/// From pixels to coefficients, or back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Inverse,
}

impl Direction {
    /// What a row of values is multiplied by.
    fn of(self, vectors: Mat<'_>) -> Mat<'_> {
        match self {
            Self::Forward => vectors,
            Self::Inverse => vectors.transpose(),
        }
    }
}

pub(super) struct Batch {
    size: usize,
    len: usize,
    values: Vec<f64>,
}

impl Batch {
    /// The most blocks of `size` pixels in a batch.
    pub fn capacity(size: usize) -> usize {
        (VALUES / size).clamp(*BLOCKS.start(), *BLOCKS.end())
    }

    /// Room for a batch out of `count` blocks.
    pub fn new(size: usize, count: usize) -> Result<Self> {
        prepare_thread()?;
        let values = memory::filled(
            size * Self::capacity(size).min(count),
            0.0,
            "a batch of blocks",
        )?;
        Ok(Self {
            size,
            len: 0,
            values,
        })
    }

    /// Takes in blocks, each times its own factor.
    pub fn load<'a>(&mut self, blocks: impl ExactSizeIterator<Item = (&'a [f64], f64)>) {
        self.len = blocks.len();
        for (b, (block, factor)) in blocks.enumerate() {
            for (v, pixel) in block.iter().enumerate() {
                self.values[v * self.len + b] = factor * pixel;
            }
        }
    }

    /// For each pixel or coefficient, its values in all the blocks.
    pub fn columns(&self) -> ChunksExact<'_, f64> {
        self.values[..self.size * self.len].chunks_exact(self.len)
    }

    pub fn get(&self, block: usize, column: usize) -> f64 {
        self.values[column * self.len + block]
    }

    pub fn matrix(&self) -> Mat<'_> {
        view(&self.values, self.len, self.size, self.len)
    }

    /// The part of the matrix that holds one line of `length` pixels along the axis.
    pub fn line(&self, axis: Axis, length: usize, line: usize) -> Mat<'_> {
        let lines = self.size / length;
        match axis {
            Axis::Across => view(
                &self.values[line * self.len..],
                self.len,
                length,
                lines * self.len,
            ),
            Axis::Down => view(
                &self.values[line * length * self.len..],
                self.len,
                length,
                self.len,
            ),
        }
    }

    /// Multiplies every line along the axis by a square matrix.
    pub fn multiply_lines(&self, axis: Axis, matrix: Mat<'_>, out: &mut Self) {
        out.len = self.len;
        let length = matrix.nrows();
        // The lines across, one under another, are a single matrix.
        let rows = match axis {
            Axis::Across => self.len * self.size / length,
            Axis::Down => self.len,
        };
        let sources = self.values[..self.size * self.len].chunks_exact(rows * length);
        for (source, target) in sources.zip(out.values.chunks_exact_mut(rows * length)) {
            let source = view(source, rows, length, rows);
            multiply(
                view_mut(target, rows, length, rows),
                Update::Replace,
                1.0,
                source,
                matrix,
            );
        }
    }
}

/// A batch, with room for its transform.
pub(super) struct Workspace {
    pub input: Batch,
    between_passes: Batch,
    output: Batch,
}

impl Workspace {
    pub fn new(size: usize, count: usize) -> Result<Self> {
        Ok(Self {
            input: Batch::new(size, count)?,
            between_passes: Batch::new(size, count)?,
            output: Batch::new(size, count)?,
        })
    }

    /// Transforms the input. Coefficients come and go by index, not in scan order.
    pub fn transform(&mut self, graphs: &Graphs, direction: Direction) -> &Batch {
        match graphs {
            // One graph treats the block as a single line.
            Graphs::One(graph) => {
                self.input.multiply_lines(
                    Axis::Down,
                    direction.of(graph.matrix()),
                    &mut self.output,
                );
            }
            Graphs::Product { across, down } => {
                self.input.multiply_lines(
                    Axis::Down,
                    direction.of(down.matrix()),
                    &mut self.between_passes,
                );
                self.between_passes.multiply_lines(
                    Axis::Across,
                    direction.of(across.matrix()),
                    &mut self.output,
                );
            }
        }
        &self.output
    }
}
