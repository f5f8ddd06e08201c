//! The pairs whose signs matter, on the correlation scale.

use crate::graph::{Pair, Scored};
use crate::input::{Options, Similarity};
use crate::support::error::{At, Result, ensure};
use crate::support::memory;

pub(super) const WHAT: &str = "the signs";
/// A similarity need not be definite, so a correlation may exceed 1. Up to this, their sum is finite.
const MAX_MAGNITUDE: f64 = 1e290;

/// A correlation that is not 0. Its score is its magnitude.
#[derive(Clone, Copy)]
pub(super) struct Signed(pub f64);

impl Scored for Signed {
    #[inline(always)]
    fn score(self) -> f64 {
        self.0.abs()
    }
}

/// The sorted pairs that could be edges under some signs, with the correlation that `learn` would then
/// see: the penalties lessen each magnitude, and the ridge adds to each variance.
pub(super) fn correlations(
    similarity: &Similarity,
    most: usize,
    options: &Options,
) -> Result<Vec<Pair<Signed>>> {
    let mut pairs = memory::with_capacity(most, WHAT)?;
    similarity.for_each_triplet(|i, j, entry| {
        let own_penalty = options.penalty_matrix.as_ref();
        let penalty = options.penalty + own_penalty.map_or(0.0, |gamma| gamma.get(i, j));
        if i != j && entry.abs() > penalty {
            pairs.push(Pair::new(i, j, Signed(entry - penalty.copysign(entry))));
        }
    });

    let deviations = deviations(similarity, options.ridge)?;
    for pair in &mut pairs {
        let (i, j) = pair.ends();
        let entry = pair.value.0;
        for (v, other) in [(i, j), (j, i)] {
            ensure!(
                deviations[v] > 0.0,
                Data,
                "vertex {} has zero variance but a similarity to vertex {}, so their correlation is \
                 undefined; correct the diagonal or set a ridge",
                At(v),
                At(other)
            );
        }
        let magnitude = entry.abs() / deviations[i] / deviations[j];
        ensure!(
            magnitude <= MAX_MAGNITUDE,
            Data,
            "vertices {} and {} have a correlation of magnitude {magnitude:?}, too large to add up; \
             check the diagonal or rescale the similarity",
            At(i),
            At(j)
        );
        // A correlation that underflows still has a sign.
        pair.value = Signed(magnitude.max(f64::MIN_POSITIVE).copysign(entry));
    }
    Ok(pairs)
}

/// The standard deviations. A diagonal of zeros is that of a signed adjacency matrix, whose entries
/// count as they are.
fn deviations(similarity: &Similarity, ridge: f64) -> Result<Vec<f64>> {
    let n = similarity.vertex_count();
    let variance = |v: usize| similarity.entry(v, v) + ridge;
    if (0..n).all(|v| variance(v) == 0.0) {
        return memory::filled(n, 1.0, WHAT);
    }
    for v in 0..n {
        ensure!(
            variance(v) >= 0.0,
            Data,
            "similarity entry ({0}, {0}) is {1:?}, but the diagonal holds the variance of vertex {0}; \
             correct it, or set a ridge above {2:?}",
            At(v),
            similarity.entry(v, v),
            -similarity.entry(v, v)
        );
    }
    memory::collect((0..n).map(|v| variance(v).sqrt()), WHAT)
}
