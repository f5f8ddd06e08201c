//! Making a block's point fit to be glued.
//!
//! The sum of the blocks' Laplacians is that of the joint distribution only if they agree on the
//! variance of each vertex that they share. Optimal blocks do. Otherwise the sum need not even be
//! positive definite, so L becomes D L D, for the diagonal D that gives every vertex its variance.

use super::descent::{Descent, Point};
use super::working_set::OutsidePairs;
use crate::linalg::log_sum::LogSum;
use crate::model::Solvable;

pub(super) struct Rescaling {
    /// The diagonal of D.
    factors: Vec<f64>,
}

impl Rescaling {
    /// For the descent's current point.
    pub fn of<C: Solvable>(descent: &Descent<'_, C>) -> Self {
        let factors = descent
            .variances()
            .iter()
            .map(|&c_ii| C::gluing_factor(c_ii));
        Self {
            factors: factors.collect(),
        }
    }

    /// The residual of D L D, on the pattern and on any outside pairs that were just checked.
    pub fn residual<C: Solvable>(
        &self,
        descent: &Descent<'_, C>,
        outside: Option<&OutsidePairs<'_, C>>,
    ) -> f64 {
        let mut residual = outside.map_or(0.0, |outside| {
            outside.worst_if_rescaled(descent.variances(), &self.factors)
        });
        for (k, (pair, &weight)) in descent.pairs().iter().zip(descent.weights()).enumerate() {
            let violation = descent
                .covariance(k)
                .rescaled(pair, &self.factors)
                .violation(C::spread(pair.value));
            residual = residual.max(if weight > 0.0 {
                violation.abs()
            } else {
                violation
            });
        }
        residual
    }

    /// The point whose Laplacian is D L D.
    pub fn point<C: Solvable>(&self, descent: &Descent<'_, C>) -> Point {
        let coordinates = &descent.coordinates;
        let mut point = descent.point.clone();
        coordinates.rescale(&mut point.x, &self.factors);
        coordinates.write_laplacian(&point.x, &mut point.laplacian);
        point.log_det += 2.0 * LogSum::of(self.factors.iter().copied());
        point.objective = coordinates.trace(&point.x) - point.log_det;
        point
    }
}
