//! The residuals of a simple intra prediction, from the original pixels.

use lapfit::{BlockLayout, Blocks, Residuals};

use crate::data::Image;

/// DC, vertical, horizontal and diagonal prediction.
pub const MODES: usize = 4;
/// The quantiser steps of a rate curve.
pub const STEPS: [f64; 4] = [8.0, 12.0, 18.0, 27.0];

/// Blocks one after another, each column by column.
pub fn by_columns(width: usize, height: usize) -> BlockLayout {
    BlockLayout {
        width,
        height,
        x_stride: height,
        y_stride: 1,
        block_stride: width * height,
    }
}

/// Each mode's square blocks, once at each of the steps.
pub fn at_every_step(by_mode: &[Vec<f64>], side: usize) -> Residuals {
    let mut residuals = Residuals::new();
    for (mode, pixels) in by_mode.iter().enumerate() {
        for step in STEPS {
            let count = pixels.len() / (side * side);
            residuals
                .add(count, pixels, by_columns(side, side), mode, step)
                .unwrap();
        }
    }
    residuals
}

/// Square blocks, one after another, each column by column.
pub fn blocks_of(side: usize, pixels: &[f64]) -> Blocks {
    let mut blocks = Blocks::new(side, side).unwrap();
    blocks
        .add(pixels.len() / (side * side), pixels, side, 1, side * side)
        .unwrap();
    blocks
}

/// Each block less its best prediction from the pixels above and to its left, sorted by mode.
pub fn residuals(images: &[Image], side: usize) -> [Vec<f64>; MODES] {
    let mut by_mode: [Vec<f64>; MODES] = Default::default();
    for image in images {
        for top in (1..=image.height - side).step_by(side) {
            for left in (1..=image.width - side).step_by(side) {
                let absolute_sum = |block: &[f64]| block.iter().map(|x| x.abs()).sum::<f64>();
                let (mode, block) = (0..MODES)
                    .map(|mode| (mode, residual(image, left, top, side, mode)))
                    .min_by(|a, b| absolute_sum(&a.1).total_cmp(&absolute_sum(&b.1)))
                    .unwrap();
                by_mode[mode].extend(block);
            }
        }
    }
    by_mode
}

fn residual(image: &Image, left: usize, top: usize, side: usize, mode: usize) -> Vec<f64> {
    let border: f64 = (0..side)
        .map(|k| image.at(left + k, top - 1) + image.at(left - 1, top + k))
        .sum();
    let mean = (border / (2 * side) as f64).round_ties_even();
    let error = |v: usize| {
        let (x, y) = (left + v / side, top + v % side);
        let to_border = 1 + (v / side).min(v % side);
        let predictions = [
            mean,
            image.at(x, top - 1),
            image.at(left - 1, y),
            image.at(x - to_border, y - to_border),
        ];
        image.at(x, y) - predictions[mode]
    };
    (0..side * side).map(error).collect()
}
