//! Residuals sorted into their sets, and loaded for work on many blocks at once.

use std::collections::BTreeMap;

use super::encoder::Encoder;
use super::modes::SetKey;
use super::residuals::Residuals;
use crate::linalg::lanes::{Lanes, ZEROS};
use crate::linalg::simd::LANES;
use crate::support::error::Result;
use crate::support::memory;

/// A thread takes this many pixels at a time: a few milliseconds of work, over which sums in single
/// precision still keep five digits.
const PIXELS_PER_TASK: usize = 1 << 17;

#[derive(Clone, Copy)]
enum Pixels<'a> {
    Whole(&'a [i16]),
    Real(&'a [f32]),
}

/// Blocks that lie one after another, and are read alike.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    pixels: Pixels<'a>,
    step: f64,
    is_transposed: bool,
}

/// Some blocks of one set: one piece of work for a thread.
pub(super) struct Task<'a> {
    pub set: SetKey,
    pub block_count: usize,
    stretches: Vec<Stretch<'a>>,
}

/// Which of the blocks of each shape, mode and step.
#[derive(Clone, Copy)]
pub(super) enum Part {
    All,
    /// The same blocks, added in the same order at several steps, fall into the same half at each.
    FirstHalf,
    SecondHalf,
}

/// The blocks in the order of their sets. The split does not depend on the number of threads.
pub(super) fn tasks<'a>(
    residuals: &'a Residuals,
    encoder: &Encoder,
    part: Part,
) -> Result<Vec<Task<'a>>> {
    let mut by_set: BTreeMap<SetKey, Vec<Task<'a>>> = BTreeMap::new();
    for (label, bucket) in &residuals.buckets {
        let placement = encoder.modes.place(label.width, label.height, label.mode)?;
        for pixels in [Pixels::Whole(&bucket.whole), Pixels::Real(&bucket.real)] {
            // The mode decides where an odd block goes, so that neither half gets all the lone ones.
            let half = (pixels.len() / label.pixels() + label.mode % 2) / 2;
            let (first_half, second_half) = pixels.split_at(half * label.pixels());
            let stretch = Stretch {
                pixels: match part {
                    Part::All => pixels,
                    Part::FirstHalf => first_half,
                    Part::SecondHalf => second_half,
                },
                step: label.step(),
                is_transposed: placement.is_transposed,
            };
            share_out(
                stretch,
                placement.set,
                by_set.entry(placement.set).or_default(),
            );
        }
    }
    Ok(by_set.into_values().flatten().collect())
}

/// Fills the last of a set's tasks, and starts more as they are needed.
fn share_out<'a>(mut stretch: Stretch<'a>, set: SetKey, tasks: &mut Vec<Task<'a>>) {
    let capacity = (PIXELS_PER_TASK / set.pixels()).next_multiple_of(LANES);
    while stretch.pixels.len() > 0 {
        if tasks.last().is_none_or(|task| task.block_count == capacity) {
            tasks.push(Task {
                set,
                block_count: 0,
                stretches: Vec::new(),
            });
        }
        let task = tasks.last_mut().expect("a task has room");
        let blocks = (capacity - task.block_count).min(stretch.pixels.len() / set.pixels());
        let (pixels, rest) = stretch.pixels.split_at(blocks * set.pixels());
        task.stretches.push(Stretch { pixels, ..stretch });
        task.block_count += blocks;
        stretch.pixels = rest;
    }
}

impl Pixels<'_> {
    fn len(self) -> usize {
        match self {
            Self::Whole(pixels) => pixels.len(),
            Self::Real(pixels) => pixels.len(),
        }
    }

    fn split_at(self, at: usize) -> (Self, Self) {
        match self {
            Self::Whole(pixels) => (Self::Whole(&pixels[..at]), Self::Whole(&pixels[at..])),
            Self::Real(pixels) => (Self::Real(&pixels[..at]), Self::Real(&pixels[at..])),
        }
    }
}

/// Room for the pixels or the coefficients of a batch.
pub(super) fn grid_for(set: SetKey) -> Result<Vec<Lanes>> {
    memory::filled(set.pixels(), ZEROS, "a batch of blocks")
}

/// Blocks of one set, a lane each, in units of their own steps. Spare lanes hold zeros.
pub(super) struct Batch {
    /// Column by column.
    pub pixels: Vec<Lanes>,
    /// The lanes in use.
    pub len: usize,
    pub steps: [f64; LANES],
}

impl Task<'_> {
    /// Visits all its blocks, a batch at a time.
    pub fn for_each_batch(&self, mut visit: impl FnMut(&Batch)) -> Result<()> {
        let n = self.set.pixels();
        let mut batch = Batch {
            pixels: grid_for(self.set)?,
            len: 0,
            steps: [1.0; LANES],
        };
        for stretch in &self.stretches {
            for first in (0..stretch.pixels.len()).step_by(n) {
                match stretch.pixels {
                    Pixels::Whole(pixels) => batch.push(&pixels[first..][..n], stretch, self.set),
                    Pixels::Real(pixels) => batch.push(&pixels[first..][..n], stretch, self.set),
                }
                if batch.len == LANES {
                    visit(&batch);
                    batch.len = 0;
                }
            }
        }
        if batch.len > 0 {
            for pixel in &mut batch.pixels {
                pixel[batch.len..].fill(0.0);
            }
            visit(&batch);
        }
        Ok(())
    }
}

impl Batch {
    fn push<T: Copy + Into<f32>>(&mut self, block: &[T], stretch: &Stretch<'_>, set: SetKey) {
        // The remainder changes nothing, and spares the loops a check of the index.
        let lane = self.len % LANES;
        let unit = (1.0 / stretch.step) as f32;
        if stretch.is_transposed {
            for (y, row) in block.chunks_exact(set.width).enumerate() {
                for (column, &pixel) in self.pixels.chunks_exact_mut(set.height).zip(row) {
                    column[y][lane] = unit * pixel.into();
                }
            }
        } else {
            for (lanes, &pixel) in self.pixels.iter_mut().zip(block) {
                lanes[lane] = unit * pixel.into();
            }
        }
        self.steps[lane] = stretch.step;
        self.len += 1;
    }
}
