//! Inputs on which a plain descent is slow reach the optimum, and in few steps.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lapfit::{Family, Graph, Laplacian, Method, Options, Similarity, Stop, learn};

use crate::optimality::assert_optimal_on;
use crate::problems::{METHODS, Matrix, all_pairs, in_class, options, pairs_of};
use crate::{data, hard_inputs};

fn matrix_of(s: &Similarity) -> Matrix {
    Matrix {
        n: s.vertex_count(),
        values: s.to_dense().unwrap(),
    }
}

fn free_optimum(s: &Similarity) -> Graph {
    learn(s, &Family::new(), &options(Method::Normalized)).unwrap()
}

fn assert_solved_within(s: &Similarity, steps: usize) {
    let (k, graph) = (matrix_of(s), free_optimum(s));
    assert_optimal_on(&k, &graph, &k.positive_pairs());
    assert!(graph.is_optimal());
    assert!(graph.iterations() <= steps, "{} steps", graph.iterations());
}

#[test]
fn an_exact_factor_model_gives_its_inverse_at_once() {
    let (n, f) = (150, hard_inputs::loading);
    let divisor = 1.0 + (0..n).map(|v| f(v) * f(v)).sum::<f64>();
    for method in METHODS {
        let graph = learn(
            &hard_inputs::one_factor(n),
            &Family::new(),
            &options(method),
        )
        .unwrap();
        assert_eq!(pairs_of(&graph), all_pairs(n));
        // By Sherman and Morrison's formula.
        for edge in graph.edges() {
            assert!((edge.weight - f(edge.i) * f(edge.j) / divisor).abs() < 1e-12);
        }
        assert!((graph.objective() - divisor.ln() - n as f64).abs() < 1e-10);
        assert!(graph.iterations() == 1 && graph.is_optimal());
    }
}

#[test]
fn sampled_factors_take_few_steps() {
    assert_solved_within(&hard_inputs::sampled_factor(120, 20_000), 25);
    assert_solved_within(&hard_inputs::sampled_factor(150, 600), 40);
    // With fewer samples than vertices the data are no start for the dual.
    assert_solved_within(&hard_inputs::sampled_factor(150, 100), 50);
    assert_solved_within(
        &hard_inputs::shrunk(&hard_inputs::sampled_factor(150, 100), 0.9),
        50,
    );
}

#[test]
fn a_sparse_graph_with_a_dense_factor_takes_few_steps() {
    assert_solved_within(&hard_inputs::nearest_neighbours(400), 42);
}

#[test]
fn an_indefinite_matrix_with_a_common_factor_is_solved() {
    // Vertices 1, 2 and 4 make no triangle of distances, and are in no sample that the solver takes.
    let s = hard_inputs::dense(200, |i, j| match (i.min(j), i.max(j)) {
        _ if i == j => 1.0,
        (1, 2) | (2, 4) => 0.95,
        _ => 0.5,
    });
    assert_solved_within(&s, 60);
}

#[test]
fn dense_blocks_that_share_a_vertex_add_up() {
    let block = matrix_of(&hard_inputs::sampled_factor(40, 5000));
    let s = hard_inputs::dense(79, |i, j| match (i.min(j), i.max(j)) {
        (_, ..40) => block.correlation(i, j),
        (39.., _) => block.correlation(i - 39, j - 39),
        _ => 0.0,
    });
    assert_solved_within(&s, 60);
}

#[test]
fn a_dual_that_is_stopped_tells_the_truth() {
    for s in [
        hard_inputs::sampled_factor(60, 5000),
        hard_inputs::nearest_neighbours(120),
    ] {
        let (k, optimum) = (matrix_of(&s), free_optimum(&s));
        let check = |options: &Options, stop| {
            let graph = learn(&s, &Family::new(), options).unwrap();
            let (residual, objective) = k.assess(&graph, &k.positive_pairs());
            assert!(
                (residual - graph.residual()).abs() < 1e-9
                    && (objective - graph.objective()).abs() < 1e-9
            );
            assert!(graph.lower_bound() <= optimum.objective());
            assert!(graph.stop() == stop || graph.residual() <= 1e-8);
            graph.objective() - optimum.objective()
        };
        for steps in 1..optimum.iterations() {
            let limited = check(
                options(Method::Normalized).set_max_iterations(steps),
                Stop::IterationLimit,
            );
            let calls = AtomicUsize::new(0);
            let progress = move |_, _| calls.fetch_add(1, Relaxed) < steps;
            check(
                options(Method::Normalized).set_progress(progress),
                Stop::Cancelled,
            );
            // What the dual has gained is kept.
            assert!(steps + 3 < optimum.iterations() || limited < 1e-6);
        }
    }
}

#[test]
fn hubs_reach_the_optimum() {
    for hubs in 1..=3 {
        assert_solved_within(&hard_inputs::wheel(500, hubs), 90);
    }
}

#[test]
fn larger_hubs_take_few_steps_too() {
    for (hubs, steps) in [(1, 40), (2, 120)] {
        let graph = free_optimum(&hard_inputs::wheel(20_000, hubs));
        assert!(graph.stop() == Stop::Converged && graph.is_optimal());
        assert!(graph.iterations() <= steps, "{} steps", graph.iterations());
    }
}

#[test]
fn an_even_texture_starts_near_its_optimum() {
    let graph = free_optimum(&data::Image::brick().pixel_graph(64));
    assert!(
        graph.is_optimal() && graph.iterations() <= 48,
        "{} steps",
        graph.iterations()
    );
}

#[test]
fn refinement_stops_when_gains_dry_up_and_effort_prolongs_it() {
    let s = data::covariance(&data::Image::brick().patches(8));
    let [usual, long] = [1.0, 4.0].map(|effort| {
        learn(
            &s,
            &Family::sparse_connected(80),
            options(Method::Refined).set_effort(effort).unwrap(),
        )
        .unwrap()
    });
    assert!(long.objective() <= usual.objective() && usual.objective() < long.objective() + 0.02);
    assert!(
        usual.iterations() < 200 && long.iterations() > usual.iterations(),
        "{} {}",
        usual.iterations(),
        long.iterations()
    );
}

#[test]
fn copied_columns_take_few_steps() {
    let (n, noise) = (50, hard_inputs::noise(50, 200));
    let entry = |i: usize, j: usize| noise.get(i % n, j % n).unwrap() + 1e-3 * f64::from(i == j);
    assert_solved_within(&hard_inputs::dense(2 * n, entry), 250);
}

#[test]
fn pruning_gives_way_where_rounding_cannot_tell_if_it_was_right() {
    for class in [Laplacian::Generalized, Laplacian::Dominant] {
        for n in (8..40usize).step_by(2) {
            for r in [0.8f64, 0.9, 0.95] {
                let s = hard_inputs::dense(2 * n, |i, j| r.powi((i % n).abs_diff(j % n) as i32));
                let mut options = in_class(class, Method::Normalized);
                options.set_ridge(1e-6).unwrap().set_max_iterations(1500);
                let graph = learn(&s, &Family::new(), &options).unwrap();
                assert_eq!(graph.stop(), Stop::Converged, "{class:?}, {n}, {r}");
            }
        }
    }
}
