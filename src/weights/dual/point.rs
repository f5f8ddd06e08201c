//! A point of the dual, in variables that serve every class: minus the spread of each pair under C.
//!
//! They lie above the diagonal, row after row. With unit variances they are the correlations less 1. In a
//! singular class they are minus half the effective resistances, which fix C once a vertex is grounded.
//! Either way each has the data's value as a plain lower bound, and half the gradient of -log det C is -L.

use std::ops::Range;

use super::ascent::WHAT;
use super::certificate::Inversion;
use crate::linalg::simd::{sum, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory;

/// The place of the pair (i, j), with i < j, among the variables.
pub(super) fn place(n: usize, (i, j): (usize, usize)) -> usize {
    i * (2 * n - i - 3) / 2 + j - 1
}

/// The variables of each row.
pub(super) fn rows(n: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..n - 1).map(move |i| (i, place(n, (i, i + 1))..place(n, (i, n - 1)) + 1))
}

#[derive(Default)]
pub(super) struct Point {
    pub x: Vec<f64>,
    /// Half the gradient, which on the edges is the weights.
    pub gradient: Vec<f64>,
    /// Of L.
    pub diagonal: Vec<f64>,
    /// -log det C, which falls.
    pub objective: f64,
}

impl Point {
    /// Finds the rest from `x`, and says whether C is positive definite.
    pub fn evaluate<C: Solvable>(
        &mut self,
        n: usize,
        inversion: &mut Inversion<'_>,
    ) -> Result<bool> {
        self.write_covariance::<C>(n, inversion.matrix());
        let Some((log_det, inverse)) = inversion.invert() else {
            return Ok(false);
        };
        self.objective = -log_det;
        self.diagonal.clear();
        self.diagonal.extend(inverse.iter().step_by(n + 1));
        if self.gradient.is_empty() {
            self.gradient = memory::with_capacity(self.x.len(), WHAT)?;
        }
        self.gradient.clear();
        for i in 0..n {
            self.gradient
                .extend(inverse[i * n + i + 1..(i + 1) * n].iter().map(|l| -l));
        }
        if C::IS_SINGULAR {
            // What a row does not give to the other vertices, it gives to the ground.
            self.diagonal[n - 1] = 0.0;
            for (i, row) in rows(n) {
                let to_ground = vectorized!(sum(&inverse[i * n..][..n]));
                self.gradient[row.end - 1] = to_ground;
                self.diagonal[n - 1] += to_ground;
            }
        }
        Ok(true)
    }

    /// The upper triangle. In a singular class the last vertex is the ground, and stands apart with a
    /// variance of 1.
    fn write_covariance<C: Solvable>(&self, n: usize, matrix: &mut [f64]) {
        let mut half_variances = vec![0.5; n];
        if C::IS_SINGULAR {
            half_variances[n - 1] = 0.0;
            for (i, row) in rows(n) {
                half_variances[i] = -self.x[row.end - 1];
            }
        }
        for (i, row) in rows(n) {
            let own = half_variances[i];
            matrix[i * n + i] = 2.0 * own;
            let entries = matrix[i * n + i + 1..(i + 1) * n].iter_mut();
            for ((c, x), other) in entries.zip(&self.x[row]).zip(&half_variances[i + 1..]) {
                *c = (own + other) + x;
            }
        }
        matrix[n * n - 1] = 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Class, Combinatorial, Generalized};
    use crate::support::run::{RunSettings, with_run};
    use crate::weights::test_inputs::{candidates, twins};

    fn check_gradient<C: Class + Solvable>() {
        const STEP: f64 = 1e-7;
        let n = 6;
        let x: Vec<f64> = candidates::<C>(&twins(n))
            .iter()
            .map(|pair| -C::spread(pair.value))
            .collect();
        let at = |k: usize, step: f64| {
            let mut point = Point {
                x: x.clone(),
                ..Point::default()
            };
            point.x[k] += step;
            with_run(&RunSettings::default(), |run| {
                assert!(
                    point
                        .evaluate::<C>(n, &mut Inversion::new(n, run).unwrap())
                        .unwrap()
                )
            });
            point
        };
        for k in 0..n * (n - 1) / 2 {
            let slope = (at(k, STEP).objective - at(k, -STEP).objective) / (2.0 * STEP);
            assert!(
                (slope - 2.0 * at(k, 0.0).gradient[k]).abs() < 1e-5,
                "{k}: {slope}"
            );
        }
    }

    #[test]
    fn the_gradient_is_that_of_the_objective() {
        check_gradient::<Generalized>();
        check_gradient::<Combinatorial>();
    }
}
