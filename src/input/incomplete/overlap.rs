//! The samples that two vertices share, from a bit for each value.

use super::table::Table;
use crate::support::error::Result;
use crate::support::memory;

const WORD: usize = u64::BITS as usize;

/// Most tables never need the bits, so they are made on first use.
pub(super) struct Overlap<'a> {
    table: &'a Table<'a>,
    /// A row of words for each vertex.
    seen: Vec<u64>,
}

impl<'a> Overlap<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self {
            table,
            seen: Vec::new(),
        }
    }

    /// The samples in which both are seen, ascending.
    pub fn of(&mut self, i: usize, j: usize) -> Result<impl Iterator<Item = usize>> {
        let words = self.table.sample_count().div_ceil(WORD);
        if self.seen.is_empty() {
            self.mark_seen(words)?;
        }
        let row = |v: usize| &self.seen[v * words..][..words];
        let shared = row(i).iter().zip(row(j)).map(|(a, b)| a & b);
        Ok(shared
            .enumerate()
            .flat_map(|(k, word)| set_bits(word).map(move |bit| k * WORD + bit)))
    }

    fn mark_seen(&mut self, words: usize) -> Result<()> {
        let table = self.table;
        self.seen = memory::filled(table.vertex_count() * words, 0, "the gaps in the samples")?;
        for chunk in table.chunks() {
            for (v, row) in self.seen.chunks_exact_mut(words).enumerate() {
                for t in chunk.clone() {
                    row[t / WORD] |= u64::from(table.is_seen(v, t)) << (t % WORD);
                }
            }
        }
        Ok(())
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}
