//! A smooth stand-in for what a block costs, in bits, with its error counted as bits too.
//!
//! With e the square of a coefficient in steps, it has three parts.
//!
//! - A coder with contexts adapts to the size of a level's neighbours, so each place costs the
//!   logarithm of 1 plus the mean of e about it. Energy is cheap where it lies together.
//! - The coder also pays for each diagonal up to that of its last level.
//! - A coefficient in a row that is not kept costs its whole square, as error.
//!
//! The numbers were tuned together, in the score and in VVenC, on photographs that the sets were not
//! learned from. The saving is flat about them. Its changes below are in points of a per cent.

use crate::linalg::lanes::{Lanes, ZEROS, sum_log2_1p};
use crate::linalg::simd::LANES;
use crate::signal::codebook::batches::grid_for;
use crate::signal::codebook::encoder::LAMBDA;
use crate::signal::codebook::modes::SetKey;
use crate::support::error::Result;

/// The bits for each doubling of the mean square, as in the theory of high rates.
const BITS_PER_DOUBLING: f32 = 0.5;
/// The mean square under which a place is nearly free.
const QUIET_MEAN_SQUARE: f32 = 0.04;
/// The bits of a diagonal with one place. A longer one costs this times the cube root of its length.
/// Without this part, VVenC saves 0.2 less.
const BITS_PER_DIAGONAL: f32 = 1.5;
/// The square at which a lone level is as likely to be sent as not. It is well past the dead zone,
/// as a quantiser that counts bits drops small levels at the end of the scan.
const LAST_LEVEL_SQUARE: f32 = 2.2;
/// Some of the energy in dropped rows would have been quantised away in any case.
const BITS_PER_DROPPED_SQUARE: f32 = 0.8 / LAMBDA as f32;

/// The rate for batches of one shape. Every grid lies column by column, as the pixels do.
pub(super) struct Rate {
    height: usize,
    has_contexts: bool,
    diagonal_bits: Vec<f32>,
    /// The height of the four grids below, which cover the coefficients that are kept.
    kept_height: usize,
    squares: Vec<Lanes>,
    slopes: Vec<Lanes>,
    means: Vec<Lanes>,
    scratch: Vec<Lanes>,
    diagonals: Vec<Lanes>,
}

impl Rate {
    pub fn new(set: SetKey, has_contexts: bool) -> Result<Self> {
        let count = set.width + set.height - 1;
        let length = |d: usize| (d + 1).min(count - d).min(set.width).min(set.height);
        Ok(Self {
            height: set.height,
            has_contexts,
            diagonal_bits: (0..count)
                .map(|d| BITS_PER_DIAGONAL * (length(d) as f32).cbrt())
                .collect(),
            kept_height: set.height,
            slopes: grid_for(set)?,
            squares: grid_for(set)?,
            means: grid_for(set)?,
            scratch: grid_for(set)?,
            diagonals: vec![ZEROS; count],
        })
    }

    /// Each block's cost. `slopes` gets its derivative in the square of each coefficient. `kept` is
    /// the number of rows that the encoder keeps, across and down.
    #[inline(always)]
    pub fn cost(
        &mut self,
        coefficients: &[Lanes],
        kept: [usize; 2],
        slopes: &mut [Lanes],
    ) -> Lanes {
        let dropped = self.take_squares(coefficients, kept);
        let levels = self.cost_of_levels();
        let diagonals = self.cost_of_diagonals();

        let mut kept_columns = self.slopes.chunks_exact(self.kept_height);
        for column in slopes.chunks_exact_mut(self.height) {
            let kept = kept_columns.next().unwrap_or(&[]);
            column[..kept.len()].copy_from_slice(kept);
            column[kept.len()..].fill([BITS_PER_DROPPED_SQUARE; LANES]);
        }
        let mut cost = ZEROS;
        for lane in 0..LANES {
            cost[lane] = levels[lane] + diagonals[lane] + BITS_PER_DROPPED_SQUARE * dropped[lane];
        }
        cost
    }

    /// Fits the grids to the coefficients that are kept. Gives the sum of the squares of the others.
    #[inline(always)]
    fn take_squares(&mut self, coefficients: &[Lanes], kept: [usize; 2]) -> Lanes {
        self.kept_height = kept[1];
        for grid in [
            &mut self.squares,
            &mut self.slopes,
            &mut self.means,
            &mut self.scratch,
        ] {
            grid.resize(kept[0] * kept[1], ZEROS);
        }
        let mut dropped = ZEROS;
        let mut kept_columns = self.squares.chunks_exact_mut(self.kept_height);
        for column in coefficients.chunks_exact(self.height) {
            let squares = kept_columns.next().unwrap_or(&mut []);
            for (square, c) in squares
                .as_flattened_mut()
                .iter_mut()
                .zip(column.as_flattened())
            {
                *square = c * c;
            }
            for c in &column[squares.len()..] {
                for lane in 0..LANES {
                    dropped[lane] += c[lane] * c[lane];
                }
            }
        }
        dropped
    }

