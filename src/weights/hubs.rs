//! The diagonal of L at vertices of very high degree.
//!
//! A hub's variance is the inverse of a small difference between sums over all its edges. A step of
//! length t on those edges moves that difference by t^2 times their number, so no step could be longer
//! than 1 / sqrt(degree). Instead every trial point gets the best diagonal at its hubs, which leaves a
//! problem in the other variables that is no harder for the hubs' size.

use std::array::from_fn;

use super::plan::MOST_HUBS;
use crate::linalg::dense;
use crate::linalg::simd::dot;
use crate::linalg::sparse::{Cholesky, Solve};

/// Newton's method on the hubs' diagonal ends after a step with a smaller squared decrement, which leaves
/// only rounding error, or after so many steps.
const LAST_DECREMENT: f64 = 1e-14;
const MOST_STEPS: usize = 100;

/// A matrix on the hubs, in its first entries.
type Block = [f64; MOST_HUBS * MOST_HUBS];
const ZERO: Block = [0.0; MOST_HUBS * MOST_HUBS];

#[derive(Default)]
pub(super) struct Hubs {
    pub vertices: Vec<usize>,
    /// The root of each one's degree.
    root_degrees: Vec<f64>,

    column: Vec<f64>,
    solve: Solve,
}

impl Hubs {
    /// From each hub with its degree.
    pub fn new(hubs: Vec<(usize, u32)>) -> Self {
        Self {
            vertices: hubs.iter().map(|hub| hub.0).collect(),
            root_degrees: hubs.iter().map(|hub| f64::from(hub.1).sqrt()).collect(),
            ..Self::default()
        }
    }

    /// The rounding error of the hubs' pivots, in units of eps. Each is a sum of a term for each pair.
    pub fn rounding(&self, diagonal: &[f64]) -> f64 {
        let hubs = self.vertices.iter().zip(&self.root_degrees);
        hubs.map(|(&v, root_degree)| root_degree * diagonal[v])
            .sum()
    }

    /// Adds to the hubs' `vertex_terms` what gives them unit variances, from the factor at those terms.
    /// Says whether rounding allowed that.
    pub fn settle(&mut self, factor: &Cholesky<'_>, vertex_terms: &mut [f64]) -> bool {
        let count = self.vertices.len();
        let covariance = self.covariance(factor, vertex_terms.len());
        let Some(precision) = inverse(covariance, count) else {
            return false;
        };
        let Some(diagonal) = diagonal_for_unit_variances(precision, count) else {
            return false;
        };
        for (h, &v) in self.vertices.iter().enumerate() {
            vertex_terms[v] += diagonal[h] - precision[h * count + h];
        }
        true
    }

    /// C among the hubs.
    fn covariance(&mut self, factor: &Cholesky<'_>, n: usize) -> Block {
        let mut covariance = ZERO;
        for (&hub, row) in self
            .vertices
            .iter()
            .zip(covariance.chunks_exact_mut(self.vertices.len()))
        {
            self.column.clear();
            self.column.resize(n, 0.0);
            self.column[hub] = 1.0;
            self.solve.apply(factor, &mut self.column);
            for (entry, &v) in row.iter_mut().zip(&self.vertices) {
                *entry = self.column[v];
            }
        }
        covariance
    }
}

fn inverse(mut matrix: Block, count: usize) -> Option<Block> {
    let mut inverse = ZERO;
    dense::invert(
        &mut matrix,
        count,
        count,
        &mut inverse[..count * count],
        &mut [],
    )?;
    Some(inverse)
}

/// The diagonal with which the hubs' precision matrix has an inverse with a unit diagonal, by damped
/// Newton steps on its trace less its log determinant.
fn diagonal_for_unit_variances(mut precision: Block, count: usize) -> Option<[f64; MOST_HUBS]> {
    // A dominant diagonal is positive definite, and near the answer whether the ties are weak or strong.
    for (h, row) in precision.chunks_exact_mut(count).take(count).enumerate() {
        row[h] = 0.0;
        row[h] = 1.0 + row.iter().map(|entry| entry.abs()).sum::<f64>();
    }
    for _ in 0..MOST_STEPS {
        let covariance = inverse(precision, count)?;
        let gradient: [f64; MOST_HUBS] = from_fn(|h| {
            if h < count {
                1.0 - covariance[h * count + h]
            } else {
                0.0
            }
        });
        let inverse_hessian = inverse(covariance.map(|c| c * c), count)?;
        let step: [f64; MOST_HUBS] =
            from_fn(|h| dot(&inverse_hessian[h * count..][..count], &gradient));
        let squared_decrement = dot(&step, &gradient);
        for h in 0..count {
            precision[h * count + h] -= step[h] / (1.0 + squared_decrement.max(0.0).sqrt());
        }
        if squared_decrement < LAST_DECREMENT {
            break;
        }
    }
    Some(from_fn(|h| precision[h * count + h]))
}
