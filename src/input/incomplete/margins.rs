//! The weight and the mean of each vertex's own values, and the checks on them.

use std::ops::Range;

use super::table::Table;
use crate::input::kind::Kind;
use crate::input::samples::{CHUNK, power_of_two_below};
use crate::linalg::simd::{max_by, sum_by, vectorized};
use crate::support::error::{At, Result, ensure, error};

/// Values whose largest is in here have sums of squares far from underflow and overflow.
const SAFE_MAGNITUDES: Range<f64> = 1e-100..1e100;

/// A value x is taken as `(x * scale - origin) - offset`. The mean's two parts keep the digits that a
/// large one would cost, and leave a constant vertex at exactly 0.
#[derive(Clone, Copy)]
pub(super) struct Centring {
    pub scale: f64,
    pub origin: f64,
    pub offset: f64,
}

impl Centring {
    #[inline(always)]
    pub fn apply(self, x: f64) -> f64 {
        (x * self.scale - self.origin) - self.offset
    }
}

pub(super) struct Margin {
    /// About the vertex's mean. The scale is a power of two.
    pub centring: Centring,
    /// Of the samples in which it is seen, in the table's unit.
    pub weight: f64,
    /// Whether it is seen in every sample that has a weight.
    pub is_complete: bool,
    /// Its largest magnitude, whatever the weights.
    largest: f64,
}

/// Fails at an infinity, or at a vertex with too few values for the kind.
pub(super) fn of(table: &Table<'_>, kind: Kind) -> Result<Vec<Margin>> {
    let n = table.vertex_count();
    let margins = measure(table, &vec![1.0; n]);
    for (v, margin) in margins.iter().enumerate() {
        if margin.largest.is_infinite() {
            check_finite(table, v)?;
        }
        check_enough(table, v, margin, kind)?;
    }
    if margins
        .iter()
        .all(|margin| margin.largest == 0.0 || SAFE_MAGNITUDES.contains(&margin.largest))
    {
        return Ok(margins);
    }
    let scale = |v: usize| {
        let magnitudes = seen_samples(table, v).map(|t| table.value(v, t).abs());
        1.0 / power_of_two_below(magnitudes.fold(f64::MIN_POSITIVE, f64::max))
    };
    Ok(measure(table, &(0..n).map(scale).collect::<Vec<_>>()))
}

fn seen_samples(table: &Table<'_>, v: usize) -> impl Iterator<Item = usize> {
    (0..table.sample_count()).filter(move |&t| table.is_seen(v, t))
}

/// One pass over the table, with each vertex's values times its scale.
fn measure(table: &Table<'_>, scales: &[f64]) -> Vec<Margin> {
    let start = |(v, &scale): (usize, &f64)| {
        // A light sample may lie any distance from the mean, and would take the others' digits.
        let heaviest = table.heaviest_seen(v);
        Margin {
            centring: Centring {
                scale,
                origin: heaviest.map_or(0.0, |t| table.value(v, t) * scale),
                offset: 0.0,
            },
            weight: 0.0,
            is_complete: true,
            largest: 0.0,
        }
    };
    let mut margins: Vec<Margin> = scales.iter().enumerate().map(start).collect();
    let mut deviations = vec![0.0; margins.len()];
    let mut scratch = [0.0; CHUNK];
    let mut weights = Vec::with_capacity(CHUNK);
    for chunk in table.chunks() {
        weights.clear();
        weights.extend(chunk.clone().map(|t| table.weight(t)));
        for (v, margin) in margins.iter_mut().enumerate() {
            let values = table.values(v, &chunk, &mut scratch);
            deviations[v] += vectorized!(margin.take_in(values, &weights));
        }
    }
    for (margin, deviation) in margins.iter_mut().zip(deviations) {
        margin.centring.offset = deviation / margin.weight;
    }
    margins
}

impl Margin {
    /// Counts some values in, and gives the weighted sum of their deviations from the origin.
    #[inline(always)]
    fn take_in(&mut self, values: &[f64], weights: &[f64]) -> f64 {
        let seen_weight = |x: f64, weight: f64| if x.is_nan() { 0.0 } else { weight };
        self.weight += sum_by(values, weights, seen_weight);
        if self.is_complete {
            let lost_weight = |x: f64, weight: f64| weight - seen_weight(x, weight);
            self.is_complete = sum_by(values, weights, lost_weight) == 0.0;
        }
        // A NaN is never the larger.
        self.largest = self.largest.max(max_by(values, values, |x, _| x.abs()));
        let centring = self.centring;
        sum_by(values, weights, |x, weight| {
            if seen_weight(x, weight) > 0.0 {
                weight * centring.apply(x)
            } else {
                0.0
            }
        })
    }
}

fn check_finite(table: &Table<'_>, v: usize) -> Result<()> {
    match (0..table.sample_count()).find(|&t| table.value(v, t).is_infinite()) {
        Some(t) => Err(error!(
            Data,
            "sample {} of vertex {} is {}; give a finite value, or NaN for a missing one",
            At(t),
            At(v),
            table.value(v, t)
        )),
        None => Ok(()),
    }
}

fn check_enough(table: &Table<'_>, v: usize, margin: &Margin, kind: Kind) -> Result<()> {
    ensure!(
        margin.weight > 0.0,
        Data,
        "vertex {} has no value in any sample that has a weight; leave the vertex out",
        At(v)
    );
    ensure!(
        !kind.is_centred() || table.are_several(seen_samples(table, v)),
        Data,
        "vertex {} has one value, and a centred similarity needs 2; leave the vertex out, or use the \
         second moment",
        At(v)
    );
    let repeats = margin.weight * table.weight_unit;
    ensure!(
        kind != Kind::Covariance || repeats >= 2.0,
        Data,
        "the values of vertex {} have a weight of {repeats:?} in all, and a covariance needs 2; weights \
         count as repeats, so scale them up",
        At(v)
    );
    Ok(())
}
