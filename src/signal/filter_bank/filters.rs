//! The graphBior filters of Narang and Ortega, and their lifting steps.
//!
//! With K = 2 order, the product h(f) g(f) is the maximally flat half-band polynomial
//! 2 (1 - f/2)^K Q(f/2), where Q(y) is the sum over m < K of C(K - 1 + m, m) y^m. Each filter gets
//! `order` of the zeros at 2. Of the zeros of Q, h gets the `order` that bring the bank nearest to
//! orthogonal. Polynomials are kept in powers of t = 1 - f, where their coefficients stay small.
//!
//! Only sums, products and quotients enter, so the filters have the same bits on every processor. Banks that
//! decoders rebuild rest on those bits, which must never change.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use crate::support::error::{Result, ensure};

const MAX_ORDER: usize = 6;
/// The root finder converges within 30 sweeps at every order.
const ROOT_SWEEPS: usize = 100;
/// A root with a smaller imaginary part is real. That of the others is above 0.1.
const REAL_ROOT: f64 = 1e-6;
/// Intervals of the grid on which the splits are compared. The best wins by a wide margin.
const GRID: usize = 200;
/// The share of a filter's largest coefficient by which a saved one may differ. Rounding is far below it.
const STORED_TOLERANCE: f64 = 1e-6;

/// The filters of a bank, as functions of the frequency f in [0, 2].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filters {
    /// The analysis low-pass h, in rising powers of f. The synthesis high-pass is h(2 - f).
    pub analysis: Vec<f64>,
    /// The synthesis low-pass g, likewise, with a last coefficient of 0. The analysis high-pass is g(2 - f).
    pub synthesis: Vec<f64>,
    /// The same analysis with half the work and less rounding. Step k adds `lifting_steps[k]` times
    /// D^-1 W x to the high part if k is even, and else to the low part.
    pub lifting_steps: Vec<f64>,
    /// What the low part is then multiplied by, isolated vertices aside.
    pub low_gain: f64,
    /// What the high part is then multiplied by.
    pub high_gain: f64,
}

impl Filters {
    pub(super) fn of_order(order: usize) -> Result<Self> {
        ensure!(
            (1..=MAX_ORDER).contains(&order),
            Argument,
            "the order is {order}; use 1 to {MAX_ORDER}"
        );
        let (h, g) = most_orthogonal_split(order);
        let mut synthesis = in_powers_of_f(&g);
        synthesis.push(0.0);
        let (lifting_steps, low_gain, high_gain) = factor_into_steps(&h, &g);
        Ok(Self {
            analysis: in_powers_of_f(&h),
            synthesis,
            lifting_steps,
            low_gain,
            high_gain,
        })
    }

    /// Fails unless filters that were saved are those of their order, but for rounding.
    pub(crate) fn check_stored(&self) -> Result<()> {
        let own = Self::of_order(self.order())?;
        let agree = |stored: &[f64], own: &[f64]| {
            let largest = own.iter().map(|x| x.abs()).fold(0.0, f64::max);
            let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= STORED_TOLERANCE * largest;
            stored.iter().zip(own).all(is_near)
        };
        ensure!(
            agree(&self.analysis, &own.analysis)
                && agree(&self.synthesis, &own.synthesis)
                && agree(&self.lifting_steps, &own.lifting_steps)
                && agree(&[self.low_gain], &[own.low_gain])
                && agree(&[self.high_gain], &[own.high_gain]),
            Data,
            "the filters are not those of order {}",
            self.order()
        );
        Ok(())
    }

    /// From 1 to 6.
    pub fn order(&self) -> usize {
        self.lifting_steps.len() / 2
    }
}

