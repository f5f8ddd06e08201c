//! Inputs for the tests beside the solver's parts.

use rand::{RngExt, SeedableRng};

use crate::input::{Family, Options, Similarity};
use crate::model::{Candidate, Class, Problem};
use crate::support::random::Rng;
use crate::support::run::with_run;

pub(super) fn uniform(count: usize, seed: u64) -> Vec<f64> {
    let mut random = Rng::seed_from_u64(seed);
    (0..count).map(|_| random.random_range(-1.0..1.0)).collect()
}

pub(super) fn dense(n: usize, entry: impl Fn(usize, usize) -> f64) -> Similarity {
    let values: Vec<f64> = (0..n * n).map(|at| entry(at / n, at % n)).collect();
    Similarity::from_dense(n, &values, n).unwrap()
}

/// Points on a line, in close twos. Their correlations are strong and weak, and their edges near parallel.
pub(super) fn twins(n: usize) -> Similarity {
    let place = |v: usize| (v / 2) as f64 * 0.35 + (v % 2) as f64 * 0.02;
    dense(n, |i, j| (-(place(i) - place(j)).abs()).exp())
}

/// All the candidates of a similarity.
pub(super) fn candidates<C: Class>(similarity: &Similarity) -> Vec<Candidate<C>> {
    let (family, options) = (Family::new(), Options::new());
    with_run(&options.run, |run| {
        Problem::<C>::new(similarity, &family, &options, run)
            .unwrap()
            .candidates()
            .unwrap()
            .to_vec()
    })
}
