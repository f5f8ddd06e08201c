//! The class, and what its objective knows of a pair.

use crate::graph::{Scored, tie_width};
use crate::model::statistics::Statistics;

/// A correlation takes two roots, two reciprocals and two products, each good to half a unit in the
/// last place, after the ridge and the penalty.
const CORRELATION_ERROR: f64 = 4.0 * f64::EPSILON;

/// Any positive definite matrix with no positive entry off the diagonal.
#[derive(Clone, Copy)]
pub(crate) struct Generalized;

/// r_ij = k_ij / sqrt(k_ii k_jj). No later layer can read its field.
#[derive(Clone, Copy)]
pub(crate) struct Correlation(pub(super) f64);

impl Scored for Correlation {
    #[inline(always)]
    fn score(self) -> f64 {
        self.0
    }
}

impl Statistics for Generalized {
    type Statistic = Correlation;

    #[inline(always)]
    fn spread(Correlation(r): Correlation) -> f64 {
        1.0 - r
    }

    fn least_spread(Correlation(r): Correlation) -> f64 {
        (1.0 - r) - (tie_width(r) + CORRELATION_ERROR)
    }
}
