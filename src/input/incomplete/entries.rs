//! The lower triangle of each kind of similarity, by columns.

use super::evidence::LeastOverlap;
use super::margins::{Centring, Margin};
use super::overlap::Overlap;
use super::shared_sums::SharedSums;
use super::table::Table;
use crate::input::kind::Kind;
use crate::input::moments::{CANCELLED_SHARE, ROUNDING_SHARE, check_range};
use crate::input::samples::power_of_two_below;
use crate::support::error::Result;

/// Values whose squares are below this share of all their vertex's equal its mean, but for the
/// rounding of that mean.
const AT_THE_MEAN: f64 = 1e-26;
/// A cosine from here up is 1 but for the rounding of its sums.
const PERFECT_COSINE: f64 = 1.0 - 1e-9;
/// A larger weight, in the table's unit, is that of several samples.
const ONE_WEIGHT: f64 = 2.001;

/// Every kind but the Gaussian: a pair's cosine times the spreads of its two vertices.
pub(super) fn scaled_cosines(
    table: &Table<'_>,
    margins: &[Margin],
    kind: Kind,
    least: &LeastOverlap,
) -> Result<Vec<f64>> {
    let n = margins.len();
    let centring = |margin: &Margin| match kind.is_raw() {
        true => Centring {
            origin: 0.0,
            offset: 0.0,
            ..margin.centring
        },
        false => margin.centring,
    };
    let centrings: Vec<Centring> = margins.iter().map(centring).collect();
    let sums = SharedSums::of(table, &centrings, least.may_bind)?;
    let squares = |i: usize, j: usize| sums.squares[j * n + i];
    let noise_share = if kind.is_raw() { 0.0 } else { AT_THE_MEAN };
    let noise: Vec<f64> = (0..n).map(|v| noise_share * squares(v, v)).collect();
    let spreads: Vec<f64> = (0..n)
        .map(|v| spread(table, &margins[v], squares(v, v), kind))
        .collect();

    let mut overlap = Overlap::new(table);
    let mut entries = sums.products;
    for (j, column) in entries.chunks_exact_mut(n).enumerate() {
        column[j] = spreads[j] * spreads[j];
        check_range(j, column[j])?;
        for (i, entry) in column.iter_mut().enumerate().skip(j + 1) {
            let both_vary = squares(i, j) > noise[i] && squares(j, i) > noise[j];
            let cosine = *entry / (squares(i, j).sqrt() * squares(j, i).sqrt());
            let is_measured =
                both_vary && least.is_met(i, j, &sums.weights) && cosine.abs() >= ROUNDING_SHARE;
            // Any one point has a cosine of 1 or -1, however often it is repeated.
            let is_made_by_gaps = is_measured
                && cosine.abs() >= PERFECT_COSINE
                && has_gaps(margins, i, j)
                && is_one_point(table, i, j, overlap.of(i, j)?);
            *entry = if is_measured && !is_made_by_gaps {
                cosine.clamp(-1.0, 1.0) * spreads[i] * spreads[j]
            } else {
                0.0
            };
        }
    }
    Ok(entries)
}

/// The root of a vertex's diagonal entry, from its own weighted sum of squares.
fn spread(table: &Table<'_>, margin: &Margin, squares: f64, kind: Kind) -> f64 {
    if kind.is_normalized() {
        return f64::from(squares > 0.0);
    }
    let degrees_of_freedom = match kind {
        Kind::Covariance => margin.weight - 1.0 / table.weight_unit,
        _ => margin.weight,
    };
    (squares / degrees_of_freedom).sqrt() / margin.centring.scale
}

fn has_gaps(margins: &[Margin], i: usize, j: usize) -> bool {
    !(margins[i].is_complete && margins[j].is_complete)
}

/// Whether the two vertices have the same two values in all these samples.
fn is_one_point(
    table: &Table<'_>,
    i: usize,
    j: usize,
    samples: impl Iterator<Item = usize>,
) -> bool {
    let mut points = samples.map(|t| (table.value(i, t), table.value(j, t)));
    let first = points.next();
    points.all(|point| Some(point) == first)
}

/// The kernel of each pair's mean squared difference times the weight of all samples.
pub(super) fn gaussian(
    table: &Table<'_>,
    margins: &[Margin],
    sigma: f64,
    least: &LeastOverlap,
) -> Result<Vec<f64>> {
    let n = margins.len();
    // Differences need one centre for all. A power of two near sigma keeps those that matter in range.
    let unit = power_of_two_below(sigma.max(f64::MIN_POSITIVE));
    let mean =
        |Margin { centring, .. }: &Margin| (centring.origin + centring.offset) / centring.scale;
    let centre: f64 = margins.iter().map(|margin| mean(margin) / n as f64).sum();
    let centring = Centring {
        scale: 1.0 / unit,
        origin: centre / unit,
        offset: 0.0,
    };
    let sums = SharedSums::of(table, &vec![centring; n], true)?;
    let total_weight = table.total_weight();
    let to_widths = (unit / sigma).powi(2);

    let mut overlap = Overlap::new(table);
    let mut entries = sums.products;
    for (j, column) in entries.chunks_exact_mut(n).enumerate() {
        column[j] = 1.0;
        for (i, entry) in column.iter_mut().enumerate().skip(j + 1) {
            let shared_weight = sums.weights[j * n + i];
            let is_one_sample = shared_weight < ONE_WEIGHT
                && has_gaps(margins, i, j)
                && !table.are_several(overlap.of(i, j)?);
            if is_one_sample || !least.is_met(i, j, &sums.weights) {
                *entry = 0.0;
                continue;
            }
            let both_squares = sums.squares[j * n + i] + sums.squares[i * n + j];
            let from_sums = both_squares - 2.0 * *entry;
            let distance = if from_sums.is_finite() && from_sums >= CANCELLED_SHARE * both_squares {
                from_sums * to_widths
            } else {
                let difference = |t: usize| (table.value(i, t) - table.value(j, t)) / sigma;
                let term = |t: usize| table.weight(t) * difference(t).powi(2);
                overlap.of(i, j)?.map(term).sum()
            };
            *entry = (-distance / shared_weight * total_weight * table.weight_unit).exp();
        }
    }
    Ok(entries)
}
