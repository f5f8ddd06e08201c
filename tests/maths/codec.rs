//! A model of an intra codec, to measure what a set of transforms saves. It shares no code with
//! the library's score, and differs from it: it has a whole rate curve, and contexts along the scan.

use std::collections::HashMap;

use faer::MatRef;
use lapfit::Transform;

use crate::data::Image;
use crate::intra::{MODES, STEPS, residuals};

/// Vectors in scan order, one after another.
pub type Basis = Vec<f64>;

/// VVC's four pairs of DST-7 and DCT-8.
pub fn fixed_four(side: usize) -> Vec<Transform> {
    let with_loop_at = |end: usize| {
        let loops: Vec<f64> = (0..side).map(|v| f64::from(v == end)).collect();
        Transform::from_path(side, None, Some(&loops)).unwrap()
    };
    let paths = [with_loop_at(0), with_loop_at(side - 1)];
    (0..4)
        .map(|k| Transform::from_factors(&paths[k / 2], &paths[k % 2], None).unwrap())
        .collect()
}

/// The mean over the images of the BD-rate against the DCT alone, in per cent. Each mode has its set.
pub fn bd_rate(images: &[Image], side: usize, sets: &[Vec<Basis>]) -> f64 {
    let of_image = |image: &Image| {
        let blocks = residuals(std::slice::from_ref(image), side);
        let anchor = curve(&blocks, side, &vec![Vec::new(); MODES]);
        let test = curve(&blocks, side, sets);
        let least = anchor[STEPS.len() - 1].psnr.max(test[STEPS.len() - 1].psnr);
        let most = anchor[0].psnr.min(test[0].psnr);
        const SAMPLES: usize = 50;
        let change = |k: usize| {
            let psnr = least + (most - least) * k as f64 / (SAMPLES - 1) as f64;
            log_bits_at(&test, psnr) - log_bits_at(&anchor, psnr)
        };
        100.0 * ((0..SAMPLES).map(change).sum::<f64>() / SAMPLES as f64).exp_m1()
    };
    images.iter().map(of_image).sum::<f64>() / images.len() as f64
}

struct Point {
    psnr: f64,
    log_bits: f64,
}

/// Lagrange's polynomial through the points.
fn log_bits_at(curve: &[Point], psnr: f64) -> f64 {
    let term = |own: &Point| {
        let others = curve.iter().filter(|other| other.psnr != own.psnr);
        own.log_bits
            * others
                .map(|other| (psnr - other.psnr) / (own.psnr - other.psnr))
                .product::<f64>()
    };
    curve.iter().map(term).sum()
}

fn curve(blocks: &[Vec<f64>], side: usize, sets: &[Vec<Basis>]) -> Vec<Point> {
    let n = side * side;
    let dct = Transform::dct(side, side).unwrap().basis().unwrap();
    let mut tallies = STEPS.map(Tally::new);
    for (mode, (pixels, set)) in blocks.iter().zip(sets).enumerate() {
        let count = pixels.len() / n;
        let pixels = MatRef::from_column_major_slice(pixels, n, count);
        let transform = |basis: &Basis| MatRef::from_row_major_slice(basis, n, n) * pixels;
        let coefficients: Vec<_> = [&dct].into_iter().chain(set).map(transform).collect();
        for b in 0..count {
            let on_offer: Vec<&[f64]> =
                coefficients.iter().map(|all| all.col_as_slice(b)).collect();
            for tally in &mut tallies {
                tally.code_cheapest(mode, &on_offer);
            }
        }
    }
    tallies.iter().map(Tally::point).collect()
}

/// What coding some blocks at one step has cost.
struct Tally {
    step: f64,
    pixels: usize,
    squared_error: f64,
    sign_bits: usize,
    /// How often each symbol came in each context.
    symbols: HashMap<Context, HashMap<usize, usize>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Context {
    Transform {
        mode: usize,
    },
    Level {
        half_octave: u32,
        previous_two: usize,
    },
}

impl Tally {
    fn new(step: f64) -> Self {
        Self {
            step,
            pixels: 0,
            squared_error: 0.0,
            sign_bits: 0,
            symbols: HashMap::new(),
        }
    }

    /// The size of a coefficient's level, and its squared error.
    fn quantise(&self, coefficient: f64) -> (usize, f64) {
        let level = (coefficient.abs() / self.step + 1.0 / 3.0).floor();
        (
            level as usize,
            (coefficient.abs() - level * self.step).powi(2),
        )
    }

    /// The encoder's estimate.
    fn cost(&self, coefficients: &[f64], is_dct: bool) -> f64 {
        let mut bits = if is_dct { 0.0 } else { 2.0 };
        let mut squared_error = 0.0;
        for &coefficient in coefficients {
            let (level, error) = self.quantise(coefficient);
            squared_error += error;
            if level > 0 {
                bits += 4.0 + 2.0 * (level as f64).log2();
            }
        }
        squared_error + 0.09 * self.step * self.step * bits
    }

    fn code_cheapest(&mut self, mode: usize, on_offer: &[&[f64]]) {
        let costs = on_offer
            .iter()
            .enumerate()
            .map(|(k, coefficients)| (k, self.cost(coefficients, k == 0)));
        let (chosen, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let mut previous = [0, 0];
        let mut coded = 0;
        for (place, &coefficient) in on_offer[chosen].iter().enumerate() {
            let (level, error) = self.quantise(coefficient);
            let context = Context::Level {
                half_octave: (place + 1).pow(2).ilog2(),
                previous_two: 4.min(previous[0] + previous[1]),
            };
            self.count(context, level);
            previous = [previous[1], level];
            coded += usize::from(level > 0);
            self.squared_error += error;
            self.pixels += 1;
        }
        self.sign_bits += coded;
        if coded > 0 {
            self.count(Context::Transform { mode }, chosen);
        }
    }

    fn count(&mut self, context: Context, symbol: usize) {
        *self
            .symbols
            .entry(context)
            .or_default()
            .entry(symbol)
            .or_default() += 1;
    }

    fn point(&self) -> Point {
        let mut bits = self.sign_bits as f64;
        for counts in self.symbols.values() {
            let total = counts.values().sum::<usize>() as f64;
            bits += counts
                .values()
                .map(|&count| count as f64 * (total / count as f64).log2())
                .sum::<f64>();
        }
        Point {
            psnr: 10.0 * (255.0f64.powi(2) * self.pixels as f64 / self.squared_error).log10(),
            log_bits: bits.ln(),
        }
    }
}
