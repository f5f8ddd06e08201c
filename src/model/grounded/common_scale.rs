//! One unit for all the vertices, and the distances on that scale.

use crate::graph::{Pair, Score};
use crate::input::{Options, Similarity, Storage};
use crate::linalg::simd::{max_by, vectorized};
use crate::model::scale::Scale;
use crate::model::variance;
use crate::support::error::{At, Error, Result, ensure, error};

/// A squared distance below this share of its ends' variances is the rounding of a 0.
const LOST_IN_ROUNDING: f64 = 16.0 * f64::EPSILON;
/// So is any below this on the model's scale, which keeps every product of two weights finite.
pub(super) const LEAST_DISTANCE: f64 = 1e-100;

/// The unit is a power of two, so that changing to it is exact, and takes every entry of K below 4.
/// The vertex terms are the variances.
pub(super) fn scale(similarity: &Similarity, options: &Options) -> Result<Scale> {
    let n = similarity.vertex_count();
    let magnitude = |values: &[f64]| vectorized!(max_by(values, values, |value, _| value.abs()));
    let of_similarity = match &similarity.storage {
        Storage::Dense(matrix) => magnitude(&matrix.values),
        Storage::Sparse { diagonal, pairs } => {
            max_by(pairs, pairs, |pair, _| pair.value.0.abs()).max(magnitude(diagonal))
        }
    };
    let of_penalties = options
        .penalty_matrix
        .as_ref()
        .map_or(0.0, |gamma| magnitude(&gamma.values));
    let largest = of_similarity + options.ridge + options.penalty + of_penalties;
    ensure!(
        largest == 0.0 || (1e-300..1e300).contains(&largest),
        Data,
        "the similarity, the ridge and the penalty reach {largest:?}, too near the end of a double's range; rescale them"
    );
    let unit = if largest == 0.0 {
        1.0
    } else {
        2f64.powi((0.5 * largest.log2()).floor() as i32)
    };
    let common_factor = 1.0 / (unit * unit);
    let objective_offset = -common_factor.ln() * n as f64;
    Ok(Scale {
        units: vec![unit; n],
        inverse_units: vec![1.0 / unit; n],
        vertex_terms: (0..n)
            .map(|v| (similarity.entry(v, v) + options.ridge) * common_factor)
            .collect(),
        common_factor,
        objective_offset,
        offset_error: 4.0 * f64::EPSILON * objective_offset.abs(),
    })
}

/// d_ij / 2, or 0 if the two vertices are one.
#[inline(always)]
pub(super) fn spread(k_ij: f64, k_ii: f64, k_jj: f64) -> f64 {
    // The differences come first, as they are exact where the ends are close.
    let distance = (k_ii - k_ij) + (k_jj - k_ij);
    let is_apart = distance > LOST_IN_ROUNDING * (k_ii.abs() + k_jj.abs()) + LEAST_DISTANCE;
    if is_apart { 0.5 * distance } else { 0.0 }
}

/// The error for a pair at no distance.
pub(super) fn unbounded(pair: &Pair<Score>, ridge: f64) -> Error {
    let more_ridge = variance::more_ridge(ridge);
    let [i, j] = pair.vertices().map(At);
    error!(
        Unbounded,
        "vertices {i} and {j} are at distance 0, as k_ii + k_jj - 2 k_ij is not positive or is lost \
         beside the other entries, so their edge weight is unbounded; remove one or {more_ridge}"
    )
}