/// The h and g for which h(f)^2 + g(2 - f)^2 varies least.
fn most_orthogonal_split(order: usize) -> (Vec<f64>, Vec<f64>) {
    let factors = real_factors_of_q(2 * order);
    let filter = |chosen: u32| {
        // 1 - f/2 is (1 + t) / 2.
        let zeros_at_two = std::iter::repeat_n(&[0.5, 0.5][..], order);
        let others = factors
            .iter()
            .enumerate()
            .filter(|(k, _)| chosen >> k & 1 == 1)
            .map(|(_, factor)| &factor[..]);
        zeros_at_two
            .chain(others)
            .fold(vec![SQRT_2], |product, factor| multiply(&product, factor))
    };
    let variation = |(h, g): &(Vec<f64>, Vec<f64>)| {
        let grid = (0..=GRID).map(|k| 2.0 * k as f64 / GRID as f64 - 1.0);
        let energies = grid.map(|t| evaluate(h, t).powi(2) + evaluate(g, -t).powi(2));
        energies.clone().fold(0.0, f64::max) - energies.fold(f64::INFINITY, f64::min)
    };
    (0..1 << factors.len())
        .map(|chosen| (filter(chosen), filter(!chosen)))
        .filter(|(h, _)| h.len() == 2 * order + 1)
        .min_by(|a, b| variation(a).total_cmp(&variation(b)))
        .expect("Q has one real zero and order - 1 pairs, so some split gives h its share")
}

/// The linear and quadratic factors of Q, in powers of t, each 1 at f = 0.
fn real_factors_of_q(terms: usize) -> Vec<Vec<f64>> {
    let mut q = vec![1.0];
    for m in 1..terms {
        q.push(q[m - 1] * (terms - 1 + m) as f64 / m as f64);
    }
    let factor = |y: Complex64| {
        let t = 1.0 - 2.0 * y;
        let monic = if y.im < REAL_ROOT {
            vec![-t.re, 1.0]
        } else {
            vec![t.norm_sqr(), -2.0 * t.re, 1.0]
        };
        monic
            .iter()
            .map(|coefficient| coefficient / evaluate(&monic, 1.0))
            .collect()
    };
    roots(&q)
        .into_iter()
        .filter(|y| y.im > -REAL_ROOT)
        .map(factor)
        .collect()
}

/// By the method of Durand and Kerner.
fn roots(polynomial: &[f64]) -> Vec<Complex64> {
    let degree = polynomial.len() - 1;
    // The usual start: powers of a number that is neither real nor a root of unity.
    let mut roots: Vec<Complex64> = (0..degree)
        .map(|k| Complex64::new(0.4, 0.9).powu(k as u32))
        .collect();
    for _ in 0..ROOT_SWEEPS {
        for k in 0..degree {
            let root = roots[k];
            let value = polynomial
                .iter()
                .rev()
                .fold(Complex64::ZERO, |sum, c| sum * root + c);
            let distances: Complex64 = (0..degree)
                .filter(|&other| other != k)
                .map(|other| root - roots[other])
                .product();
            roots[k] -= value / (polynomial[degree] * distances);
        }
    }
    roots
}

/// Euclid's algorithm, which peels off the last step first. The low band is h(t) and the high band
/// g(-t). Taking a multiple of t times the shorter from the longer cancels two of its terms, as their
/// product is half-band. Gives the steps and the two gains.
fn factor_into_steps(h: &[f64], g: &[f64]) -> (Vec<f64>, f64, f64) {
    let mut longer = h.to_vec();
    let mut shorter: Vec<f64> = g
        .iter()
        .zip([1.0, -1.0].iter().cycle())
        .map(|(c, sign)| c * sign)
        .collect();
    let mut steps = Vec::new();
    while longer.len() > 1 {
        let step = longer[longer.len() - 1] / shorter[shorter.len() - 1];
        for (term, other) in longer[1..].iter_mut().zip(&shorter) {
            *term -= step * other;
        }
        longer.truncate((longer.len() - 2).max(1));
        steps.push(step);
        std::mem::swap(&mut longer, &mut shorter);
    }
    let (low_gain, high_gain) = (longer[0], shorter[0]);

    // These steps would come after the gains. Moving the gains to the end rescales them.
    steps.reverse();
    for two in steps.chunks_exact_mut(2) {
        two[0] *= low_gain / high_gain;
        two[1] *= high_gain / low_gain;
    }
    (steps, low_gain, high_gain)
}

fn in_powers_of_f(in_t: &[f64]) -> Vec<f64> {
    let (&leading, rest) = in_t.split_last().expect("a filter has terms");
    let mut in_f = vec![leading];
    for coefficient in rest.iter().rev() {
        in_f = multiply(&in_f, &[1.0, -1.0]);
        in_f[0] += coefficient;
    }
    in_f
}

fn multiply(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

fn evaluate(polynomial: &[f64], t: f64) -> f64 {
    polynomial.iter().rev().fold(0.0, |sum, c| sum * t + c)
}
