//! A similarity from samples that arrive in pieces.

use super::Similarity;
use super::moments::{Kind, Moments};
use super::samples::{Samples, check_len, extent};
use crate::support::error::{At, Result, ensure};
use crate::support::limits::MAX_DENSE_VERTICES;
use crate::support::memory;

/// The first element of a state: the bytes of "LAPF" as a number.
const MAGIC: f64 = 0x4C41_5046 as f64;
const VERSION: f64 = 1.0;
const HEADER: usize = 4;
/// Counts are exact in a double up to here.
const MAX_COUNT: f64 = (1u64 << 53) as f64;

/// Where the pixels of equally spaced blocks lie. Pixel (x, y) of block b is element
/// `b * block_stride + x * x_stride + y * y_stride`, and is vertex `x * height + y`.
#[derive(Clone, Copy, Debug)]
pub struct BlockLayout {
    /// Columns in a block.
    pub width: usize,
    /// Rows in a block.
    pub height: usize,
    /// Elements from one column to the next.
    pub x_stride: usize,
    /// Elements from one row to the next.
    pub y_stride: usize,
    /// Elements from one block to the next.
    pub block_stride: usize,
}

impl BlockLayout {
    /// Plain vectors, as blocks of one column.
    pub(crate) fn vectors(n: usize, vertex_stride: usize, sample_stride: usize) -> Self {
        Self {
            width: 1,
            height: n,
            x_stride: 1,
            y_stride: vertex_stride,
            block_stride: sample_stride,
        }
    }

    pub(crate) fn span<T>(&self, n: usize, blocks: usize) -> Result<usize> {
        let Self { width, height, .. } = *self;
        let fits = width.checked_mul(height) == Some(n);
        ensure!(
            fits,
            Argument,
            "the blocks are {width} x {height}, but the accumulator has {n} vertices; make them agree"
        );
        extent::<T>(&[
            (width, self.x_stride),
            (height, self.y_stride),
            (blocks, self.block_stride),
        ])
    }
}

/// Running means and scatter, kept about the means so that a large offset costs no digits.
/// A call that fails changes nothing.
#[derive(Clone, Debug)]
pub struct Accumulator {
    moments: Moments,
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
        let starts = (0..n)
            .map(|v| v / layout.height * layout.x_stride + v % layout.height * layout.y_stride)
            .collect();
        self.absorb(
            &Samples {
                x,
                starts,
                count: blocks,
                stride: layout.block_stride,
            }
            .moments(true)?,
        )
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

    /// The similarity of the samples so far.
    pub fn similarity(&self, kind: Kind) -> Result<Similarity> {
        let Moments {
            count,
            origin,
            offset,
            scatter,
        } = &self.moments;
        let scatter = memory::collect(scatter.iter().copied(), "a dense matrix")?;
        Moments {
            count: *count,
            origin: origin.clone(),
            offset: offset.clone(),
            scatter,
        }
        .into_similarity(kind, |_, _| None)
    }

    /// The length of the exported state.
    pub fn state_len(&self) -> usize {
        state_len(self.vertex_count())
    }

    /// The state as a flat array: 1279348806, the version (1), n, the sample count, n origins, n offsets
    /// (a mean is their sum), and the upper triangle of the centred sums of products, row by row.
    pub fn export(&self) -> Result<Vec<f64>> {
        let (n, moments) = (self.vertex_count(), &self.moments);
        let mut state = memory::with_capacity(self.state_len(), "the accumulator's state")?;
        state.extend(
            [MAGIC, VERSION, n as f64, moments.count]
                .iter()
                .chain(&moments.origin)
                .chain(&moments.offset),
        );
        moments
            .scatter
            .chunks_exact(n)
            .enumerate()
            .for_each(|(j, column)| state.extend(&column[j..]));
        Ok(state)
    }

    /// The accumulator that exported this state.
    pub fn import(state: &[f64]) -> Result<Self> {
        const ADVICE: &str = "pass a whole state as it was exported";
        let len = state.len();
        ensure!(
            len >= HEADER,
            Argument,
            "the state has {len} elements, less than its header; {ADVICE}"
        );
        ensure!(
            state[0] == MAGIC,
            Data,
            "the array is not an accumulator's state, or its byte order was changed; {ADVICE}"
        );
        ensure!(
            state[1] == VERSION,
            Data,
            "the state has version {:?}, but this lapfit reads version {VERSION}; upgrade lapfit",
            state[1]
        );
        let whole = |x: f64, most: f64| (0.0..=most).contains(&x) && x.fract() == 0.0;
        let (n, count) = (state[2], state[3]);
        let sound = n >= 1.0 && whole(n, MAX_DENSE_VERTICES as f64) && whole(count, MAX_COUNT);
        ensure!(
            sound,
            Data,
            "the state claims {n:?} vertices and {count:?} samples; {ADVICE}"
        );
        let n = n as usize;
        ensure!(
            len == state_len(n),
            Argument,
            "the state has {len} elements, but {n} vertices take {}; {ADVICE}",
            state_len(n)
        );
        let mut moments = Moments::empty(n)?;
        moments.count = count;
        moments.origin.copy_from_slice(&state[HEADER..][..n]);
        moments.offset.copy_from_slice(&state[HEADER + n..][..n]);
        let mut rest = &state[HEADER + 2 * n..];
        for (j, column) in moments.scatter.chunks_exact_mut(n).enumerate() {
            column[j..].copy_from_slice(&rest[..n - j]);
            rest = &rest[n - j..];
        }
        for (j, column) in moments.scatter.chunks_exact(n).enumerate() {
            // By Cauchy-Schwarz no sum of products exceeds both sums of squares.
            let bounded = |i: usize| {
                column[i].abs() <= 1.001 * column[j].max(moments.square_sum(i)) + f64::MIN_POSITIVE
            };
            let squares = column[j] >= 0.0
                && (2.0 * column[j]).is_finite()
                && (count > 0.0 || column[j] == 0.0);
            let sound = (moments.origin[j] + moments.offset[j]).is_finite()
                && squares
                && (j..n).all(bounded);
            ensure!(
                sound,
                Data,
                "the state of vertex {} is damaged; {ADVICE}",
                At(j)
            );
        }
        Ok(Self { moments })
    }
}

fn state_len(n: usize) -> usize {
    HEADER + 2 * n + n * (n + 1) / 2
}
