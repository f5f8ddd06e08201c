//! The reversible transform: lifting steps that round what they add.
//!
//! A step reads only the other part, so synthesis finds the same whole number and takes it away again.

use super::bank::FilterBank;
use super::batches::Pass;
use super::fixed_point::{FixedStep, fixed_steps};
use super::level::Part;
use super::lifting;
use crate::input::check_whole_signals;
use crate::linalg::simd::vectorized;
use crate::support::error::{At, Error, Result, error};

impl FilterBank {
    /// The integer coefficients of signals that lie one after another, for lossless coding. They are the
    /// same on every processor, and [`synthesize_integers`](Self::synthesize_integers) undoes them exactly.
    ///
    /// They follow those of [`analyze`](Self::analyze) without the gains of the filters. A value that
    /// would leave 32 bits on the way is an error.
    pub fn analyze_integers(&self, signals: &[i32]) -> Result<Vec<i32>> {
        self.lift_integers(Direction::Analysis, signals)
    }

    /// The signals that have these integer coefficients.
    pub fn synthesize_integers(&self, coefficients: &[i32]) -> Result<Vec<i32>> {
        self.lift_integers(Direction::Synthesis, coefficients)
    }

    fn lift_integers(&self, direction: Direction, input: &[i32]) -> Result<Vec<i32>> {
        check_whole_signals(input.len(), self.vertex_count(), "signal")?;
        let fixed = self.memo.recall((), |()| fixed_steps(self))?;
        let pass = RoundedLifting {
            bank: self,
            fixed_steps: &fixed.value,
            direction,
        };
        self.pass_over(&pass, input)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Analysis,
    Synthesis,
}

/// Where a value left 32 bits.
struct Overflow {
    vertex: usize,
    /// Among the signals that lie side by side.
    lane: usize,
    value: i64,
}

struct RoundedLifting<'a> {
    bank: &'a FilterBank,
    fixed_steps: &'a [Vec<FixedStep>],
    direction: Direction,
}

impl Pass<i32> for RoundedLifting<'_> {
    fn run<const W: usize>(&self, x: &mut [[i32; W]], first_signal: usize) -> Result<()> {
        for level in self.in_turn(self.fixed_steps.len()) {
            let steps = &self.fixed_steps[level];
            for k in self.in_turn(steps.len()) {
                let part = lifting::part_of_step(&self.bank.levels[level], k);
                vectorized!(lift(part, &steps[k], self.direction, x))
                    .map_err(|overflow| self.refusal(&overflow, level, first_signal))?;
            }
        }
        Ok(())
    }
}

impl RoundedLifting<'_> {
    /// The numbers below `count`: upwards in analysis, and downwards in synthesis.
    fn in_turn(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).map(move |k| match self.direction {
            Direction::Analysis => k,
            Direction::Synthesis => count - 1 - k,
        })
    }

    fn refusal(&self, overflow: &Overflow, level: usize, first_signal: usize) -> Error {
        let remedy = match self.direction {
            Direction::Analysis if self.bank.filters.order() == 1 => "use values of fewer bits",
            Direction::Analysis => "use values of fewer bits, order 1, or fewer levels",
            Direction::Synthesis => "pass coefficients that this bank's integer analysis gave",
        };
        error!(
            Data,
            "signal {} would reach {} at vertex {} in level {}, which overflows 32 bits; {remedy}",
            At(first_signal + overflow.lane),
            overflow.value,
            At(overflow.vertex),
            level + 1
        )
    }
}

/// Adds a step's sums to its part, or takes them away. Each is rounded to the nearest, and a half upwards.
#[inline(always)]
fn lift<const W: usize>(
    part: &Part,
    step: &FixedStep,
    direction: Direction,
    x: &mut [[i32; W]],
) -> std::result::Result<(), Overflow> {
    let mut later_multipliers = &step.multipliers[..];
    for ((vertex, taps), &fraction_bits) in part.rows().zip(&step.fraction_bits) {
        let multipliers;
        (multipliers, later_multipliers) = later_multipliers.split_at(taps.len());
        let half = (1i64 << fraction_bits) >> 1;
        let mut sums = [half; W];
        for (tap, &multiplier) in taps.iter().zip(multipliers) {
            let values = x[tap.neighbour as usize];
            for k in 0..W {
                sums[k] += i64::from(multiplier) * i64::from(values[k]);
            }
        }

        let own = x[vertex].map(i64::from);
        let lifted: [i64; W] = std::array::from_fn(|k| match direction {
            Direction::Analysis => own[k] + (sums[k] >> fraction_bits),
            Direction::Synthesis => own[k] - (sums[k] >> fraction_bits),
        });
        // One test for all the lanes: a value fits if its distance from the least has no high bit.
        let distances = lifted.map(|value| (value - i64::from(i32::MIN)) as u64);
        if distances.into_iter().fold(0, |all, one| all | one) >> i32::BITS != 0 {
            return Err(first_overflow(vertex, lifted));
        }
        x[vertex] = lifted.map(|value| value as i32);
    }
    Ok(())
}

#[cold]
fn first_overflow<const W: usize>(vertex: usize, values: [i64; W]) -> Overflow {
    let is_too_large = |&value: &i64| i32::try_from(value).is_err();
    let lane = values.iter().position(is_too_large).unwrap_or(0);
    Overflow {
        vertex,
        lane,
        value: values[lane],
    }
}
