//! The selected inverse and the column solves, against faer's dense inverse.

use faer::linalg::solvers::DenseSolveCore;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cholesky::Cholesky;
use super::columns::{BLOCK, Columns};
use super::rows::Position;
use super::solve::Solve;
use crate::support::run::{RunSettings, with_run};

struct Entry {
    i: usize,
    j: usize,
    value: f64,
}

impl Position for Entry {
    fn position(&self) -> (u32, u32) {
        (self.i as u32, self.j as u32)
    }
}

/// Checks a diagonally dominant matrix with about `degree` entries a row within `band` of the diagonal.
/// Returns the number of lower sections.
fn check(n: usize, degree: f64, band: usize, seed: u64) -> usize {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut pairs, mut values) = (Vec::new(), vec![0.1; n]);
    for i in 0..n {
        for j in i + 1..n.min(i + band + 1) {
            if rng.random::<f64>() < degree / (2 * band).min(n) as f64 {
                let value: f64 = rng.random_range(-1.0..0.3);
                pairs.push(Entry { i, j, value });
                values.push(value);
                values[i] += value.abs();
                values[j] += value.abs();
            }
        }
    }
    let mut dense = faer::Mat::from_fn(n, n, |i, j| if i == j { values[i] } else { 0.0 });
    pairs
        .iter()
        .for_each(|pair| dense[(pair.j, pair.i)] = pair.value);
    let reference = dense.llt(faer::Side::Lower).unwrap();
    let (inverse, log_det) = (
        reference.inverse(),
        (0..n)
            .map(|k| 2.0 * reference.L()[(k, k)].ln())
            .sum::<f64>(),
    );
    with_run(&RunSettings::default(), |run| {
        let mut cholesky = Cholesky::new(n, &pairs, run).unwrap();
        assert!((cholesky.factor(&values, run).unwrap().unwrap() - log_det).abs() < 1e-9);
        let mut last_column = vec![0.0; n];
        last_column[n - 1] = 1.0;
        Solve::default().apply(&cholesky, &mut last_column);
        for (v, c) in last_column.iter().enumerate() {
            assert!((c - inverse[(v, n - 1)]).abs() < 1e-10);
        }
        let mut selected = vec![0.0; values.len()];
        cholesky.selected_inverse(&mut selected, run).unwrap();
        for (at, c) in (0..n)
            .map(|v| (v, v))
            .chain(pairs.iter().map(|pair| (pair.i, pair.j)))
            .zip(&selected)
        {
            assert!((inverse[at] - c).abs() < 1e-11, "entry {at:?}");
        }
        let (mut columns, first) = (Columns::new(&cholesky).unwrap(), rng.random_range(0..n));
        columns.solve(first);
        for (k, j) in (first..n).take(BLOCK).enumerate() {
            assert!(
                (0..n).all(|i| (columns.get(i, k) - inverse[(i, j)]).abs() < 1e-11),
                "column {j}"
            );
        }
        // For signals with the inverse as their covariance, x' A x averages n.
        columns.draw(seed).unwrap();
        let product = |i: usize, j: usize| {
            (0..BLOCK)
                .map(|k| columns.get(i, k) * columns.get(j, k))
                .sum::<f64>()
                / BLOCK as f64
        };
        let energy = (0..n).map(|v| values[v] * product(v, v)).sum::<f64>()
            + pairs
                .iter()
                .map(|pair| 2.0 * pair.value * product(pair.i, pair.j))
                .sum::<f64>();
        assert!((energy - n as f64).abs() < (n as f64).sqrt());

        let mut in_the_same_order =
            Cholesky::following(n, &pairs, Some(cholesky.order().clone()), |_| (), run).unwrap();
        assert!((in_the_same_order.factor(&values, run).unwrap().unwrap() - log_det).abs() < 1e-9);
        values[rng.random_range(0..n)] = -1e-3;
        assert_eq!(cholesky.factor(&values, run).unwrap(), None);
        cholesky.sections().count() - 1
    })
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn agrees_with_the_dense_inverse(n in 1usize..260, root in 0.0..7.0, band in 1usize..260, seed: u64) {
        check(n, root * root, band, seed);
    }
}

#[test]
fn agrees_when_split_into_sections() {
    assert!(check(2500, 7.0, 70, 5) > 1);
}
