//! A polynomial that follows a response over a band of frequencies.
//!
//! The response is sampled at Chebyshev's points, far more of them than the polynomial has terms, so that a narrow
//! feature is not missed. One cosine transform gives the coefficients, and the terms are cut off where the rest add up
//! to little.

use std::f64::consts::FRAC_PI_2;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::response::{Response, first_not_finite, sample};
use crate::support::error::{Error, Result, error};
use crate::support::memory;

const WHAT: &str = "the response";
/// The intervals between samples, in each try. The first takes a fraction of a millisecond, and sees a feature as narrow
/// as 1 / 2,500 of the band. With the last, a signal takes up to 65,536 products.
const INTERVALS: [usize; 3] = [1 << 12, 1 << 15, 1 << 17];
/// The terms that are cut off may add up to this share of the tolerance. The rest is for what lies between the samples.
const TAIL_SHARE: f64 = 0.25;
/// Features gather at the low end, so the polynomial is also tried at distances from it that fall by steps of this
/// ratio, down to the rounding of the band's width.
const PROBE_RATIO: f64 = 0.8;

/// The rounding of a polynomial's coefficients adds up to a tenth of this share of its largest value.
pub(super) const LEAST_TOLERANCE: f64 = 1e-12;

/// An interval that holds every frequency of a graph.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub low: f64,
    pub width: f64,
    /// Two frequencies within it that are no further out than the graph's lowest and highest.
    pub inner: [f64; 2],
}

pub(super) enum Fit {
    /// The coefficients of T_0, T_1, ..., where the band is taken to run from -1 to 1.
    Follows(Vec<f64>),
    /// The best that can be had, but the samples were all alike, so that a narrow feature may lie between them; or
    /// the response is so much larger outside the graph's frequencies that rounding costs it the tolerance.
    InDoubt(Vec<f64>),
    /// The reason why no polynomial does.
    Fails(Error),
}

/// A polynomial within `tolerance` times the response's largest magnitude among the graph's own frequencies.
pub(super) fn fit(response: &mut dyn Response, band: Band, tolerance: f64) -> Result<Fit> {
    let probes: Vec<f64> = std::iter::successors(Some(1.0), |share| Some(share * PROBE_RATIO))
        .take_while(|&share| share > f64::EPSILON)
        .collect();
    for intervals in INTERVALS {
        // Places are shares of the band. As a squared sine, one near the low end keeps its digits.
        let node = |k: usize| (FRAC_PI_2 * k as f64 / intervals as f64).sin().powi(2);
        let places = (0..=intervals).map(node).chain(probes.iter().copied());
        let mut frequencies =
            memory::with_capacity(intervals + 1 + probes.len() + band.inner.len(), WHAT)?;
        frequencies.extend(places.map(|place| band.low + band.width * place));
        frequencies.extend(band.inner);
        let gains = sample(response, &frequencies)?;
        if let Some(reason) = first_not_finite(&frequencies, &gains) {
            return Ok(Fit::Fails(reason));
        }

        let largest_within = |low: f64, high: f64| {
            let within = frequencies
                .iter()
                .zip(&gains)
                .filter(|(frequency, _)| (low..=high).contains(frequency));
            within.map(|(_, gain)| gain.abs()).fold(0.0, f64::max)
        };
        let wanted = tolerance * largest_within(band.inner[0], band.inner[1]);
        let allowed = wanted.max(LEAST_TOLERANCE * largest_within(0.0, f64::INFINITY));
        let (at_nodes, at_probes) = gains.split_at(intervals + 1);
        let mut coefficients = coefficients_of(at_nodes)?;
        cut_off(&mut coefficients, TAIL_SHARE * allowed);
        let is_followed = |(place, gain): (&f64, &f64)| {
            (evaluate(&coefficients, 2.0 * place - 1.0) - gain).abs() <= allowed
        };
        if coefficients.len() > intervals / 2 || !probes.iter().zip(at_probes).all(is_followed) {
            continue;
        }
        let is_constant = coefficients.len() == 1;
        if !is_constant && allowed == wanted {
            return Ok(Fit::Follows(coefficients));
        }
        if !is_constant || INTERVALS.last() == Some(&intervals) {
            return Ok(Fit::InDoubt(coefficients));
        }
    }
    Ok(Fit::Fails(error!(
        Data,
        "the response changes too sharply for a polynomial to follow it to {tolerance:e} up to the frequency {:.3e}, and \
         the graph is too large for its whole Fourier basis; smooth the response, raise the tolerance, or use the \
         lowest frequencies",
        band.low + band.width
    )))
}

/// Of the polynomial through these values at Chebyshev's points, from -1 up to 1.
fn coefficients_of(values: &[f64]) -> Result<Vec<f64>> {
    let intervals = values.len() - 1;
    // From 1 down and back again, the values are one period of an even function of the angle.
    let period = values.iter().rev().chain(&values[1..intervals]);
    let mut spectrum = memory::with_capacity(2 * intervals, WHAT)?;
    spectrum.extend(period.map(|value| Complex64::from(value / intervals as f64)));
    // The transform holds as much again, twice over.
    memory::probe(2 * size_of_val(&spectrum[..]), WHAT)?;
    FftPlanner::new()
        .plan_fft_forward(spectrum.len())
        .process(&mut spectrum);
    let mut coefficients =
        memory::collect(spectrum[..=intervals].iter().map(|term| term.re), WHAT)?;
    coefficients[0] /= 2.0;
    coefficients[intervals] /= 2.0;
    Ok(coefficients)
}

/// Drops the last terms while their magnitudes add up to no more than `allowed`. The first always stays.
fn cut_off(coefficients: &mut Vec<f64>, allowed: f64) {
    let mut dropped = 0.0;
    while let [_, .., last] = coefficients[..]
        && dropped + last.abs() <= allowed
    {
        dropped += last.abs();
        coefficients.pop();
    }
}

/// By Clenshaw's recurrence.
fn evaluate(coefficients: &[f64], t: f64) -> f64 {
    let (mut next, mut after_next) = (0.0, 0.0);
    for coefficient in coefficients[1..].iter().rev() {
        (next, after_next) = (coefficient + 2.0 * t * next - after_next, next);
    }
    coefficients[0] + t * next - after_next
}
