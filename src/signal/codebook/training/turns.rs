//! How the cost of some blocks changes when two vectors of a basis turn into each other.
//!
//! Turning vectors j and k by a small angle t changes their coefficients to c_j + t c_k and
//! c_k - t c_j. With the cost's slopes s in the squared coefficients held, its derivative in t is the
//! sum of 2 (s_j - s_k) c_j c_k, and its second derivative that of 2 (s_j - s_k) (c_k^2 - c_j^2).

use std::ops::AddAssign;

use crate::linalg::lanes::{Lanes, ZEROS, total};
use crate::linalg::simd::LANES;
use crate::support::error::Result;
use crate::support::memory;

/// The pairs j < k of n vectors whose turn matters: those of which j is kept.
pub(super) fn pairs(n: usize, kept: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..kept).flat_map(move |j| (j + 1..n).map(move |k| (j, k)))
}

/// The two derivatives for each of the [`pairs`].
#[derive(Clone, Default)]
pub(super) struct Turns {
    pub gradient: Vec<f64>,
    pub curvature: Vec<f64>,
}

impl AddAssign<&Self> for Turns {
    fn add_assign(&mut self, other: &Self) {
        for (sums, terms) in [
            (&mut self.gradient, &other.gradient),
            (&mut self.curvature, &other.curvature),
        ] {
            sums.resize(terms.len(), 0.0);
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += term;
            }
        }
    }
}

/// Half of those derivatives, while they are summed over batches.
pub(super) struct TurnSums {
    n: usize,
    kept: usize,
    /// Beyond these, all slopes are alike, so a turn changes nothing.
    kept_on_other_axis: usize,
    sums: Vec<[Lanes; 2]>,
}

impl TurnSums {
    pub fn new(n: usize, kept: usize, kept_on_other_axis: usize) -> Result<Self> {
        let sums = memory::filled(pairs(n, kept).count(), [ZEROS; 2], "the gradients")?;
        Ok(Self {
            n,
            kept,
            kept_on_other_axis,
            sums,
        })
    }

    /// Takes a batch in which each vector's coefficients lie together. Each block has a weight.
    #[inline(always)]
    pub fn add(&mut self, coefficients: &[Lanes], slopes: &[Lanes], weights: &Lanes) {
        let stride = coefficients.len() / self.n;
        let len = self.kept_on_other_axis;
        let of_vector = |k: usize| {
            coefficients[k * stride..][..len]
                .iter()
                .zip(&slopes[k * stride..][..len])
        };
        let mut sums = self.sums.iter_mut();
        for j in 0..self.kept {
            for (k, [gradient_sum, curvature_sum]) in (j + 1..self.n).zip(&mut sums) {
                let mut gradient = ZEROS;
                let mut curvature = ZEROS;
                for ((c_j, s_j), (c_k, s_k)) in of_vector(j).zip(of_vector(k)) {
                    for lane in 0..LANES {
                        let difference = s_j[lane] - s_k[lane];
                        let weighted = difference * c_j[lane];
                        gradient[lane] += weighted * c_k[lane];
                        curvature[lane] +=
                            difference * c_k[lane] * c_k[lane] - weighted * c_j[lane];
                    }
                }
                for lane in 0..LANES {
                    gradient_sum[lane] += weights[lane] * gradient[lane];
                    curvature_sum[lane] += weights[lane] * curvature[lane];
                }
            }
        }
    }

    pub fn totals(&self) -> Turns {
        let derivative = |order: usize| {
            self.sums
                .iter()
                .map(|sums| 2.0 * total(&sums[order]))
                .collect()
        };
        Turns {
            gradient: derivative(0),
            curvature: derivative(1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivatives_match_differences() {
        const ANGLE: f64 = 1e-3;
        // Three vectors with two coefficients each, the same in every lane.
        let coefficients = [1.0, -2.0, 0.5, 3.0, -1.5, 0.25];
        let slopes = [0.3, 0.1, 2.0, 0.7, 1.1, 4.0];
        let in_lanes = |values: [f64; 6]| values.map(|value| [value as f32; LANES]);
        let mut sums = TurnSums::new(3, 2, 2).unwrap();
        sums.add(
            &in_lanes(coefficients),
            &in_lanes(slopes),
            &[1.0 / LANES as f32; LANES],
        );
        let turns = sums.totals();
        assert_eq!(turns.gradient.len(), 3);
        for (pair, (j, k)) in pairs(3, 2).enumerate() {
            let cost = |angle: f64| -> f64 {
                let (sin, cos) = angle.sin_cos();
                let of_line = |line: usize| {
                    let (j, k) = (2 * j + line, 2 * k + line);
                    slopes[j] * (cos * coefficients[j] + sin * coefficients[k]).powi(2)
                        + slopes[k] * (cos * coefficients[k] - sin * coefficients[j]).powi(2)
                };
                of_line(0) + of_line(1)
            };
            let gradient = (cost(ANGLE) - cost(-ANGLE)) / (2.0 * ANGLE);
            let curvature = (cost(ANGLE) + cost(-ANGLE) - 2.0 * cost(0.0)) / (ANGLE * ANGLE);
            assert!((turns.gradient[pair] - gradient).abs() < 1e-3);
            assert!((turns.curvature[pair] - curvature).abs() < 1e-3);
        }
    }
}
