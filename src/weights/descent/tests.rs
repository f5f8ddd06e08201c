//! The gradient against differences, and the preconditioner's symmetry and definiteness in each of its states.

use super::state::{Descent, Legacy};
use crate::graph;
use crate::linalg::dense;
use crate::linalg::simd::dot;
use crate::model::{Class, Combinatorial, Generalized, Solvable};
use crate::support::run::{RunSettings, with_run};
use crate::weights::blocks;
use crate::weights::fit::Request;
use crate::weights::plan::Plan;
use crate::weights::test_inputs::{candidates, twins, uniform};

/// Calls `check` with a descent on the pairs up to `reach` vertices apart, at a point where all have weight.
fn with_descent<C: Class + Solvable>(reach: u32, check: impl FnOnce(&mut Descent<'_, C>)) {
    let n = 14;
    let mut pairs = candidates::<C>(&twins(n));
    pairs.retain(|pair| pair.j - pair.i <= reach);
    let request = Request {
        tolerance: 1e-8,
        max_iterations: 0,
        start: &[],
        is_interim: false,
    };
    with_run(&RunSettings::default(), |run| {
        dense::prepare_thread().unwrap();
        let split =
            blocks::split::<C>(n, &pairs, &graph::maximum_forest(n, &pairs), &[], run).unwrap();
        let plan = Plan::for_block(&split.blocks[0], request).unwrap();
        let mut descent = Descent::new(n, pairs.clone(), plan, Legacy::default(), run).unwrap();
        let is_definite = descent.jump(f64::INFINITY, |coordinates, x| {
            for ((weight, pair), noise) in
                x[n..].iter_mut().zip(&pairs).zip(uniform(pairs.len(), 1))
            {
                *weight = (0.1 + 0.05 * noise) * C::bridge_weight(pair.value);
            }
            coordinates.match_vertices_to_weights(x);
        });
        assert!(is_definite.unwrap());
        check(&mut descent);
    });
}

/// The vertex terms of a singular class do not move.
fn first_variable<C: Solvable>(descent: &Descent<'_, C>) -> usize {
    if C::IS_SINGULAR {
        descent.coordinates.n
    } else {
        0
    }
}

fn check_gradient<C: Solvable>(descent: &mut Descent<'_, C>) {
    const STEP: f64 = 1e-6;
    for k in first_variable(descent)..descent.point.x.len() {
        let mut objective_at = |step: f64| {
            descent.trial.x.clone_from(&descent.point.x);
            descent.trial.x[k] += step;
            assert!(descent.evaluate_trial().unwrap());
            descent.trial.objective
        };
        let slope = (objective_at(STEP) - objective_at(-STEP)) / (2.0 * STEP);
        assert!(
            (slope - descent.point.gradient[k]).abs() < 1e-6,
            "{k}: {slope}"
        );
    }
    let step = uniform(descent.point.x.len(), 2);
    let slope = descent.coordinates.slope(&descent.inverse, &step);
    assert!((slope - dot(&descent.point.gradient, &step)).abs() < 1e-12);
}

#[test]
fn the_gradient_is_that_of_the_objective() {
    with_descent::<Generalized>(13, check_gradient);
    with_descent::<Combinatorial>(13, check_gradient);
}

/// The columns of the preconditioner, with every seventh pair held at its bound.
fn preconditioner_of<C: Solvable>(descent: &mut Descent<'_, C>) -> Vec<Vec<f64>> {
    let Descent {
        coordinates,
        preconditioner,
        point,
        inverse,
        is_free,
        ..
    } = descent;
    for is_free in is_free.iter_mut().step_by(7) {
        *is_free = false;
    }
    preconditioner.update(&coordinates.pairs, is_free, &point.laplacian, inverse);
    let len = point.x.len();
    let column = |k: usize| {
        let (mut unit, mut product) = (vec![0.0; len], vec![0.0; len]);
        unit[k] = 1.0;
        preconditioner.apply(&coordinates.pairs, &unit, 1.0, &mut product);
        product
    };
    (0..len).map(column).collect()
}

/// It is symmetric, positive definite on the free variables, and zero on the others.
fn check_preconditioner<C: Solvable>(descent: &mut Descent<'_, C>) {
    let columns = preconditioner_of(descent);
    let n = descent.coordinates.n;
    let is_free = |k: &usize| {
        if *k < n {
            !C::IS_SINGULAR
        } else {
            descent.is_free[k - n]
        }
    };
    let (free, held): (Vec<usize>, Vec<usize>) = (0..columns.len()).partition(is_free);
    assert!(
        held.iter()
            .all(|&k| columns.iter().all(|column| column[k] == 0.0))
    );
    let mut matrix = Vec::new();
    for (a, b) in free.iter().flat_map(|&a| free.iter().map(move |&b| (a, b))) {
        let scale = (columns[a][a] * columns[b][b]).sqrt();
        assert!(
            (columns[a][b] - columns[b][a]).abs() <= 1e-9 * scale,
            "({a}, {b})"
        );
        matrix.push(columns[a][b]);
    }
    let (mut inverse, mut scratch) = (matrix.clone(), matrix.clone());
    assert!(
        dense::invert(
            &mut matrix,
            free.len(),
            free.len(),
            &mut inverse,
            &mut scratch
        )
        .is_some()
    );
}

fn check_every_preconditioner<C: Class + Solvable>() {
    with_descent::<C>(3, |descent| {
        check_preconditioner(descent);
        let estimated = preconditioner_of(descent);
        descent.measure_overlaps().unwrap();
        check_preconditioner(descent);
        let measured = preconditioner_of(descent);
        assert!(measured != estimated);
        if !C::IS_SINGULAR {
            descent.measure_row_sums().unwrap();
            check_preconditioner(descent);
            assert!(preconditioner_of(descent) != measured);
        }
    });
    with_descent::<C>(13, |descent| {
        check_preconditioner(descent);
        assert!(descent.preconditioner.is_dense());
    });
}

#[test]
fn every_preconditioner_is_symmetric_and_definite() {
    check_every_preconditioner::<Generalized>();
    check_every_preconditioner::<Combinatorial>();
}

#[test]
fn a_projection_moves_along_the_preconditioners_column() {
    with_descent::<Combinatorial>(3, |descent| {
        let n = descent.coordinates.n;
        let columns = preconditioner_of(descent);
        let has_parallel =
            |&e: &usize| columns[n + e].iter().filter(|&&entry| entry != 0.0).count() > 1;
        let e = (0..descent.pairs().len()).find(has_parallel).unwrap();
        let mut weights = vec![100.0; descent.pairs().len()];
        weights[e] = -1.0;
        let before = weights.clone();
        descent.preconditioner.project(&mut weights);
        for (f, (weight, old)) in weights.iter().zip(before).enumerate() {
            assert!((weight - old - columns[n + e][n + f] / columns[n + e][n + e]).abs() < 1e-12);
        }
    });
}
