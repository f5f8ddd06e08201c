//! Pairs in descending order of score, sorted only as far as they are read.

use std::ops::Range;

use super::pair::{Pair, Scored};

/// The last bits of a score, which do not count towards its rank. A change of units rounds
/// correlations differently, by a few units in the last place, and must not break ties differently.
const IGNORED_BITS: u32 = 6;
/// Here every bit counts. A correlation matters by its distance from 1, of which the ignored bits
/// would be more than the optimality gap forgives.
const EXACT_SCORES: Range<f64> = 1.0 - 1.0 / (1 << 20) as f64..1.0;
/// Smaller batches would not repay their pass over the list.
const MIN_BATCH: usize = 16;
/// Bounds the time that one batch takes to sort.
const MAX_BATCH: usize = 1 << 20;

/// An integer that orders scores, and is equal for those that round to the same leading bits.
#[inline(always)]
pub(crate) fn rank_key(score: f64) -> i64 {
    let half = 1 << (IGNORED_BITS - 1);
    let bits = score.abs().to_bits();
    let rounded = (bits + half) >> IGNORED_BITS << IGNORED_BITS;
    let magnitude = if counts_every_bit(score) {
        bits
    } else {
        rounded
    } as i64;
    if score < 0.0 { -magnitude } else { magnitude }
}

/// How far above a positive score another can be that ranks no higher.
pub(crate) fn tie_width(score: f64) -> f64 {
    if counts_every_bit(score) {
        0.0
    } else {
        (score.next_up() - score) * f64::from(1 << IGNORED_BITS)
    }
}

#[inline(always)]
fn counts_every_bit(score: f64) -> bool {
    // `&` takes no branch, so loops over rows stay vectorised.
    (score > EXACT_SCORES.start) & (score < EXACT_SCORES.end)
}

/// A pair's place in the ranking: the least comes first. Ties go to the earlier pair in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    negated_key: i64,
    index: u32,
}

/// Hands out the pairs of a list in batches, best first.
pub(crate) struct Ranking<'a, T> {
    pairs: &'a [Pair<T>],
    batch: Vec<Rank>,
    /// Every pair up to this one has been handed out.
    last: Rank,
    batch_size: usize,
    is_exhausted: bool,
}

impl<'a, T: Scored> Ranking<'a, T> {
    /// Each batch is twice the size of the one before.
    pub fn new(pairs: &'a [Pair<T>], first_batch_size: usize) -> Self {
        Self {
            pairs,
            batch: Vec::new(),
            last: Rank {
                negated_key: i64::MIN,
                index: 0,
            },
            batch_size: first_batch_size.clamp(MIN_BATCH, MAX_BATCH),
            is_exhausted: false,
        }
    }

    /// The next best pairs among those still wanted, or `None` at the end. A pair that is once
    /// unwanted must stay so.
    pub fn next_batch(
        &mut self,
        mut is_wanted: impl FnMut(&Pair<T>) -> bool,
    ) -> Option<Vec<Pair<T>>> {
        if self.is_exhausted {
            return None;
        }
        let size = self.batch_size;
        self.batch.clear();

        // One pass, which keeps the best `size` so far and skips whatever is worse than all of them.
        let mut cutoff = i64::MAX;
        for (k, pair) in self.pairs.iter().enumerate() {
            let rank = Rank {
                negated_key: -rank_key(pair.score()),
                index: k as u32,
            };
            if rank.negated_key < cutoff && rank > self.last && is_wanted(pair) {
                self.batch.push(rank);
                if self.batch.len() == 2 * size {
                    let (_, worst_kept, _) = self.batch.select_nth_unstable(size - 1);
                    cutoff = worst_kept.negated_key;
                    self.batch.truncate(size);
                }
            }
        }

        // If nothing had to be dropped, the batch holds all that is left.
        self.is_exhausted = cutoff == i64::MAX;
        self.batch.sort_unstable();
        if !self.is_exhausted {
            self.batch.truncate(size);
        }
        self.last = *self.batch.last()?;
        self.batch_size = (2 * size).min(MAX_BATCH);
        Some(
            self.batch
                .iter()
                .map(|rank| self.pairs[rank.index as usize])
                .collect(),
        )
    }
}
