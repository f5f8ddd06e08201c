//! An adaptive entropy code: a symbol takes as many bits as its frequency in its context says.

use std::ops::AddAssign;

/// Symbols are below this.
pub(super) const ALPHABET: usize = 16;
/// Contexts are below this.
pub(super) const CONTEXTS: usize = 64;
/// Before any symbol is seen, each is half as likely as the one before. That guess counts as this many
/// symbols in each context, so a handful of blocks cannot make its own symbols free.
const GUESS_WEIGHT: f64 = 4.0;

/// How often each symbol came in each context.
#[derive(Clone)]
pub(super) struct Counts(Vec<[u64; ALPHABET]>);

impl Default for Counts {
    fn default() -> Self {
        Self(vec![[0; ALPHABET]; CONTEXTS])
    }
}

impl Counts {
    pub fn add(&mut self, context: usize, symbol: usize) {
        self.0[context][symbol] += 1;
    }

    /// The bits of all these symbols in the code that is fitted to them.
    pub fn bits(&self) -> f64 {
        let code = Code::fitted_to(self);
        let lengths = code.0.as_flattened();
        let counts = self.0.as_flattened();
        counts
            .iter()
            .zip(lengths)
            .map(|(&count, length)| count as f64 * length)
            .sum()
    }
}

impl AddAssign<&Self> for Counts {
    fn add_assign(&mut self, other: &Self) {
        for (count, more) in self
            .0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
        {
            *count += more;
        }
    }
}

/// The bits of each symbol in each context.
pub(super) struct Code(Vec<[f64; ALPHABET]>);

impl Code {
    pub fn fitted_to(counts: &Counts) -> Self {
        let lengths_in = |counts: &[u64; ALPHABET]| {
            let total = counts.iter().sum::<u64>() as f64 + GUESS_WEIGHT;
            std::array::from_fn(|symbol| {
                let guess = GUESS_WEIGHT * 0.5f64.powi(symbol as i32 + 1);
                (total / (counts[symbol] as f64 + guess)).log2()
            })
        };
        Self(counts.0.iter().map(lengths_in).collect())
    }

    pub fn length(&self, context: usize, symbol: usize) -> f64 {
        self.0[context][symbol]
    }
}
