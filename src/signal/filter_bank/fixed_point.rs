//! A bank's lifting steps with whole numbers for multipliers.
//!
//! Lifting cannot multiply by the gains, so the integer transform leaves them out. A vertex then holds its
//! true value over the product of the gains that it has missed. Where two ends of an edge have missed
//! different gains, as when one was isolated at some level, the tap makes up for that.
//!
//! Each row has a binary point of its own, as the steps of order 5 span seven decades.
//! Only products, quotients and sums in a fixed order enter, so every processor makes the same tables.

use super::bank::FilterBank;
use super::level::{Part, Tap};
use super::lifting;
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the integer lifting steps";
/// The multipliers of a row add up to at most 2^30 in size. Each then fits 32 bits, and its sum of products
/// with 32-bit values fits 62.
const ROW_BITS: i32 = 30;
/// With more, the half that rounds such a sum could overflow it.
const MOST_FRACTION_BITS: i32 = 62;

/// One lifting step. A row adds its taps' multipliers times their values, over 2^fraction_bits.
pub(super) struct FixedStep {
    /// One for each row of the part that the step changes.
    pub fraction_bits: Vec<u8>,
    /// One for each of its taps.
    pub multipliers: Vec<i32>,
}

/// For each level, its steps in the order of analysis.
pub(super) fn fixed_steps(bank: &FilterBank) -> Result<Vec<Vec<FixedStep>>> {
    let mut missed_gains = memory::filled(bank.vertex_count(), 1.0, WHAT)?;
    let mut levels = memory::with_capacity(bank.levels.len(), WHAT)?;
    for level in &bank.levels {
        let steps = lifting::steps(level, &bank.filters)
            .map(|(part, step)| FixedStep::new(part, step, &missed_gains));
        levels.push(steps.collect::<Result<_>>()?);
        for v in level.low.vertices() {
            missed_gains[v] *= bank.filters.low_gain;
        }
    }
    Ok(levels)
}

impl FixedStep {
    fn new(part: &Part, step: f64, missed_gains: &[f64]) -> Result<Self> {
        let mut fixed = Self {
            fraction_bits: memory::with_capacity(part.row_count(), WHAT)?,
            multipliers: memory::with_capacity(part.tap_count(), WHAT)?,
        };
        let sign = if step < 0.0 { -1 } else { 1 };
        for (v, taps) in part.rows() {
            let size = |tap: &Tap| {
                let gain_ratio = missed_gains[tap.neighbour as usize] / missed_gains[v];
                step.abs() * tap.coefficient * gain_ratio
            };
            let fraction_bits = fraction_bits_for(taps.iter().map(size).sum());
            fixed.fraction_bits.push(fraction_bits);

            // Rounding the running sum, and not each tap, keeps the row's total: a constant is predicted exactly.
            let unit = (1u64 << fraction_bits) as f64;
            let mut sum = 0.0;
            let mut rounded_sum = 0;
            for tap in taps {
                sum += size(tap);
                // Only a row that would overflow on values as small as 2 meets the limit.
                let next = ((sum * unit + 0.5) as i32).clamp(rounded_sum, 1 << ROW_BITS);
                fixed.multipliers.push(sign * (next - rounded_sum));
                rounded_sum = next;
            }
        }
        Ok(fixed)
    }
}

/// The most bits after the point with which a row's total stays below 2^`ROW_BITS`.
fn fraction_bits_for(total: f64) -> u8 {
    const EXPONENT_BIAS: i32 = f64::MAX_EXP - 1;
    let biased_exponent = total.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1);
    let whole_bits = biased_exponent as i32 - EXPONENT_BIAS + 1;
    (ROW_BITS - whole_bits).clamp(0, MOST_FRACTION_BITS) as u8
}
