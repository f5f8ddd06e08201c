//! The regression of one vertex on its neighbours, with no negative coefficient.

use crate::linalg::simd::{axpy, dot};

/// A regression leaves this share of the residual that it starts with. The next sweep changes it by more.
const ACCURACY: f64 = 0.03;
/// Conjugate gradients end after this many steps more than there are unknowns.
const SPARE_STEPS: usize = 5;
/// A residual with a smaller squared norm is rounding error.
const LEAST_SQUARE: f64 = 1e-31;

/// A neighbour that the regression uses.
#[derive(Clone, Copy)]
pub(super) struct Regressor {
    pub vertex: u32,
    /// With the vertex that is regressed.
    pub correlation: f64,
    pub coefficient: f64,
}

/// The workspace of the normal equations.
#[derive(Default)]
pub(super) struct Regression {
    gram: Vec<f64>,
    coefficients: Vec<f64>,
    /// 1 for a regressor that is still in use, and 0 for one that has been dropped.
    in_use: Vec<f64>,
    residual: Vec<f64>,
    search: Vec<f64>,
    product: Vec<f64>,
}

impl Regression {
    /// Improves the coefficients, and drops the regressors that would get a negative one. `covariance`
    /// has its rows `stride` apart.
    #[inline(always)]
    pub fn solve(&mut self, regressors: &mut Vec<Regressor>, covariance: &[f64], stride: usize) {
        let count = regressors.len();
        if count == 0 {
            return;
        }
        self.gram.clear();
        for a in regressors.iter() {
            let row = &covariance[a.vertex as usize * stride..][..stride];
            self.gram
                .extend(regressors.iter().map(|b| row[b.vertex as usize]));
        }
        self.coefficients.clear();
        self.coefficients
            .extend(regressors.iter().map(|a| a.coefficient));
        self.in_use.clear();
        self.in_use.resize(count, 1.0);
        self.product.resize(count, 0.0);

        let mut square = self.find_residual(regressors);
        let goal = (ACCURACY.powi(2) * square).max(LEAST_SQUARE);
        loop {
            self.iterate(square, goal);
            if !self.drop_negative() {
                break;
            }
            square = self.find_residual(regressors);
        }
        for (regressor, &coefficient) in regressors.iter_mut().zip(&self.coefficients) {
            regressor.coefficient = coefficient;
        }
        regressors.retain(|regressor| regressor.coefficient > 0.0);
    }

    /// Returns the residual's squared norm.
    #[inline(always)]
    fn find_residual(&mut self, regressors: &[Regressor]) -> f64 {
        multiply(
            &self.gram,
            &self.coefficients,
            &self.in_use,
            &mut self.product,
        );
        let targets = regressors
            .iter()
            .zip(&self.in_use)
            .map(|(a, in_use)| in_use * a.correlation);
        self.residual.clear();
        self.residual.extend(
            targets
                .zip(&self.product)
                .map(|(target, fitted)| target - fitted),
        );
        dot(&self.residual, &self.residual)
    }

    /// Conjugate gradients, until the residual's squared norm has fallen from `square` to `goal`.
    #[inline(always)]
    fn iterate(&mut self, mut square: f64, goal: f64) {
        self.search.clone_from(&self.residual);
        for _ in 0..self.search.len() + SPARE_STEPS {
            if square <= goal {
                break;
            }
            multiply(&self.gram, &self.search, &self.in_use, &mut self.product);
            let length = square / dot(&self.search, &self.product);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            axpy(&mut self.coefficients, length, &self.search);
            axpy(&mut self.residual, -length, &self.product);
            let new_square = dot(&self.residual, &self.residual);
            let carried = new_square / square;
            square = new_square;
            for (search, residual) in self.search.iter_mut().zip(&self.residual) {
                *search = residual + carried * *search;
            }
        }
    }

    /// Says whether any coefficient was negative.
    #[inline(always)]
    fn drop_negative(&mut self) -> bool {
        let mut has_dropped = false;
        for (coefficient, in_use) in self.coefficients.iter_mut().zip(&mut self.in_use) {
            if *coefficient < 0.0 {
                *coefficient = 0.0;
                *in_use = 0.0;
                has_dropped = true;
            }
        }
        has_dropped
    }
}

/// `product` = `gram` x, times the mask.
#[inline(always)]
fn multiply(gram: &[f64], x: &[f64], mask: &[f64], product: &mut [f64]) {
    let count = x.len();
    sum_rows(count, |k| (x[k], &gram[k * count..][..count]), product);
    for (product, mask) in product.iter_mut().zip(mask) {
        *product *= mask;
    }
}

/// Writes the sum of `count` rows, each with its coefficient.
#[inline(always)]
pub(super) fn sum_rows<'a>(
    count: usize,
    term: impl Fn(usize) -> (f64, &'a [f64]),
    sum: &mut [f64],
) {
    sum.fill(0.0);
    let len = sum.len();
    // Four rows at a time spare three quarters of the stores.
    for first in (0..count - count % 4).step_by(4) {
        let [(a, p), (b, q), (c, r), (d, s)] = [
            term(first),
            term(first + 1),
            term(first + 2),
            term(first + 3),
        ];
        let (p, q, r, s) = (&p[..len], &q[..len], &r[..len], &s[..len]);
        for k in 0..len {
            sum[k] += (a * p[k] + b * q[k]) + (c * r[k] + d * s[k]);
        }
    }
    for (coefficient, row) in (count - count % 4..count).map(term) {
        axpy(sum, coefficient, row);
    }
}
