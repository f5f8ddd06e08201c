//! From strided samples to their moments, in one pass over them.

use std::ops::Range;

use super::kind::Kind;
use super::moments::Moments;
use super::similarity::Similarity;
use super::strides::{check_len, extent};
use crate::linalg::dense::{Update, multiply_lower, prepare_thread, view, view_mut};
use crate::linalg::simd::{axpy, sum, vectorized};
use crate::support::error::{At, Result, error};
use crate::support::{limits, memory};

/// Samples that are centred and multiplied at a time, while they are in cache.
pub(super) const CHUNK: usize = 512;
/// Samples whose mean serves as the origin. It need only be within the spread of the true mean.
const ORIGIN_SAMPLES: usize = 32;
/// Sums of squares in here have lost no digit to underflow, and are far from overflow.
const SAFE_SQUARES: Range<f64> = 1e-280..1e280;

/// Sample t of vertex v is `x[starts[v] + t * stride]`.
pub(super) struct Samples<'a, T> {
    pub x: &'a [T],
    pub starts: Vec<usize>,
    pub count: usize,
    pub stride: usize,
}

impl<'a> Samples<'a, f64> {
    /// Fails unless `x` holds every sample of every vertex.
    pub fn new(
        n: usize,
        count: usize,
        x: &'a [f64],
        vertex_stride: usize,
        sample_stride: usize,
    ) -> Result<Self> {
        let span = extent::<f64>(&[(n, vertex_stride), (count, sample_stride)])?;
        check_len(x.len(), span)?;
        Ok(Self {
            x,
            starts: (0..n).map(|v| v * vertex_stride).collect(),
            count,
            stride: sample_stride,
        })
    }
}

