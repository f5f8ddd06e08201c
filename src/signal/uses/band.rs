//! An interval that holds all of a graph's frequencies, and little else, from products alone.
//!
//! The tighter it is, the fewer terms a polynomial needs. And a response that is tame on the frequencies may be huge just
//! outside them, as a power of the frequency is at 0.

use rand::{RngExt, SeedableRng};

use super::chebyshev::Band;
use super::products::Products;
use crate::linalg::eigen;
use crate::linalg::simd::{axpy, dot, max_by, sum_by};
use crate::output::WeightedGraph;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

const WHAT: &str = "the filter";
/// After this many steps of Lanczos from a random start, an end of the spectrum lies more than this share of the highest
/// frequency beyond its estimate with a probability under 1e-10 sqrt(n), by the bound of Kuczynski and Wozniakowski.
const LANCZOS_STEPS: usize = 56;
const MARGIN: f64 = 0.05;
/// A Lanczos vector that comes out shorter than this, on a matrix of norm 1, is rounding.
const EXHAUSTED: f64 = 1e-12;
/// Conjugate gradients end once no entry of the residual is above the margin, or after this many steps. Those serve up to a
/// condition of some thousands, beyond which the lowest frequency is as good as 0.
const MOST_GRADIENT_STEPS: usize = 256;

pub(super) fn band_of(graph: &WeightedGraph, products: &Products, run: Run<'_>) -> Result<Band> {
    let n = graph.vertex_count();
    let [least_ritz, highest] = extreme_ritz_values(products, n, run)?;
    let (low, lowest) = if graph.floating_components()?.contains(&true) {
        (0.0, 0.0)
    } else {
        let [below, above] = around_lowest(products, n, run)?;
        (
            ((1.0 - MARGIN) * below).max(least_ritz - MARGIN * highest),
            above.min(least_ritz).max(0.0),
        )
    };
    // A graph of zeros has only Gershgorin's bound to give the band a width.
    let high = if highest > 0.0 {
        ((1.0 + MARGIN) * highest).min(1.0)
    } else {
        1.0
    };
    Ok(Band {
        low: low * products.unit,
        width: (high - low) * products.unit,
        inner: [lowest, highest].map(|frequency| frequency * products.unit),
    })
}

/// Lanczos's estimates of the lowest and the highest frequency, which both err inwards.
fn extreme_ritz_values(products: &Products, n: usize, run: Run<'_>) -> Result<[f64; 2]> {
    let mut random = Rng::seed_from_u64(0);
    let mut next = memory::collect((0..n).map(|_| random.random_range(-1.0..1.0)), WHAT)?;
    let mut current = memory::filled(n, 0.0, WHAT)?;
    let mut previous = memory::filled(n, 0.0, WHAT)?;
    let mut quotients = Vec::new();
    let mut lengths = Vec::new();
    for _ in 0..LANCZOS_STEPS {
        run.fail_if_stopped(WHAT)?;
        let length = dot(&next, &next).sqrt();
        if length < EXHAUSTED {
            break;
        }
        std::mem::swap(&mut previous, &mut current);
        for (entry, unscaled) in current.iter_mut().zip(&next) {
            *entry = unscaled / length;
        }
        products.multiply(&current, &mut next);
        axpy(&mut next, -length, &previous);
        let quotient = dot(&next, &current);
        axpy(&mut next, -quotient, &current);
        quotients.push(quotient);
        lengths.push(length);
    }
    let order = quotients.len();
    let entry = |place: usize| match (place / order, place % order) {
        (i, j) if i == j => quotients[i],
        (i, j) if i.abs_diff(j) == 1 => lengths[i.max(j)],
        _ => 0.0,
    };
    let tridiagonal: Vec<f64> = (0..order * order).map(entry).collect();
    let (values, _) = eigen::decompose(&tridiagonal, order)?;
    Ok([values[0], values[order - 1]])
}

/// Bounds below and above the lowest frequency, from the steps of conjugate gradients towards L u = 1.
///
/// As L has no positive entry off its diagonal, no frequency is below the least (L u)_i / u_i of a positive u.
fn around_lowest(products: &Products, n: usize, run: Run<'_>) -> Result<[f64; 2]> {
    let mut u = memory::filled(n, 0.0, WHAT)?;
    let mut residual = memory::filled(n, 1.0, WHAT)?;
    let mut direction = memory::filled(n, 1.0, WHAT)?;
    let mut image = memory::filled(n, 0.0, WHAT)?;
    let mut squared_residual = n as f64;
    let [mut below, mut above] = [0.0, f64::INFINITY];
    for _ in 0..MOST_GRADIENT_STEPS {
        run.fail_if_stopped(WHAT)?;
        products.multiply(&direction, &mut image);
        let curvature = dot(&direction, &image);
        above = above.min(curvature / dot(&direction, &direction));
        if curvature <= 0.0 {
            break;
        }
        let length = squared_residual / curvature;
        axpy(&mut u, length, &direction);
        axpy(&mut residual, -length, &image);

        let ratio = |(u, residual): (&f64, &f64)| if *u > 0.0 { (1.0 - residual) / u } else { 0.0 };
        below = u
            .iter()
            .zip(&residual)
            .map(ratio)
            .fold(f64::INFINITY, f64::min)
            .max(below);
        above = above.min(sum_by(&u, &residual, |u, residual| u * (1.0 - residual)) / dot(&u, &u));
        if max_by(&residual, &residual, |entry, _| entry.abs()) <= MARGIN {
            break;
        }
        let earlier = std::mem::replace(&mut squared_residual, dot(&residual, &residual));
        for (entry, residual) in direction.iter_mut().zip(&residual) {
            *entry = residual + squared_residual / earlier * *entry;
        }
    }
    Ok([below, above])
}
