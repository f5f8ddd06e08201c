//! A filter bank at work: analysis, synthesis, and the norms of the synthesis vectors.

use rand::{RngExt, SeedableRng};

use super::bank::FilterBank;
use super::batches::Pass;
use super::lifting::{self, Map};
use crate::input::check_signals;
use crate::linalg::simd::vectorized;
use crate::signal::side_by_side::WIDE;
use crate::support::error::{At, Result, error};
use crate::support::memory;
use crate::support::random::Rng;

const WHAT: &str = "the signals";
/// Up to this many vertices, the norms come from every unit vector.
const MAX_EXACT_NORMS: usize = 4096;
/// Above it they come from this many random signals, with a standard error of at most 1 / sqrt(2 PROBES).
const PROBES: usize = 256;

impl FilterBank {
    /// The coefficients of signals that lie one after another. It uses the threads of the options
    /// that the bank was made with.
    pub fn analyze(&self, signals: &[f64]) -> Result<Vec<f64>> {
        self.map_signals(Map::Analysis, signals)
    }

    /// The signals that have these coefficients.
    pub fn synthesize(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        self.map_signals(Map::Synthesis, coefficients)
    }

    /// For each vertex, the norm of the signal that a coefficient of 1 there stands for. A quantiser
    /// divides its step by that. Above 4,096 vertices these are estimates, with a standard error of at most 4.4 %.
    pub fn synthesis_norms(&self) -> Result<Vec<f64>> {
        let n = self.vertex_count();
        let is_exact = n <= MAX_EXACT_NORMS;
        let probes = if is_exact { n } else { PROBES };
        let mut random = Rng::seed_from_u64(0);
        let mut x = memory::filled(n, [0.0; WIDE], WHAT)?;
        let mut squares = memory::filled(n, 0.0, WHAT)?;
        for first in (0..probes).step_by(WIDE) {
            // Either way, the outer products of all the probes add up to the identity, at least in the mean.
            for (v, values) in x.iter_mut().enumerate() {
                *values = if is_exact {
                    std::array::from_fn(|k| f64::from(v == first + k))
                } else {
                    let signs: u8 = random.random();
                    std::array::from_fn(|k| {
                        (f64::from(signs >> k & 1) * 2.0 - 1.0) / (PROBES as f64).sqrt()
                    })
                };
            }
            self.map_in_place(Map::Dual, &mut x);
            for (square, values) in squares.iter_mut().zip(&x) {
                *square += values.iter().map(|value| value * value).sum::<f64>();
            }
        }
        for square in &mut squares {
            *square = square.sqrt();
        }
        check_finite(&squares, n)?;
        Ok(squares)
    }

    /// All the levels, on signals that lie side by side.
    pub(super) fn map_in_place<const W: usize>(&self, map: Map, x: &mut [[f64; W]]) {
        let count = self.levels.len();
        for k in 0..count {
            let level = &self.levels[if map == Map::Synthesis {
                count - 1 - k
            } else {
                k
            }];
            vectorized!(lifting::apply(map, level, &self.filters, x));
        }
    }

    fn map_signals(&self, map: Map, input: &[f64]) -> Result<Vec<f64>> {
        let n = self.vertex_count();
        check_signals(input, n, "signal")?;
        let values = self.pass_over(&Filtering { bank: self, map }, input)?;
        check_finite(&values, n)?;
        Ok(values)
    }
}

struct Filtering<'a> {
    bank: &'a FilterBank,
    map: Map,
}

impl Pass<f64> for Filtering<'_> {
    fn run<const W: usize>(&self, x: &mut [[f64; W]], _first_signal: usize) -> Result<()> {
        self.bank.map_in_place(self.map, x);
        Ok(())
    }
}

/// A caller's graph can have a diagonal so small that the filters overflow.
fn check_finite(values: &[f64], n: usize) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(at) => Err(error!(
            Data,
            "the filters overflow at vertex {}; bring the vertices to similar units, or leave the loops out",
            At(at % n)
        )),
    }
}
