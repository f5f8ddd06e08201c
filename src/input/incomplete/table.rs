//! The caller's values, with a checked weight for each sample.

use std::ops::Range;

use crate::input::samples::{CHUNK, Samples, power_of_two_below};
use crate::support::error::{At, Result, ensure};

/// A vertex is seen in a sample if its value is not NaN and the sample's weight is above 0.
pub(super) struct Table<'a> {
    data: Samples<'a, f64>,
    weights: Option<&'a [f64]>,
    /// Weights are given out in this unit, which puts the largest in [1, 2) and their sums in range.
    pub weight_unit: f64,
    /// The first sample of the largest weight.
    heaviest: usize,
}

impl<'a> Table<'a> {
    pub fn new(data: Samples<'a, f64>, weights: Option<&'a [f64]>) -> Result<Self> {
        let weight_unit = match weights {
            Some(weights) => power_of_two_below(largest_weight(weights, data.count)?),
            None => 1.0,
        };
        let largest = weights
            .iter()
            .copied()
            .flatten()
            .copied()
            .fold(0.0, f64::max);
        let heaviest =
            weights.and_then(|weights| weights.iter().position(|&weight| weight == largest));
        Ok(Self {
            heaviest: heaviest.unwrap_or(0),
            data,
            weights,
            weight_unit,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.data.starts.len()
    }

    pub fn sample_count(&self) -> usize {
        self.data.count
    }

    pub fn value(&self, v: usize, t: usize) -> f64 {
        self.data.x[self.data.starts[v] + t * self.data.stride]
    }

    pub fn weight(&self, t: usize) -> f64 {
        self.weights
            .map_or(1.0, |weights| weights[t] / self.weight_unit)
    }

    pub fn is_seen(&self, v: usize, t: usize) -> bool {
        !self.value(v, t).is_nan() && self.weight(t) > 0.0
    }

    /// The first sample of the largest weight among those in which the vertex is seen.
    pub fn heaviest_seen(&self, v: usize) -> Option<usize> {
        let mut seen = (0..self.sample_count()).filter(|&t| self.is_seen(v, t));
        match self.weights {
            None => seen.next(),
            Some(_) if self.is_seen(v, self.heaviest) => Some(self.heaviest),
            Some(weights) => seen.min_by(|&s, &t| weights[t].total_cmp(&weights[s])),
        }
    }

    /// Of all the samples, in the table's unit.
    pub fn total_weight(&self) -> f64 {
        (0..self.sample_count()).map(|t| self.weight(t)).sum()
    }

    /// Whether these samples are two or more, where one of weight 2 or more is its repeats.
    pub fn are_several(&self, mut samples: impl Iterator<Item = usize>) -> bool {
        samples.next().is_some_and(|first| {
            self.weight(first) * self.weight_unit >= 2.0 || samples.next().is_some()
        })
    }

    /// The samples, in runs short enough to stay in cache.
    pub fn chunks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.sample_count();
        (0..count)
            .step_by(CHUNK)
            .map(move |first| first..count.min(first + CHUNK))
    }

    /// A vertex's values in one chunk. They are gathered in `scratch` unless they lie side by side.
    #[inline(always)]
    pub fn values<'b>(
        &'b self,
        v: usize,
        chunk: &Range<usize>,
        scratch: &'b mut [f64; CHUNK],
    ) -> &'b [f64] {
        let stride = self.data.stride;
        let from_first = &self.data.x[self.data.starts[v] + chunk.start * stride..];
        if stride == 1 {
            return &from_first[..chunk.len()];
        }
        let gathered = &mut scratch[..chunk.len()];
        for (k, value) in gathered.iter_mut().enumerate() {
            *value = from_first[k * stride];
        }
        gathered
    }
}

/// Checks the weights. The largest is raised to a normal number.
fn largest_weight(weights: &[f64], samples: usize) -> Result<f64> {
    ensure!(
        weights.len() == samples,
        Argument,
        "there are {} weights for {samples} samples; give each sample one",
        weights.len()
    );
    for (t, &weight) in weights.iter().enumerate() {
        ensure!(
            weight.is_finite() && weight >= 0.0,
            Data,
            "the weight of sample {} is {weight:?}; use a finite weight of 0 or more",
            At(t)
        );
    }
    Ok(weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max))
}
