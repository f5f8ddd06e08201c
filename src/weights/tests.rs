//! Which strategies run on which data.

use super::entry::fit_choice;
use super::fit::Fit;
use super::strategy::Strategy;
use super::test_inputs::{dense, twins, uniform};
use crate::input::{Family, Options, Similarity};
use crate::model::{Class, Combinatorial, Dominant, Generalized, Problem};
use crate::support::run::{Stop, with_run};
use crate::topology;

/// The converged fit on all the candidates.
fn optimum<C: Class>(similarity: &Similarity, ridge: f64) -> Fit {
    let (family, mut options) = (Family::new(), Options::new());
    options.set_ridge(ridge).unwrap();
    let fit = with_run(&options.run, |run| {
        let problem = Problem::<C>::new(similarity, &family, &options, run).unwrap();
        fit_choice(&problem, &topology::by_score(&problem).unwrap(), None, run).unwrap()
    });
    assert_eq!(fit.stop, Stop::Converged);
    fit
}

/// Samples of variables that have this loading on one common factor.
fn factor_model(n: usize, loading: f64) -> Similarity {
    let samples = 8 * n;
    let (mut x, factor) = (uniform(n * samples, 1), uniform(samples, 2));
    for (at, value) in x.iter_mut().enumerate() {
        *value += loading * factor[at % samples];
    }
    Similarity::from_samples(n, samples, &x, samples, 1, crate::Kind::Covariance).unwrap()
}

/// Each cell of a grid with its 8 neighbours, at correlations that nearly tie.
fn grid(side: usize) -> Similarity {
    let n = side * side;
    let steps = [(0, 1), (1, -1), (1, 0), (1, 1)];
    let neighbour = |v: usize, (down, across): (usize, isize)| {
        let column = (v % side)
            .checked_add_signed(across)
            .filter(|&column| column < side)?;
        Some((v, (v / side + down) * side + column)).filter(|pair| pair.1 < n)
    };
    let pairs = (0..n).flat_map(|v| steps.into_iter().filter_map(move |step| neighbour(v, step)));
    let entries = pairs
        .zip(uniform(4 * n, 1))
        .map(|((i, j), noise)| (i, j, 0.98 + 0.004 * noise));
    let (i, j, values): (Vec<_>, Vec<_>, Vec<_>) =
        entries.chain((0..n).map(|v| (v, v, 1.0))).collect();
    Similarity::from_triplets(n, &i, &j, &values).unwrap()
}

#[test]
fn a_chain_needs_only_the_descent() {
    let ran = optimum::<Generalized>(&twins(40), 0.01).ran;
    assert!(ran.has(Strategy::Descent) && ran.has(Strategy::WorkingSet));
    assert!(
        !ran.has(Strategy::Sweeps)
            && !ran.has(Strategy::DualLbfgs)
            && !ran.has(Strategy::MeasuredOverlaps)
    );
}

#[test]
fn noise_is_handed_over_to_sweeps() {
    let ran = optimum::<Generalized>(&factor_model(100, 0.0), 0.0).ran;
    assert!(ran.has(Strategy::Descent) && ran.has(Strategy::Sweeps));
}

#[test]
fn the_dual_alone_solves_a_common_factor_in_the_grounded_classes() {
    let similarity = factor_model(80, 1.0);
    for fit in [
        optimum::<Combinatorial>(&similarity, 0.0),
        optimum::<Dominant>(&similarity, 0.0),
    ] {
        assert!(fit.ran.has(Strategy::DualLbfgs) && !fit.ran.has(Strategy::Descent));
        // With the diagonal alone as its preconditioner, it takes over 25.
        assert!(fit.iterations <= 21, "{}", fit.iterations);
    }
}

#[test]
fn a_chain_with_copies_ends_by_its_inverse_and_is_pruned() {
    let n = 100;
    let fit = optimum::<Generalized>(
        &dense(2 * n, |i, j| 0.9f64.powi((i % n).abs_diff(j % n) as i32)),
        1e-3,
    );
    assert!(
        fit.ran.has(Strategy::Inverse) && fit.iterations < 200,
        "{}",
        fit.iterations
    );
    // About 1,100 weights are above the tolerance. Unpruned, half of the 19,900 pairs would have one by rounding.
    assert!(fit.weights.len() < 3000, "{}", fit.weights.len());
}

#[test]
fn large_grids_start_from_the_mean_tree_or_from_tiles_and_measure() {
    let ran = optimum::<Generalized>(&grid(40), 0.0).ran;
    assert!(ran.has(Strategy::MeanTree) && !ran.has(Strategy::Tiles));
    assert!(ran.has(Strategy::MeasuredOverlaps) && ran.has(Strategy::RowSums));
    let ran = optimum::<Generalized>(&grid(130), 0.0).ran;
    assert!(ran.has(Strategy::Tiles) && !ran.has(Strategy::MeanTree));
}

#[test]
fn one_copied_column_keeps_a_grounded_block_from_the_dual() {
    let (n, noise) = (40, factor_model(40, 0.0));
    let with_copy = dense(n, |i, j| noise.get(i.max(1), j.max(1)).unwrap());
    assert!(
        optimum::<Combinatorial>(&noise, 1e-6)
            .ran
            .has(Strategy::DualLbfgs)
    );
    assert!(
        !optimum::<Combinatorial>(&with_copy, 1e-6)
            .ran
            .has(Strategy::DualLbfgs)
    );
}

#[test]
fn the_dual_takes_as_many_steps_on_a_block_of_any_scale() {
    let (n, noise) = (30, factor_model(30, 0.0));
    let steps = |scale: f64| {
        // The last vertex stands apart, and sets the problem's scale.
        let pairs = (0..n).flat_map(|i| (i..n).map(move |j| (i, j)));
        let entries = pairs.map(|(i, j)| (i, j, scale * noise.get(i, j).unwrap()));
        let (i, j, values): (Vec<_>, Vec<_>, Vec<_>) = entries.chain([(n, n, 1.0)]).collect();
        optimum::<Combinatorial>(
            &Similarity::from_triplets(n + 1, &i, &j, &values).unwrap(),
            0.0,
        )
        .iterations
    };
    assert!(steps(1e-50) <= steps(1.0) + 3);
}
