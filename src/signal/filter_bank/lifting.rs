//! The lifting steps of one level, on several signals at once.
//!
//! Each vertex holds `W` values side by side, one for each signal, so a tap is a few vector
//! instructions. A signal's arithmetic is the same for every `W`.

use super::filters::Filters;
use super::level::{Level, Part};
use crate::signal::side_by_side::add_multiple;

/// A linear map that a level stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Map {
    Analysis,
    /// Its inverse.
    Synthesis,
    /// The transpose of synthesis, which gives a signal's products with the synthesis vectors.
    Dual,
}

/// The part that step `k` changes.
#[inline(always)]
pub(super) fn part_of_step(level: &Level, k: usize) -> &Part {
    if k.is_multiple_of(2) {
        &level.high
    } else {
        &level.low
    }
}

/// The steps of analysis, each as the part that it changes and its multiplier.
#[inline(always)]
pub(super) fn steps<'a>(
    level: &'a Level,
    filters: &'a Filters,
) -> impl DoubleEndedIterator<Item = (&'a Part, f64)> {
    filters
        .lifting_steps
        .iter()
        .enumerate()
        .map(move |(k, &step)| (part_of_step(level, k), step))
}

#[inline(always)]
pub(super) fn apply<const W: usize>(
    map: Map,
    level: &Level,
    filters: &Filters,
    x: &mut [[f64; W]],
) {
    match map {
        Map::Analysis => {
            for (part, step) in steps(level, filters) {
                gather(part, step, x);
            }
            apply_gains(level, filters, x);
        }
        Map::Synthesis => {
            undo_gains(level, filters, x);
            for (part, step) in steps(level, filters).rev() {
                gather(part, -step, x);
            }
        }
        Map::Dual => {
            for (part, step) in steps(level, filters) {
                scatter(part, -step, x);
            }
            undo_gains(level, filters, x);
        }
    }
}

/// Adds `step` times A x to the part.
#[inline(always)]
pub(super) fn gather<const W: usize>(part: &Part, step: f64, x: &mut [[f64; W]]) {
    for (v, taps) in part.rows() {
        let mut sum = [0.0; W];
        for tap in taps {
            add_multiple(&mut sum, tap.coefficient, x[tap.neighbour as usize]);
        }
        add_multiple(&mut x[v], step, sum);
    }
}

/// The transpose of [`gather`], which changes the other part.
#[inline(always)]
pub(super) fn scatter<const W: usize>(part: &Part, step: f64, x: &mut [[f64; W]]) {
    for (v, taps) in part.rows() {
        let values = x[v];
        for tap in taps {
            add_multiple(
                &mut x[tap.neighbour as usize],
                step * tap.coefficient,
                values,
            );
        }
    }
}

#[inline(always)]
pub(super) fn apply_gains<const W: usize>(level: &Level, filters: &Filters, x: &mut [[f64; W]]) {
    scale(&level.low, filters.low_gain, x);
    scale(&level.high, filters.high_gain, x);
}

#[inline(always)]
pub(super) fn undo_gains<const W: usize>(level: &Level, filters: &Filters, x: &mut [[f64; W]]) {
    scale(&level.low, 1.0 / filters.low_gain, x);
    scale(&level.high, 1.0 / filters.high_gain, x);
}

#[inline(always)]
fn scale<const W: usize>(part: &Part, factor: f64, x: &mut [[f64; W]]) {
    for v in part.vertices() {
        for value in &mut x[v] {
            *value *= factor;
        }
    }
}
