//! The correlation scale, and the data for which it has no optimum.

use crate::graph::{Pair, Score};
use crate::input::{Similarity, Storage};
use crate::model::scale::Scale;
use crate::support::error::{At, Error, Result, ensure, error};

/// A correlation above this counts as 1: a double holds only four digits of its 1 - r.
pub(super) const NEARLY_ONE: f64 = 1.0 - 1e-12;
/// A correlation from here on is no rounded 1, but a sign of a wrong diagonal.
const CLEARLY_ABOVE_ONE: f64 = 1.0 + 1e-9;

/// Each vertex's unit is its standard deviation, sqrt(k_ii).
pub(super) fn scale(similarity: &Similarity, ridge: f64) -> Result<Scale> {
    let n = similarity.vertex_count();
    let mut units = Vec::with_capacity(n);
    for v in 0..n {
        let variance = similarity.entry(v, v) + ridge;
        if variance < 0.0 {
            return Err(negative_variance(v, similarity.entry(v, v)));
        }
        if variance == 0.0 {
            return Err(zero_variance(similarity, ridge));
        }
        ensure!(
            variance.is_normal(),
            Data,
            "vertex {} has variance {variance:?}, whose inverse is no double; rescale it",
            At(v)
        );
        units.push(variance.sqrt());
    }
    let inverse_units: Vec<f64> = units.iter().map(|unit| 1.0 / unit).collect();
    let mut objective_offset: f64 = 0.0;
    let mut offset_error = 0.0;
    for log_variance in units.iter().map(|unit| 2.0 * unit.ln()) {
        objective_offset += log_variance;
        offset_error += f64::EPSILON * (log_variance.abs() + objective_offset.abs());
    }
    Ok(Scale {
        objective_offset,
        offset_error,
        vertex_terms: inverse_units.clone(),
        inverse_units,
        units,
    })
}

fn negative_variance(v: usize, entry: f64) -> Error {
    let v = At(v);
    error!(
        Data,
        "similarity entry ({v}, {v}) is {entry:?}, but the diagonal holds the variance of vertex \
         {v}; correct it, or set a ridge above {:?}",
        -entry
    )
}

fn zero_variance(similarity: &Similarity, ridge: f64) -> Error {
    let n = similarity.vertex_count();
    let constant: Vec<usize> = (0..n)
        .filter(|&v| similarity.entry(v, v) + ridge == 0.0)
        .collect();
    let has_entries = match &similarity.storage {
        Storage::Dense(matrix) => matrix.values.iter().any(|&s| s != 0.0),
        Storage::Sparse { pairs, .. } => !pairs.is_empty(),
    };
    if constant.len() == n && has_entries && ridge == 0.0 {
        error!(
            Unbounded,
            "the diagonal is zero from vertex {} on, so this looks like a distance or adjacency \
             matrix; pass a similarity with a positive diagonal, such as a covariance or \
             exp(-d^2 / sigma^2), or set a ridge",
            At(0)
        )
    } else if let [only] = constant[..] {
        error!(
            Unbounded,
            "vertex {} has zero variance, so no optimum exists; remove it or set a ridge",
            At(only)
        )
    } else {
        error!(
            Unbounded,
            "vertices {} have zero variance, so no optimum exists; remove them or set a ridge",
            name_some(&constant)
        )
    }
}

/// "3, 5, 8 (and 20 more)".
fn name_some(vertices: &[usize]) -> String {
    const SHOWN: usize = 8;
    let names: Vec<String> = vertices
        .iter()
        .take(SHOWN)
        .map(|&v| At(v).to_string())
        .collect();
    match vertices.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} (and {more} more)", names.join(", ")),
    }
}

/// The error for a pair whose correlation is 1 or more.
pub(super) fn unbounded(pair: &Pair<Score>) -> Error {
    let [i, j] = pair.vertices().map(At);
    let r = pair.score();
    if r < CLEARLY_ABOVE_ONE {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation 1, so their edge weight is unbounded; remove \
             one or set a ridge"
        )
    } else {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation {r:?}, above 1, so their edge weight is \
             unbounded; check the diagonal or set a ridge"
        )
    }
}