    /// Sets the slopes.
    #[inline(always)]
    fn cost_of_levels(&mut self) -> Lanes {
        self.means.copy_from_slice(&self.squares);
        if self.has_contexts {
            blur(&mut self.means, self.kept_height, &mut self.scratch);
        }
        for (slope, mean) in self
            .slopes
            .as_flattened_mut()
            .iter_mut()
            .zip(self.means.as_flattened())
        {
            *slope = BITS_PER_DOUBLING * std::f32::consts::LOG2_E / (QUIET_MEAN_SQUARE + mean);
        }
        // The blur is symmetric, so it also takes the slopes from the means back to the squares.
        if self.has_contexts {
            blur(&mut self.slopes, self.kept_height, &mut self.scratch);
        }
        let mut cost = sum_log2_1p(&self.means, 1.0 / QUIET_MEAN_SQUARE);
        for doublings in &mut cost {
            *doublings *= BITS_PER_DOUBLING;
        }
        cost
    }

    /// Adds to the slopes. A diagonal is sent with the odds q to 1, where q is the sum of
    /// (e / LAST_LEVEL_SQUARE)^2 over it and all later ones.
    #[inline(always)]
    fn cost_of_diagonals(&mut self) -> Lanes {
        const ODDS_FACTOR: f32 = 1.0 / (LAST_LEVEL_SQUARE * LAST_LEVEL_SQUARE);
        self.diagonals.fill(ZEROS);
        for (x, column) in self.squares.chunks_exact(self.kept_height).enumerate() {
            for (sum, square) in self.diagonals[x..]
                .as_flattened_mut()
                .iter_mut()
                .zip(column.as_flattened())
            {
                *sum += ODDS_FACTOR * square * square;
            }
        }
        // From the last diagonal back, each sum gives way to the slope in that diagonal's odds.
        let mut cost = ZEROS;
        let mut odds = ZEROS;
        for (diagonal, bits) in self.diagonals.iter_mut().zip(&self.diagonal_bits).rev() {
            add(&mut odds, diagonal);
            for lane in 0..LANES {
                let chance_unsent = 1.0 / (1.0 + odds[lane]);
                cost[lane] += bits * (1.0 - chance_unsent);
                diagonal[lane] = bits * chance_unsent * chance_unsent;
            }
        }
        // A coefficient raises the odds of its own diagonal and of all before it.
        let mut so_far = ZEROS;
        for diagonal in &mut self.diagonals {
            add(&mut so_far, diagonal);
            *diagonal = so_far;
        }
        let columns = self
            .squares
            .chunks_exact(self.kept_height)
            .zip(self.slopes.chunks_exact_mut(self.kept_height));
        for (x, (squares, slopes)) in columns.enumerate() {
            let terms = squares
                .as_flattened()
                .iter()
                .zip(self.diagonals[x..].as_flattened());
            for (slope, (square, in_odds)) in slopes.as_flattened_mut().iter_mut().zip(terms) {
                *slope += 2.0 * ODDS_FACTOR * square * in_odds;
            }
        }
        cost
    }
}

#[inline(always)]
fn add(sum: &mut Lanes, term: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += term[lane];
    }
}

/// Each entry becomes the mean of the 3 x 3 about it, with the weights 1, 2, 1 on each axis. An
/// entry at the border stands in for its missing neighbour. With zeros there instead, the highest
/// frequencies would seem cheap, and the saving would be 0.17 less.
#[inline(always)]
fn blur(grid: &mut [Lanes], height: usize, scratch: &mut [Lanes]) {
    for (column, blurred) in grid
        .chunks_exact(height)
        .zip(scratch.chunks_exact_mut(height))
    {
        blur_along(column.as_flattened(), LANES, blurred.as_flattened_mut());
    }
    blur_along(
        scratch.as_flattened(),
        height * LANES,
        grid.as_flattened_mut(),
    );
}

/// The same on one axis, along which neighbours are `stride` apart.
#[inline(always)]
fn blur_along(from: &[f32], stride: usize, to: &mut [f32]) {
    let last = from.len() - stride;
    if last == 0 {
        to.copy_from_slice(from);
        return;
    }
    for (end, inward) in [(0, stride), (last, last - stride)] {
        let pairs = from[end..].iter().zip(&from[inward..]);
        for (to, (own, neighbour)) in to[end..][..stride].iter_mut().zip(pairs) {
            *to = 0.75 * own + 0.25 * neighbour;
        }
    }
    let triples = from.iter().zip(&from[stride..]).zip(&from[2 * stride..]);
    for (to, ((before, own), after)) in to[stride..].iter_mut().zip(triples) {
        *to = 0.5 * own + 0.25 * (before + after);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each lane but the first raises one square a little, so the lanes give the differences.
    #[test]
    fn slopes_match_differences() {
        const RISE: f32 = 0.01;
        let set = SetKey {
            width: 5,
            height: 3,
            group: 0,
        };
        let square = |v: usize| 0.2 + (v * 7 % 5) as f32 / (1 + v / 3) as f32;
        let coefficients: Vec<Lanes> = (0..set.pixels())
            .map(|v| {
                std::array::from_fn(|lane| (square(v) + RISE * f32::from(lane == v + 1)).sqrt())
            })
            .collect();
        for (has_contexts, kept) in [
            (true, [5, 3]),
            (true, [4, 2]),
            (true, [1, 1]),
            (false, [5, 3]),
        ] {
            let mut slopes = grid_for(set).unwrap();
            let costs =
                Rate::new(set, has_contexts)
                    .unwrap()
                    .cost(&coefficients, kept, &mut slopes);
            for (v, slope) in slopes.iter().enumerate() {
                let difference = (costs[v + 1] - costs[0]) / RISE;
                assert!(
                    (difference - (slope[0] + slope[v + 1]) / 2.0).abs() < 0.01,
                    "{v}"
                );
            }
        }
    }
}
