//! The correlation scale, and the data for which it has no optimum.

use crate::graph::{Pair, Score};
use crate::input::Similarity;
use crate::model::scale::Scale;
use crate::model::variance;
use crate::support::error::{At, Error, Result, error};

/// A correlation above this counts as 1: a double holds only four digits of its 1 - r.
pub(super) const NEARLY_ONE: f64 = 1.0 - 1e-12;
/// A correlation from here on is no rounded 1, but a sign of a wrong diagonal.
const CLEARLY_ABOVE_ONE: f64 = 1.0 + 1e-9;

/// Each vertex's unit is its standard deviation, sqrt(k_ii).
pub(super) fn scale(similarity: &Similarity, ridge: f64) -> Result<Scale> {
    let n = similarity.vertex_count();
    let mut units = Vec::with_capacity(n);
    for v in 0..n {
        units.push(variance::positive(similarity, v, ridge)?.sqrt());
    }
    let inverse_units: Vec<f64> = units.iter().map(|unit| 1.0 / unit).collect();
    let mut objective_offset: f64 = 0.0;
    let mut offset_error = 0.0;
    for log_variance in units.iter().map(|unit| 2.0 * unit.ln()) {
        objective_offset += log_variance;
        offset_error += f64::EPSILON * (log_variance.abs() + objective_offset.abs());
    }
    Ok(Scale {
        common_factor: 1.0,
        objective_offset,
        offset_error,
        vertex_terms: inverse_units.clone(),
        inverse_units,
        units,
    })
}

/// The error for a pair whose correlation is 1 or more.
pub(super) fn unbounded(pair: &Pair<Score>, ridge: f64) -> Error {
    let more_ridge = variance::more_ridge(ridge);
    let [i, j] = pair.vertices().map(At);
    let r = pair.score();
    if r < CLEARLY_ABOVE_ONE {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation 1, so their edge weight is unbounded; remove \
             one or {more_ridge}. If the data have gaps, a short overlap can cause this; raise the least \
             overlap"
        )
    } else {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation {r:?}, above 1, so their edge weight is \
             unbounded; check the diagonal or {more_ridge}"
        )
    }
}
