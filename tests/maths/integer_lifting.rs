//! The reversible transform of a filter bank.

use lapfit::{Edge, ErrorKind, FilterBank, LevelGraph, Loops, Options};
use rand::RngExt;

use crate::bank_gain::path_bank;
use crate::filter_banks::{learn_bank, random_graph};
use crate::problems::{Rng, rng};

pub fn integers(random: &mut Rng, len: usize, bits: u32) -> Vec<i32> {
    let most = (1i64 << (bits - 1)) - 1;
    (0..len)
        .map(|_| random.random_range(-most - 1..=most) as i32)
        .collect()
}

/// Tries a few signals, which go one at a time, and many, which go side by side.
pub fn assert_exact(bank: &FilterBank, random: &mut Rng, bits: u32) {
    let n = bank.vertex_count();
    let signals = integers(random, 10 * n, bits);
    let coefficients = bank.analyze_integers(&signals).unwrap();
    assert_eq!(bank.synthesize_integers(&coefficients).unwrap(), signals);
    let first = bank.analyze_integers(&signals[..n]).unwrap();
    assert_eq!(first, coefficients[..n]);
}

/// The product of the gains that analysis in doubles gives each vertex.
fn gains(bank: &FilterBank) -> Vec<f64> {
    let filters = bank.filters();
    let mut gains = vec![1.0; bank.vertex_count()];
    for level in 1..=bank.level_count() {
        let diagonal = bank.level_diagonal(level).unwrap();
        for v in (0..gains.len()).filter(|&v| diagonal[v] > 0.0) {
            let is_high = bank.bands()[v] == level;
            gains[v] *= [filters.low_gain, filters.high_gain][usize::from(is_high)];
        }
    }
    gains
}

#[test]
fn order_one_on_a_path_is_the_reversible_wavelet_of_jpeg_2000() {
    const N: usize = 32;
    let signal = integers(&mut rng(1), N, 16);
    // The standard mirrors the signal at its ends.
    let beside = |x: &[i32], v: usize| x[v.abs_diff(1)] + x[N - 1 - (N - 1).abs_diff(v + 1)];
    let mut expected = signal.clone();
    for v in (1..N).step_by(2) {
        expected[v] -= beside(&expected, v).div_euclid(2);
    }
    for v in (0..N).step_by(2) {
        expected[v] += (beside(&expected, v) + 2).div_euclid(4);
    }
    assert_eq!(path_bank(N, 1).analyze_integers(&signal).unwrap(), expected);
}

#[test]
fn learned_banks_give_integers_back_and_follow_the_doubles() {
    crate::for_seeds(60, |seed| {
        let random = &mut rng(seed);
        let n = random.random_range(1..40);
        let order = random.random_range(1..=6);
        let loops = [Loops::Kept, Loops::LeftOut][random.random_range(0..2)];
        let bank = learn_bank(&random_graph(random, n), 4, order, loops);
        assert_exact(&bank, random, 8);

        // Order 5 multiplies one step's rounding by 700, and has room for fewer bits.
        let (bits, tolerance) = if order == 5 { (17, 4e3) } else { (20, 1e2) };
        let signal = integers(random, n, bits);
        let real: Vec<f64> = signal.iter().map(|&x| x.into()).collect();
        let expected = bank.analyze(&real).unwrap();
        let found = bank.analyze_integers(&signal).unwrap();
        for (v, gain) in gains(&bank).into_iter().enumerate() {
            let error = (f64::from(found[v]) - expected[v] / gain).abs();
            assert!(error <= tolerance, "order {order}, vertex {v}: {error}");
        }
    });
}

#[test]
fn a_vertex_that_sat_a_level_out_is_weighed_by_the_gain_that_it_missed() {
    let level = |i, j| LevelGraph {
        edges: vec![Edge { i, j, weight: 1.0 }],
        diagonal: None,
    };
    let bank = FilterBank::from_graphs(3, &[level(0, 1), level(0, 2)], 2, &Options::new()).unwrap();
    let coefficients = bank.analyze_integers(&[1_000_000; 3]).unwrap();
    assert!(coefficients[2].abs() <= 4, "{coefficients:?}");
}

#[test]
fn a_hub_predicts_a_constant_exactly() {
    const LEAVES: usize = 3000;
    // Vertex 0 is high, as its part is the larger: each of its neighbours has two leaves.
    let spokes = (1..=LEAVES).map(|v| (0, v));
    let leaves = (0..2 * LEAVES).map(|k| (1 + k / 2, 1 + LEAVES + k));
    let edge = |(i, j)| Edge { i, j, weight: 0.7 };
    let graph = LevelGraph {
        edges: spokes.chain(leaves).map(edge).collect(),
        diagonal: None,
    };
    let n = 1 + 3 * LEAVES;
    let bank = FilterBank::from_graphs(n, &[graph], 1, &Options::new()).unwrap();
    assert_eq!(bank.bands()[0], 1);
    for constant in [i32::MIN, i32::MAX] {
        let coefficients = bank.analyze_integers(&vec![constant; n]).unwrap();
        let expected = |&band: &usize| if band == 0 { constant } else { 0 };
        assert!(
            coefficients
                .into_iter()
                .eq(bank.bands().iter().map(expected))
        );
    }
}

#[test]
fn a_value_that_would_leave_32_bits_is_refused_at_its_place() {
    let bank = path_bank(4, 1);
    for count in [1, 2, 5, 9, 20] {
        let mut signals = vec![0; 4 * count];
        let last = 4 * (count - 1);
        signals[last + 2] = -1;
        signals[last + 3] = i32::MAX - 1;
        assert_eq!(bank.analyze_integers(&signals).unwrap()[last + 3], i32::MAX);

        signals[last + 3] = i32::MAX;
        let error = bank.analyze_integers(&signals).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Data);
        let place = format!("signal {} would reach 2147483648 at vertex 3", count - 1);
        assert!(error.to_string().contains(&place), "{error}");
    }
    let error = bank.synthesize_integers(&[i32::MIN, 4, 0, 0]).unwrap_err();
    assert!(
        error.to_string().contains("-2147483650 at vertex 0"),
        "{error}"
    );
    let error = bank.analyze_integers(&[0; 5]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Argument);
}

#[test]
fn large_values_come_back_or_are_refused() {
    let random = &mut rng(2);
    let mut refusals = 0;
    for order in 1..=6 {
        let bank = learn_bank(&random_graph(random, 30), 4, order, Loops::Kept);
        for bits in 20..=32 {
            let signal = integers(random, 30, bits);
            match bank.analyze_integers(&signal) {
                Ok(coefficients) => {
                    assert_eq!(bank.synthesize_integers(&coefficients).unwrap(), signal);
                }
                Err(_) => refusals += 1,
            }
        }
    }
    assert!((6..40).contains(&refusals), "{refusals}");
}
