//! From strided samples to their moments, in one pass over them.

use super::Similarity;
use super::moments::{Kind, Moments};
use crate::linalg::dense::{Update, multiply_lower, prepare_thread, view, view_mut};
use crate::linalg::simd::{axpy, sum_by, vectorized};
use crate::support::error::{At, Result, ensure, error};
use crate::support::limits;
use crate::support::memory;

/// Samples that are centred and multiplied at a time, while they are in cache.
const CHUNK: usize = 512;
/// Samples whose mean serves as the origin.
const PROBES: usize = 32;

/// The number of elements spanned by an array with these counts and strides.
pub(crate) fn extent<T>(dimensions: &[(usize, usize)]) -> Result<usize> {
    if dimensions.iter().any(|&(count, _)| count == 0) {
        return Ok(0);
    }
    let mut last: u128 = 0;
    for &(count, stride) in dimensions {
        ensure!(
            stride > 0 || count == 1,
            Argument,
            "a stride is 0, so {count} items would be one; pass their distance in elements"
        );
        last = last.saturating_add((count as u128 - 1) * stride as u128);
    }
    ensure!(
        last < (isize::MAX as usize / size_of::<T>()) as u128,
        Argument,
        "the counts and strides {dimensions:?} overflow the address space; strides count elements and cannot be negative"
    );
    Ok(last as usize + 1)
}

pub(super) fn check_len(len: usize, needed: usize) -> Result<()> {
    ensure!(
        len >= needed,
        Argument,
        "the data hold {len} elements, but their sizes and strides need {needed}"
    );
    Ok(())
}

/// Sample t of vertex v is `x[starts[v] + t * stride]`.
pub(super) struct Samples<'a, T> {
    pub x: &'a [T],
    pub starts: Vec<usize>,
    pub count: usize,
    pub stride: usize,
}

impl<T: Copy + Into<f64>> Samples<'_, T> {
    fn of(&self, v: usize) -> impl Iterator<Item = f64> {
        (0..self.count).map(move |t| self.x[self.starts[v] + t * self.stride].into())
    }

    /// The mean of a few samples from all along the data. It is exact for a constant vertex.
    fn origin(&self) -> Vec<f64> {
        let probes = self.count.min(PROBES);
        let mean = |&start: &usize| {
            let at = |k: usize| self.x[start + k * (self.count / probes) * self.stride].into();
            at(0) + (1..probes).map(|k| at(k) - at(0)).sum::<f64>() / probes as f64
        };
        self.starts.iter().map(mean).collect()
    }

    /// Copies the samples from `first` on, less the origin, and adds them to the sums. `chunk` is laid out
    /// as the samples are: by vertex if their stride is 1, else by sample.
    #[inline(always)]
    fn centre(&self, first: usize, origin: &[f64], chunk: &mut [f64], sums: &mut [f64]) {
        let n = origin.len();
        if self.stride == 1 {
            for (v, row) in chunk.chunks_exact_mut(chunk.len() / n).enumerate() {
                let origin = origin[v];
                row.iter_mut()
                    .zip(&self.x[self.starts[v] + first..])
                    .for_each(|(out, &x)| *out = x.into() - origin);
                sums[v] += sum_by(row, row, |x, _| x);
            }
            return;
        }
        let contiguous = self.starts.iter().enumerate().all(|(v, &start)| start == v);
        for (t, column) in chunk.chunks_exact_mut(n).enumerate() {
            let (x, out) = (
                &self.x[(first + t) * self.stride..],
                column.iter_mut().zip(origin),
            );
            if contiguous {
                out.zip(x)
                    .for_each(|((out, origin), &x)| *out = x.into() - origin);
            } else {
                out.zip(&self.starts)
                    .for_each(|((out, origin), &start)| *out = x[start].into() - origin);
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
            vectorized!(self.centre(first, &moments.origin, chunk, &mut sums));
            let a = if self.stride == 1 {
                view(chunk, len, n, len).transpose()
            } else {
                view(chunk, n, len, n)
            };
            multiply_lower(
                view_mut(&mut moments.scatter, n, n, n),
                Update::Add,
                1.0,
                a,
                a.transpose(),
            );
        }
        for v in (0..n).filter(|&v| !sums[v].is_finite()) {
            if let Some((t, x)) = self.of(v).enumerate().find(|(_, x)| !x.is_finite()) {
                return Err(error!(
                    Data,
                    "sample {} of vertex {} is {x}; every sample must be finite",
                    At(t),
                    At(v)
                ));
            }
        }
        if centred {
            moments.offset = sums.iter().map(|sum| sum / moments.count).collect();
            moments.add_outer(-1.0 / moments.count, &sums);
        }
        Ok(moments)
    }

    /// The moments with each vertex scaled to about 1, which keeps the squares in range.
    fn rescaled_moments(&self, centred: bool) -> Result<Moments> {
        let n = self.starts.len();
        let mut x = memory::with_capacity(n.saturating_mul(self.count), "rescaling the samples")?;
        for v in 0..n {
            let largest = self
                .of(v)
                .fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
            let power_of_two = f64::from_bits(largest.to_bits() >> 52 << 52);
            x.extend(self.of(v).map(|x| x / power_of_two));
        }
        Samples {
            x: &x,
            starts: (0..n).map(|v| v * self.count).collect(),
            count: self.count,
            stride: 1,
        }
        .moments(centred)
    }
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
        check_len(
            x.len(),
            extent::<f64>(&[(n, vertex_stride), (samples, sample_stride)])?,
        )?;
        let starts = (0..n).map(|v| v * vertex_stride).collect();
        let data = Samples {
            x,
            starts,
            count: samples,
            stride: sample_stride,
        };
        let mut moments = data.moments(!kind.is_raw())?;
        if kind.is_normalized() && (0..n).any(|v| !(1e-280..1e280).contains(&moments.square_sum(v)))
        {
            drop(moments);
            moments = data.rescaled_moments(!kind.is_raw())?;
        }
        moments.into_similarity(kind, |i, j| {
            Some(
                data.of(i)
                    .zip(data.of(j))
                    .map(|(a, b)| (a - b) * (a - b))
                    .sum(),
            )
        })
    }
}