impl<T: Copy + Into<f64>> Samples<'_, T> {
    /// The samples of one vertex.
    fn of(&self, v: usize) -> impl Iterator<Item = f64> {
        (0..self.count).map(move |t| self.x[self.starts[v] + t * self.stride].into())
    }

    /// The mean of a few samples from all along the data. It is exact for a constant vertex.
    fn origin(&self) -> Vec<f64> {
        let taken = self.count.min(ORIGIN_SAMPLES);
        let spacing = self.count / taken;
        let mean = |&start: &usize| {
            let sample = |k: usize| self.x[start + k * spacing * self.stride].into();
            let deviations: f64 = (1..taken).map(|k| sample(k) - sample(0)).sum();
            sample(0) + deviations / taken as f64
        };
        self.starts.iter().map(mean).collect()
    }

    /// Copies the samples from `first` on, less the origin, one vertex after another. Adds them to
    /// the sums. Their stride must be 1.
    #[inline(always)]
    fn centre_by_vertex(&self, first: usize, origin: &[f64], chunk: &mut [f64], sums: &mut [f64]) {
        let len = chunk.len() / origin.len();
        for (v, row) in chunk.chunks_exact_mut(len).enumerate() {
            let origin = origin[v];
            for (out, &x) in row.iter_mut().zip(&self.x[self.starts[v] + first..]) {
                *out = x.into() - origin;
            }
            sums[v] += sum(row);
        }
    }

    /// The same, one sample after another, for any stride.
    #[inline(always)]
    fn centre_by_sample(&self, first: usize, origin: &[f64], chunk: &mut [f64], sums: &mut [f64]) {
        let is_contiguous = self.starts.iter().enumerate().all(|(v, &start)| start == v);
        for (t, column) in chunk.chunks_exact_mut(origin.len()).enumerate() {
            let sample = &self.x[(first + t) * self.stride..];
            let outputs = column.iter_mut().zip(origin);
            if is_contiguous {
                for ((out, origin), &x) in outputs.zip(sample) {
                    *out = x.into() - origin;
                }
            } else {
                for ((out, origin), &start) in outputs.zip(&self.starts) {
                    *out = sample[start].into() - origin;
                }
            }
            axpy(sums, 1.0, column);
        }
    }

    /// Unless `centred`, the means count as 0. There must be a sample.
    pub fn moments(&self, centred: bool) -> Result<Moments> {
        let n = self.starts.len();
        prepare_thread()?;
        let mut moments = Moments::empty(n)?;
        moments.count = self.count as f64;
        if centred {
            moments.origin = self.origin();
        }
        let mut buffer = memory::filled(n * self.count.min(CHUNK), 0.0, "centring the samples")?;
        let mut sums = vec![0.0; n];
        for first in (0..self.count).step_by(CHUNK) {
            let len = CHUNK.min(self.count - first);
            let chunk = &mut buffer[..n * len];
            // The copy follows the caller's layout, so that it reads memory in order.
            let data = if self.stride == 1 {
                vectorized!(self.centre_by_vertex(first, &moments.origin, chunk, &mut sums));
                view(chunk, len, n, len).transpose()
            } else {
                vectorized!(self.centre_by_sample(first, &moments.origin, chunk, &mut sums));
                view(chunk, n, len, n)
            };
            let scatter = view_mut(&mut moments.scatter, n, n, n);
            multiply_lower(scatter, Update::Add, 1.0, data, data.transpose());
        }
        // A NaN or an infinity shows in its vertex's sum, so only those vertices are searched.
        for v in (0..n).filter(|&v| !sums[v].is_finite()) {
            self.check_finite(v)?;
        }
        if centred {
            moments.offset = sums.iter().map(|sum| sum / moments.count).collect();
            moments.add_outer(-1.0 / moments.count, &sums);
            for v in 0..n {
                if moments.square_sum(v) <= 0.0 && self.of(v).any(|x| x != moments.origin[v]) {
                    moments.mark_as_varying(v);
                }
            }
        }
        Ok(moments)
    }

    fn check_finite(&self, v: usize) -> Result<()> {
        match self.of(v).enumerate().find(|(_, x)| !x.is_finite()) {
            Some((t, x)) if x.is_nan() => Err(error!(
                Data,
                "sample {} of vertex {} is NaN; every sample must be finite here, but \
                 lapfit_similarity_from_incomplete_samples takes NaN as a missing value",
                At(t),
                At(v)
            )),
            Some((t, x)) => Err(error!(
                Data,
                "sample {} of vertex {} is {x}; every sample must be finite",
                At(t),
                At(v)
            )),
            None => Ok(()),
        }
    }

    /// The moments with each vertex scaled to about 1, which keeps the squares in range.
    fn rescaled_moments(&self, centred: bool) -> Result<Moments> {
        let n = self.starts.len();
        let mut x = memory::with_capacity(n.saturating_mul(self.count), "rescaling the samples")?;
        for v in 0..n {
            let largest = self.of(v).map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
            let unit = power_of_two_below(largest);
            x.extend(self.of(v).map(|x| x / unit));
        }
        let starts = (0..n).map(|v| v * self.count).collect();
        Samples {
            x: &x,
            starts,
            count: self.count,
            stride: 1,
        }
        .moments(centred)
    }

    fn squared_distance(&self, i: usize, j: usize, unit: f64) -> f64 {
        self.of(i)
            .zip(self.of(j))
            .map(|(a, b)| ((a - b) / unit).powi(2))
            .sum()
    }
}

/// The largest power of two that does not exceed a positive normal number. Dividing by it is exact.
pub(super) fn power_of_two_below(x: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    f64::from_bits(x.to_bits() >> FRACTION_BITS << FRACTION_BITS)
}

impl Similarity {
    /// The similarity of `n` vertices, where sample t of vertex v is
    /// `x[v * vertex_stride + t * sample_stride]`. Fewer samples than vertices are fine.
    pub fn from_samples(
        n: usize,
        samples: usize,
        x: &[f64],
        vertex_stride: usize,
        sample_stride: usize,
        kind: Kind,
    ) -> Result<Self> {
        limits::check_dense(n)?;
        kind.check(samples as f64)?;
        let data = Samples::new(n, samples, x, vertex_stride, sample_stride)?;
        let mut moments = data.moments(!kind.is_raw())?;
        // Cosines do not depend on the units, so they have a right answer in any.
        if kind.is_normalized() && (0..n).any(|v| !SAFE_SQUARES.contains(&moments.square_sum(v))) {
            drop(moments);
            moments = data.rescaled_moments(!kind.is_raw())?;
        }
        moments.into_similarity(kind, |i, j, unit| Some(data.squared_distance(i, j, unit)))
    }
}
