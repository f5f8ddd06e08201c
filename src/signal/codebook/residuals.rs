//! An encoder's residual blocks, of mixed sizes, modes and quantiser steps.

use std::collections::BTreeMap;

use crate::input::{BlockLayout, check_len};
use crate::support::error::{At, Result, ensure};
use crate::support::limits::{MAX_MODE, check_block_sides};
use crate::support::memory;

const WHAT: &str = "the residuals";
/// No codec has levels this large, and up to here single precision holds every cost.
const MAX_STEPS_IN_A_PIXEL: f64 = (1 << 20) as f64;
/// A step's reciprocal must be a normal number in single precision.
const STEPS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;
/// A full bucket grows by this share, so that little more is held than is used.
const GROWTH_DIVISOR: usize = 8;

/// What the blocks of one bucket have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label {
    pub width: usize,
    pub height: usize,
    pub mode: usize,
    /// Those of a positive double, which sort as it does.
    step_bits: u64,
}

impl Label {
    pub fn new(width: usize, height: usize, mode: usize, step: f64) -> Result<Self> {
        check_shape_and_mode(width, height, mode)?;
        ensure!(
            STEPS.contains(&step),
            Argument,
            "the step is {step:?}; use the quantiser's positive step in the units of the pixels, such as 15"
        );
        Ok(Self {
            width,
            height,
            mode,
            step_bits: step.to_bits(),
        })
    }

    pub fn step(self) -> f64 {
        f64::from_bits(self.step_bits)
    }

    pub fn pixels(self) -> usize {
        self.width * self.height
    }
}

pub(super) fn check_shape_and_mode(width: usize, height: usize, mode: usize) -> Result<()> {
    check_block_sides(width, height)?;
    ensure!(
        mode <= MAX_MODE,
        Argument,
        "the mode is {mode}; number the modes from 0 to {MAX_MODE}"
    );
    Ok(())
}

/// Blocks one after another, each column by column.
#[derive(Clone, Debug, Default)]
pub(super) struct Bucket {
    /// The blocks whose pixels are all 16-bit integers.
    pub whole: Vec<i16>,
    pub real: Vec<f32>,
}

/// The prediction residuals that a [`Codebook`](crate::Codebook) is learned from and scored on.
/// A block of 16-bit integers takes 2 bytes a pixel, whatever type it came in, and any other block is
/// rounded to single precision and takes 4. A call that fails changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Residuals {
    pub(super) buckets: BTreeMap<Label, Bucket>,
    count: usize,
}

impl Residuals {
    /// No blocks yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of blocks.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Copies `count` blocks of one shape, mode and quantiser step. Each side is from 2 to 64 pixels.
    /// The step is in the units of the pixels, which are neither centred nor scaled.
    pub fn add<T: Copy + Into<f64>>(
        &mut self,
        count: usize,
        pixels: &[T],
        layout: BlockLayout,
        mode: usize,
        step: f64,
    ) -> Result<()> {
        let label = Label::new(layout.width, layout.height, mode, step)?;
        check_len(pixels.len(), Self::span::<T>(layout, count)?)?;
        if count == 0 {
            return Ok(());
        }
        let offsets = layout.offsets();
        let block = |b: usize| {
            let block = &pixels[b * layout.block_stride..];
            offsets.iter().map(|&offset| block[offset].into())
        };
        let mut whole_blocks = 0;
        for b in 0..count {
            check_pixels(block(b), label).map_err(|error| error.within("block", b))?;
            whole_blocks += usize::from(block(b).all(is_16_bits));
        }
        let bucket = self.buckets.entry(label).or_default();
        make_room(&mut bucket.whole, whole_blocks * label.pixels())?;
        make_room(&mut bucket.real, (count - whole_blocks) * label.pixels())?;
        for b in 0..count {
            if whole_blocks == count || block(b).all(is_16_bits) {
                bucket.whole.extend(block(b).map(|pixel| pixel as i16));
            } else {
                bucket.real.extend(block(b).map(|pixel| pixel as f32));
            }
        }
        self.count += count;
        Ok(())
    }

    /// The elements that so many blocks span.
    pub(crate) fn span<T>(layout: BlockLayout, count: usize) -> Result<usize> {
        check_block_sides(layout.width, layout.height)?;
        layout.span::<T>(layout.width * layout.height, count)
    }

    /// Copies all the blocks of `other`.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        for (&label, from) in &other.buckets {
            let to = self.buckets.entry(label).or_default();
            make_room(&mut to.whole, from.whole.len())?;
            make_room(&mut to.real, from.real.len())?;
        }
        for (&label, from) in &other.buckets {
            let to = self.buckets.entry(label).or_default();
            to.whole.extend(&from.whole);
            to.real.extend(&from.real);
        }
        self.count += other.count;
        Ok(())
    }
}

fn is_16_bits(pixel: f64) -> bool {
    f64::from(pixel as i16) == pixel
}

fn check_pixels(pixels: impl Iterator<Item = f64>, label: Label) -> Result<()> {
    let largest = MAX_STEPS_IN_A_PIXEL * label.step();
    for (v, pixel) in pixels.enumerate() {
        ensure!(
            pixel.abs() <= largest,
            Data,
            "the pixel in column {}, row {} is {pixel:?}; every pixel must be finite, and at most \
             {MAX_STEPS_IN_A_PIXEL} times the step of {:?} in size",
            At(v / label.height),
            At(v % label.height),
            label.step()
        );
    }
    Ok(())
}

fn make_room<T>(pixels: &mut Vec<T>, more: usize) -> Result<()> {
    if pixels.capacity() - pixels.len() >= more {
        return Ok(());
    }
    let more = more.max(pixels.len() / GROWTH_DIVISOR);
    pixels
        .try_reserve_exact(more)
        .map_err(|_| memory::exhausted((pixels.len() + more) * size_of::<T>(), WHAT))
}
