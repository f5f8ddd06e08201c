//! Several vectors side by side, with each vertex's values in one cache line.

use std::ops::{Deref, DerefMut};

use super::network::WHAT;
use crate::support::error::Result;
use crate::support::memory;

const CACHE_LINE: usize = 64;

/// `W` values for each vertex. A product reads the vertices in no order, and its time is that of the cache lines
/// that it fetches. In a plain `Vec`, every vertex would straddle two.
pub(crate) struct Vectors<const W: usize> {
    values: Vec<f64>,
    /// The first of the values that starts a line.
    first: usize,
}

impl<const W: usize> Vectors<W> {
    pub(super) fn zeros(n: usize) -> Result<Self> {
        let mut values = memory::filled(n * W + CACHE_LINE / size_of::<f64>(), 0.0, WHAT)?;
        let past_line = values.as_ptr().addr() % CACHE_LINE;
        let first = (CACHE_LINE - past_line) / size_of::<f64>();
        values.truncate(first + n * W);
        Ok(Self { values, first })
    }
}

impl<const W: usize> Deref for Vectors<W> {
    type Target = [[f64; W]];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.values[self.first..].as_chunks().0
    }
}

impl<const W: usize> DerefMut for Vectors<W> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.values[self.first..].as_chunks_mut().0
    }
}
