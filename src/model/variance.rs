//! The variance of a vertex, in the classes that need it to be positive.

use crate::input::{Similarity, Storage};
use crate::support::error::{At, Error, Result, ensure, error};

/// k_vv, or the reason why no optimum exists.
pub(super) fn positive(similarity: &Similarity, v: usize, ridge: f64) -> Result<f64> {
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
    Ok(variance)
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

/// The remedy for a problem that has no optimum with this ridge.
pub(super) fn more_ridge(ridge: f64) -> String {
    if ridge > 0.0 {
        format!("raise the ridge above {ridge:?}")
    } else {
        "set a ridge".into()
    }
}

fn zero_variance(similarity: &Similarity, ridge: f64) -> Error {
    let more_ridge = more_ridge(ridge);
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
            "vertex {} has zero variance, so no optimum exists; remove it or {more_ridge}",
            At(only)
        )
    } else {
        error!(
            Unbounded,
            "vertices {} have zero variance, so no optimum exists; remove them or {more_ridge}",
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
