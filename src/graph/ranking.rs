//! Pairs in descending order of value, sorted only as far as they are read.

use super::Pair;

/// Orders values, and makes those tie that differ only in their last six bits. A change of units rounds
/// correlations differently; without this it would break ties differently too.
#[inline(always)]
pub(crate) fn rank_key(value: f64) -> i64 {
    let magnitude = ((value.abs().to_bits() + 32) >> 6) as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

/// Ties go to the pair that is earlier in the list.
pub(crate) struct Ranking<'a> {
    pairs: &'a [Pair],
    batch: Vec<(i64, u32)>,
    /// Every pair up to this one in the order has been handed out.
    last: (i64, u32),
    size: usize,
    exhausted: bool,
}

/// Bounds the time that one batch takes to sort.
const MAX_BATCH: usize = 1 << 20;

impl<'a> Ranking<'a> {
    /// `size` is that of the first batch; later ones double.
    pub fn new(pairs: &'a [Pair], size: usize) -> Self {
        Self {
            pairs,
            batch: Vec::new(),
            last: (i64::MIN, 0),
            size: size.clamp(16, MAX_BATCH),
            exhausted: false,
        }
    }

    /// The next best pairs among those still `wanted`, or `None` at the end. A pair that is once
    /// unwanted must stay so.
    pub fn next_batch(&mut self, mut wanted: impl FnMut(&Pair) -> bool) -> Option<Vec<Pair>> {
        if self.exhausted {
            return None;
        }
        let (pairs, size) = (self.pairs, self.size);
        self.batch.clear();
        // One pass, which keeps the best `size` so far and skips whatever is worse than all of them.
        let mut cutoff = i64::MAX;
        for (k, pair) in pairs.iter().enumerate() {
            let entry = (-rank_key(pair.value), k as u32);
            if entry.0 < cutoff && entry > self.last && wanted(pair) {
                self.batch.push(entry);
                if self.batch.len() == 2 * size {
                    cutoff = self.batch.select_nth_unstable(size - 1).1.0;
                    self.batch.truncate(size);
                }
            }
        }
        self.exhausted = cutoff == i64::MAX;
        self.batch.retain(|entry| entry.0 <= cutoff);
        self.batch.sort_unstable();
        if !self.exhausted {
            self.batch.truncate(size);
        }
        self.last = *self.batch.last()?;
        self.size = (2 * size).min(MAX_BATCH);
        Some(
            self.batch
                .iter()
                .map(|entry| pairs[entry.1 as usize])
                .collect(),
        )
    }
}
