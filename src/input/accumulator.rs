//! A similarity from samples that arrive in pieces.

use super::kind::Kind;
use super::moments::Moments;
use super::samples::Samples;
use super::similarity::Similarity;
use super::strides::{BlockLayout, check_len};
use crate::support::error::{Result, ensure};

/// Counts are exact in a double up to here.
pub(super) const MAX_COUNT: f64 = (1u64 << 53) as f64;

/// Running means and scatter, kept about the means so that a large offset costs no digits.
/// A call that fails changes nothing.
#[derive(Clone, Debug)]
pub struct Accumulator {
    pub(super) moments: Moments,
}

impl Accumulator {
    /// An empty accumulator for `n` vertices.
    pub fn new(n: usize) -> Result<Self> {
        Ok(Self {
            moments: Moments::empty(n)?,
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.moments.n()
    }

    /// The number of samples taken in.
    pub fn sample_count(&self) -> u64 {
        self.moments.count as u64
    }

    /// Takes in samples laid out as for [`Similarity::from_samples`].
    pub fn add<T: Copy + Into<f64>>(
        &mut self,
        samples: usize,
        x: &[T],
        vertex_stride: usize,
        sample_stride: usize,
    ) -> Result<()> {
        self.add_blocks(
            samples,
            x,
            BlockLayout::vectors(self.vertex_count(), vertex_stride, sample_stride),
        )
    }

    /// Takes in blocks of an image where they lie.
    pub fn add_blocks<T: Copy + Into<f64>>(
        &mut self,
        blocks: usize,
        x: &[T],
        layout: BlockLayout,
    ) -> Result<()> {
        let n = self.vertex_count();
        check_len(x.len(), layout.span::<T>(n, blocks)?)?;
        if blocks == 0 {
            return Ok(());
        }
        let samples = Samples {
            x,
            starts: layout.offsets(),
            count: blocks,
            stride: layout.block_stride,
        };
        self.absorb(&samples.moments(true)?)
    }

    /// Takes in all the samples of another accumulator.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let (n, m) = (self.vertex_count(), other.vertex_count());
        ensure!(
            n == m,
            Argument,
            "the accumulators have {n} and {m} vertices; only equal sizes merge"
        );
        self.absorb(&other.moments)
    }

    fn absorb(&mut self, moments: &Moments) -> Result<()> {
        ensure!(
            self.moments.count <= MAX_COUNT - moments.count,
            Limit,
            "an accumulator holds at most 2^53 samples; start another"
        );
        self.moments.merge(moments)
    }

    /// The similarity of the samples so far. It fails with `Data` where the sums lack the digits that
    /// the kind needs, which [`Similarity::from_samples`] never does.
    pub fn similarity(&self, kind: Kind) -> Result<Similarity> {
        self.moments
            .try_clone()?
            .into_similarity(kind, |_, _, _| None)
    }
}
