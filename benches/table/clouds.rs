//! Banks straight from the neighbours of voxels. `docs/filter_banks.md` has the method.

use std::collections::BTreeMap;
use std::path::Path;

use lapfit::{FilterBank, Method, filter_bank_on};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::given_graphs::{neighbour_graph, seconds_of_scipy_search};
use crate::options;
use crate::real_graphs::{cloud, cloud_luma};
use crate::table::Target::{self, AtLeast, AtMost};
use crate::table::row;
use crate::timing::{median, once, peak_growth, side_by_side};

const ALL_LEVELS: usize = 64;
/// In bits a voxel.
const RATES: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
/// Each cloud with the targets for its PSNR at those rates, and for its lossless rate.
const CLOUDS: [(&str, [f64; 4], f64); 3] = [
    ("milk", [36.43, 39.24, 42.67, 48.16], 3.79),
    ("office", [31.16, 34.42, 39.13, 45.62], 4.22),
    ("mug", [24.36, 27.74, 32.87, 38.91], 5.33),
];

fn bank_on(points: &[f64], order: usize) -> FilterBank {
    let one_thread = options(Method::Refined, 1);
    filter_bank_on(neighbour_graph(points), ALL_LEVELS, order, 1, &one_thread).unwrap()
}

/// Bits a voxel, if each band is coded at its entropy.
fn rate(bank: &FilterBank, symbols: &[i32]) -> f64 {
    let mut band_sizes = vec![0.0; bank.level_count() + 1];
    let mut counts = BTreeMap::new();
    for (&band, &symbol) in bank.bands().iter().zip(symbols) {
        band_sizes[band] += 1.0;
        *counts.entry((band, symbol)).or_insert(0.0) += 1.0;
    }
    let bits =
        |((band, _), count): ((usize, i32), f64)| count * f64::log2(band_sizes[band] / count);
    counts.into_iter().map(bits).sum::<f64>() / symbols.len() as f64
}

/// The PSNR with the least quantiser step that keeps to a rate, found by bisection.
fn psnr_at(bank: &FilterBank, norms: &[f64], signal: &[f64], most_bits: f64) -> f64 {
    let coefficients = bank.analyze(signal).unwrap();
    let quantized = |step: f64| -> Vec<i32> {
        let symbol = |(c, norm): (&f64, &f64)| {
            ((c.abs() * norm / step + 1.0 / 3.0).floor() * c.signum()) as i32
        };
        coefficients.iter().zip(norms).map(symbol).collect()
    };
    let (mut fine, mut coarse) = (0.1f64, 1000.0);
    for _ in 0..20 {
        let step = (fine * coarse).sqrt();
        if rate(bank, &quantized(step)) > most_bits {
            fine = step;
        } else {
            coarse = step;
        }
    }
    let restore = |(symbol, norm): (i32, &f64)| f64::from(symbol) * coarse / norm;
    let restored: Vec<f64> = quantized(coarse)
        .into_iter()
        .zip(norms)
        .map(restore)
        .collect();
    let decoded = bank.synthesize(&restored).unwrap();
    let squares: f64 = decoded
        .iter()
        .zip(signal)
        .map(|(a, b)| (a - b).powi(2))
        .sum();
    10.0 * (255.0 * 255.0 * signal.len() as f64 / squares).log10()
}

fn rounded(signal: &[f64]) -> Vec<i32> {
    signal.iter().map(|value| value.round() as i32).collect()
}

pub fn coding(folder: &Path) {
    let mut margins = Vec::new();
    let mut all_seconds = 0.0;
    for (name, least_psnr, most_bits) in CLOUDS {
        let points = cloud(folder, name);
        let luma = cloud_luma(folder, name);
        let (bank, seconds) = once(|| bank_on(&points, 2));
        let norms = bank.synthesis_norms().unwrap();
        for (bits, least) in RATES.into_iter().zip(least_psnr) {
            let psnr = psnr_at(&bank, &norms, &luma, bits);
            row(
                &format!("{name}'s luma at {bits} bits a voxel"),
                seconds,
                psnr,
                "dB",
                Target::None,
            );
            margins.push(psnr - least);
        }
        all_seconds += seconds;

        let (bank, seconds) = once(|| bank_on(&points, 1));
        let bits = rate(&bank, &bank.analyze_integers(&rounded(&luma)).unwrap());
        row(
            "the same, lossless",
            seconds,
            bits,
            "bits a voxel",
            AtMost(most_bits),
        );
    }
    let mean = margins.iter().sum::<f64>() / margins.len() as f64;
    row(
        "the mean of those PSNRs",
        all_seconds,
        mean,
        "dB over their targets",
        AtLeast(0.0),
    );
}

/// About so many voxels of a sphere's surface, in raster order.
fn sphere(count: usize) -> Vec<[f64; 3]> {
    let radius = (count as f64 / (4.0 * std::f64::consts::PI)).sqrt();
    let reach = radius as i32 + 1;
    let axis = || (-reach..=reach).map(f64::from);
    let cube = axis().flat_map(|x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])));
    cube.filter(|[x, y, z]| ((x * x + y * y + z * z).sqrt() - radius).abs() < 0.5)
        .collect()
}

pub fn speed(folder: &Path) {
    for (name, ..) in CLOUDS {
        let points = cloud(folder, name);
        let seconds = median(|| drop(bank_on(&points, 2)));
        let ratio = seconds / seconds_of_scipy_search(&points);
        row(
            &format!("from {name}'s points to a bank"),
            seconds,
            ratio,
            "× SciPy's k-d tree search",
            AtMost(4.0),
        );
    }

    let bank = bank_on(&cloud(folder, "milk"), 2);
    let luma = cloud_luma(folder, "milk");
    let analyze = |signals: &[f64]| drop(bank.analyze(signals).unwrap());
    for count in [1, 3, 16] {
        let reals = luma.repeat(count);
        let integers = rounded(&reals);
        let times = side_by_side(
            || drop(bank.analyze_integers(&integers).unwrap()),
            || analyze(&reals),
        );
        row(
            &format!("integer analysis of {count} × milk's luma"),
            times.first,
            times.ratio,
            "× that in doubles",
            AtMost(2.0),
        );
    }
    let fresh = bank_on(&cloud(folder, "milk"), 2);
    let (_, seconds) = once(|| fresh.analyze_integers(&rounded(&luma)).unwrap());
    let one_analysis = median(|| analyze(&luma));
    row(
        "a bank's first integer analysis",
        seconds,
        seconds / one_analysis,
        "× that in doubles",
        Target::None,
    );
    let seconds = median(|| drop(bank.synthesis_norms().unwrap()));
    row(
        "milk's synthesis norms",
        seconds,
        seconds / one_analysis,
        "× one analysis",
        Target::None,
    );

    let mut spheres = [100_000, 1_000_000].map(sphere);
    growth("a million voxels", &spheres);
    for voxels in &mut spheres {
        voxels.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    }
    growth("a million voxels in random order", &spheres);
}

fn growth(work: &str, [small, large]: &[Vec<[f64; 3]>; 2]) {
    let build = |voxels: &[[f64; 3]]| drop(bank_on(voxels.as_flattened(), 2));
    let times = side_by_side(|| build(large), || build(small));
    row(
        work,
        times.first,
        times.ratio,
        "× a tenth the size",
        AtMost(15.0),
    );
    let gibibytes = peak_growth(|| build(large)) / f64::from(1 << 30);
    row("the same", times.first, gibibytes, "GiB", AtMost(1.5));
}
