//! The signs of a similarity, against trying them all.

use lapfit::{Options, Similarity, polarize};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::for_seeds;

/// A unit diagonal, and on this share of the pairs a correlation of either sign.
fn frustrated(n: usize, density: f64, rng: &mut Rng) -> Vec<f64> {
    let mut r = vec![0.0; n * n];
    for i in 0..n {
        r[i * n + i] = 1.0;
        for j in 0..i {
            if rng.random_bool(density) {
                r[i * n + j] = rng.random_range(-0.9..0.9);
                r[j * n + i] = r[i * n + j];
            }
        }
    }
    r
}

/// The matrix with each vertex multiplied by its factor.
fn scaled(s: &[f64], factors: &[f64]) -> Vec<f64> {
    let n = factors.len();
    (0..n * n)
        .map(|k| s[k] * (factors[k / n] * factors[k % n]))
        .collect()
}

fn dense(s: &[f64]) -> Similarity {
    let n = s.len().isqrt();
    Similarity::from_dense(n, s, n).unwrap()
}

fn signs_of(s: &[f64], for_tree: bool) -> Vec<i8> {
    polarize(&dense(s), for_tree, &Options::new())
        .unwrap()
        .signs
}

fn positive_sum(r: &[f64], signs: &[i8]) -> f64 {
    let n = signs.len();
    let pairs = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs
        .map(|(i, j)| (r[i * n + j] * f64::from(signs[i] * signs[j])).max(0.0))
        .sum()
}

fn best_positive_sum(r: &[f64]) -> f64 {
    let n = r.len().isqrt();
    let sum_of = |bits: usize| {
        let signs: Vec<i8> = (0..n).map(|v| 1 - 2 * (bits >> v & 1) as i8).collect();
        positive_sum(r, &signs)
    };
    (0..1 << (n - 1)).map(sum_of).fold(0.0, f64::max)
}

#[test]
fn small_components_get_the_best_signs_in_any_units() {
    for_seeds(200, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = rng.random_range(1..=11);
        let r = frustrated(n, rng.random_range(0.1..1.0), &mut rng);
        let units: Vec<f64> = (0..n)
            .map(|_| 10_f64.powf(rng.random_range(-9.0..9.0)))
            .collect();
        let signs = signs_of(&scaled(&r, &units), false);
        assert!(positive_sum(&r, &signs) >= best_positive_sum(&r) - 1e-10);
        assert_eq!(signs, signs_of(&r, false));
    });
}
