//! Lists of scored pairs.

use crate::graph::{Pair, Score, Scored};
use crate::linalg::simd::{max_by, sum_by};
use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "choosing the topology";

/// A total must beat another by this factor to count as better. Less is rounding, which would let
/// the units break ties.
pub(super) const CLEARLY_MORE: f64 = 1.0 + 1e-12;

/// What a graph gains from holding the pair.
#[inline]
pub(super) fn worth(pair: &Pair<impl Scored>) -> f64 {
    pair.score().max(0.0)
}

/// The score that a graph with these edges keeps.
pub(crate) fn total_score(pairs: &[Pair<impl Scored>]) -> f64 {
    sum_by(pairs, pairs, |pair, _| worth(&pair))
}

/// The largest of 0 and the scores.
pub(super) fn highest_score(pairs: &[Pair<impl Scored>]) -> f64 {
    max_by(pairs, pairs, |pair, _| pair.score())
}

/// The pairs that are wanted, in their order.
pub(super) fn filtered<T: Scored>(
    pairs: &[Pair<T>],
    is_wanted: impl Fn(&Pair<T>) -> bool,
) -> Result<Vec<Pair<Score>>> {
    let mut kept = memory::with_capacity(pairs.len(), WHAT)?;
    kept.extend(
        pairs
            .iter()
            .filter(|pair| is_wanted(pair))
            .map(Pair::scored),
    );
    Ok(kept)
}
