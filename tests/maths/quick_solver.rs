//! The quick solver, against the exact one and against a dense factor of what it returns.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use lapfit::{
    Edge, ErrorKind, Family, FilterBank, Graph, Laplacian, Loops, Method, Options, Similarity,
    Solver, Stop, WeightedGraph, approximate, from_bytes, learn, learn_batch, learn_select,
    to_bytes,
};
use rand::RngExt;

use crate::data::sparse;
use crate::filter_banks::assert_reconstructs;
use crate::large_graphs::{
    self, dense_laplacian, log_det, objective, random_pairs, relative_error,
};
use crate::problems::{CLASSES, METHODS, in_class, pairs_of, rng};
use crate::shape::Shape;

/// The factor of so many vertices with random pairs is too dear for the quick solver, and cheap enough for a test.
pub const SAMPLED: usize = 1400;
/// With so many, `approximate` and the banks do without a factor too.
const FILLING: usize = 3200;

pub fn quick(class: Laplacian, method: Method) -> Options {
    in_class(class, method).set_solver(Solver::Quick).clone()
}

fn random_similarity(n: usize) -> Similarity {
    let random = &mut rng(1);
    let entries = random_pairs(n, 6, 1).into_iter();
    sparse(
        n,
        entries.map(|(i, j)| (i, j, random.random_range(0.2..0.9))),
    )
}

fn fit(similarity: &Similarity, options: &Options) -> Graph {
    learn(similarity, &Family::new(), options).unwrap()
}

fn optimum(similarity: &Similarity, class: Laplacian) -> Graph {
    fit(
        similarity,
        in_class(class, Method::Normalized)
            .set_tolerance(1e-5)
            .unwrap(),
    )
}

#[test]
fn it_comes_near_the_optimum_from_samples_and_from_a_factor() {
    for (s, is_sampled) in [
        (random_similarity(SAMPLED), true),
        (large_graphs::grid(9), false),
    ] {
        for class in CLASSES {
            let graph = fit(&s, &quick(class, Method::Refined));
            let exact = optimum(&s, class);
            let truth = objective(&s, &graph);
            assert_eq!(graph.stop(), Stop::Estimate);
            assert_eq!(graph.standard_error() > 0.0, is_sampled);
            assert!((graph.objective() - truth).abs() <= 3.0 * graph.standard_error() + 1e-8);
            assert!(
                truth - exact.objective() <= 2e-3 * s.vertex_count() as f64,
                "{class:?}"
            );
            assert!(relative_error(&graph, &exact) <= 0.03, "{class:?}");
            assert!(graph.lower_bound() <= exact.objective() && !graph.is_optimal());
            let f_score = graph.edge_f_score(&pairs_of(&exact)).unwrap();
            assert!(f_score > 0.95, "{class:?}: {f_score}");
        }
    }
}

#[test]
fn the_standard_error_is_the_spread_of_the_objectives_error() {
    let s = random_similarity(SAMPLED);
    let mut options = quick(Laplacian::Generalized, Method::Normalized);
    options.set_max_iterations(2);
    let score = |seed| {
        let graph = fit(&s, options.clone().set_seed(seed));
        (graph.objective() - objective(&s, &graph)) / graph.standard_error()
    };
    let scores: Vec<f64> = (0..24).map(score).collect();
    let mean = scores.iter().sum::<f64>() / 24.0;
    let mean_square = scores.iter().map(|z| z * z).sum::<f64>() / 24.0;
    assert!(
        mean.abs() < 0.7 && (0.4..2.2).contains(&mean_square),
        "{scores:?}"
    );
}

#[test]
fn a_tighter_tolerance_buys_a_smaller_gap() {
    let s = random_similarity(SAMPLED);
    let least = optimum(&s, Laplacian::Generalized).objective();
    let mut last = f64::INFINITY;
    for tolerance in [1e-2, 1e-3, 1e-4] {
        let graph = fit(
            &s,
            quick(Laplacian::Generalized, Method::Normalized)
                .set_tolerance(tolerance)
                .unwrap(),
        );
        let gap = (objective(&s, &graph) - least) / SAMPLED as f64;
        assert!(
            gap <= 2.0 * tolerance && gap < last / 3.0,
            "{tolerance}: {gap}"
        );
        last = gap;
    }
}

#[test]
fn a_tight_tolerance_outlasts_the_drift_among_parallel_links() {
    // Two tight clusters, between which the optimum keeps one pair of many.
    let offset = |v: usize| 2e-4 * (7 * v % 5) as f64;
    let s = crate::hard_inputs::dense(10, |i, j| match (i == j, i / 5 == j / 5) {
        (true, _) => 1.0,
        (false, true) => 0.999 - 1e-4 * ((i * j + i + j) % 5) as f64,
        (false, false) => 0.8 - offset(i) - offset(j),
    });
    let graph = fit(
        &s,
        quick(Laplacian::Generalized, Method::Normalized)
            .set_tolerance(1e-5)
            .unwrap(),
    );
    let gap = (graph.objective() - optimum(&s, Laplacian::Generalized).objective()) / 10.0;
    assert!(gap <= 2e-5, "{gap}");
}

#[test]
fn the_seed_sets_the_bits_and_the_threads_do_not() {
    // Enough links for several chunks.
    let s = random_similarity(6000);
    let mut options = quick(Laplacian::Generalized, Method::Normalized);
    options.set_tolerance(0.05).unwrap();
    let alone = fit(&s, options.set_threads(1));
    assert!(alone == fit(&s, options.set_threads(3)));
    let batch = learn_batch(&[&s, &s], &Family::new(), &options).unwrap();
    assert!(batch.into_iter().all(|graph| graph.unwrap() == alone));
    assert!(alone.edges() != fit(&s, options.set_seed(1)).edges());
    assert!(from_bytes::<Graph>(&to_bytes(&alone).unwrap()).unwrap() == alone);
}

#[test]
fn every_family_and_method_works_in_less_memory_than_a_factor_takes() {
    const N: usize = 3000;
    let s = random_similarity(N);
    let shapes = [
        Shape {
            max_parts: Some(2),
            ..Shape::default()
        },
        Shape {
            max_edges: Some(5 * N),
            components: Some(1),
            ..Shape::default()
        },
        Shape {
            max_degree: Some(9),
            ..Shape::default()
        },
        Shape {
            components: Some(3),
            ..Shape::default()
        },
    ];
    let budget = 24 << 20;
    let error = learn(&s, &Family::new(), Options::new().set_memory_budget(budget)).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("quick solver"),
        "{error}"
    );

    for (shape, class) in shapes.iter().zip(CLASSES.into_iter().cycle()) {
        let graphs = METHODS.map(|method| {
            let mut options = quick(class, method);
            options
                .set_memory_budget(budget)
                .set_tolerance(2e-2)
                .unwrap();
            learn(&s, &shape.family(), &options).unwrap()
        });
        for graph in &graphs {
            assert!(shape.admits(graph));
            // The proof of a cut's ceiling takes a factor if there is room for one.
            assert!(
                graph.stop() == Stop::Estimate || shape.max_parts.is_some(),
                "{shape:?}"
            );
            let noise = 4.0 * graph.standard_error().hypot(graphs[0].standard_error());
            assert!(
                graphs[0].objective() <= graph.objective() + noise,
                "{shape:?}"
            );
        }
    }
    let mut options = quick(Laplacian::Generalized, Method::Refined);
    options
        .set_memory_budget(budget)
        .set_tolerance(0.1)
        .unwrap();
    let chosen = learn_select(&s, &Family::new(), &options, 200.0, 0.0).unwrap();
    assert!(chosen.stop() == Stop::Estimate && chosen.curve().len() > 2);
}

#[test]
fn a_forest_has_its_closed_form() {
    let s = random_similarity(200);
    let tree = learn(
        &s,
        &Family::tree(),
        &quick(Laplacian::Generalized, Method::Refined),
    )
    .unwrap();
    assert!(tree == learn(&s, &Family::tree(), &Options::new()).unwrap());
    assert!(tree.is_optimal());
}

#[test]
fn a_run_that_stops_anywhere_gives_a_definite_graph_and_its_objective() {
    let s = random_similarity(SAMPLED);
    for (class, last_callback) in CLASSES.into_iter().cycle().zip([1, 2, 3, 4, 6, 20]) {
        let mut options = quick(class, Method::Normalized);
        let calls = AtomicUsize::new(0);
        options.set_progress(move |_, _| calls.fetch_add(1, Relaxed) + 1 < last_callback);
        let graph = fit(&s, &options);
        assert_eq!(graph.stop(), Stop::Cancelled);
        let error = graph.objective() - objective(&s, &graph);
        assert!(
            error.abs() <= 6.0 * graph.standard_error() + 1e-7,
            "{error}"
        );
        assert!(!graph.is_optimal() && graph.residual() > 1e-3);
    }
    let graph = fit(
        &s,
        quick(Laplacian::Generalized, Method::Normalized).set_max_iterations(3),
    );
    assert_eq!(
        (graph.stop(), graph.iterations()),
        (Stop::IterationLimit, 3)
    );
}

#[test]
fn solves_that_rounding_spoils_are_reported() {
    // Tight pairs, 60 decades closer than the rest.
    let distance = |i: usize, j: usize| {
        if i.is_multiple_of(2) && j == i + 1 {
            1e-60
        } else {
            1.0
        }
    };
    let pairs = random_pairs(SAMPLED, 6, 1);
    let (i, j): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
    let values: Vec<f64> = pairs.iter().map(|&(i, j)| -0.5 * distance(i, j)).collect();
    let s = Similarity::from_triplets(SAMPLED, &i, &j, &values).unwrap();
    let graph = fit(&s, &quick(Laplacian::Combinatorial, Method::Normalized));
    assert_eq!(graph.stop(), Stop::InexactSolves);
    assert!(graph.objective().is_finite() && graph.components().iter().all(|&c| c == 0));
}

#[test]
fn a_pruning_that_takes_parallel_links_together_is_undone() {
    // One weak common factor: every pair is an edge, and none has much leverage.
    let loading = |v: usize| 0.3 + (v % 7) as f64 / 10.0;
    let s = crate::hard_inputs::dense(200, |i, j| loading(i) * loading(j) + f64::from(i == j));
    let graph = fit(&s, &quick(Laplacian::Generalized, Method::Normalized));
    assert!(graph.objective() - optimum(&s, Laplacian::Generalized).objective() <= 0.4);
}

#[test]
fn an_approximation_from_a_sampled_model_has_the_divergence_that_it_claims() {
    let random = &mut rng(2);
    let edge = |(i, j)| Edge {
        i,
        j,
        weight: random.random_range(0.1..2.0f64).powi(2),
    };
    let edges: Vec<Edge> = random_pairs(FILLING, 5, 2).into_iter().map(edge).collect();
    let dominant = WeightedGraph::from_edges(FILLING, &edges, Some(&[0.3; FILLING])).unwrap();
    // The same model in mixed units, whose row sums are negative here and there.
    let unit = |v: usize| 1.0 + (v % 7) as f64;
    let scaled = |edge: &Edge| Edge {
        weight: edge.weight * unit(edge.i) * unit(edge.j),
        ..*edge
    };
    let scaled_edges: Vec<Edge> = edges.iter().map(scaled).collect();
    let mut loops: Vec<f64> = (0..FILLING)
        .map(|v| dominant.diagonal()[v] * unit(v).powi(2))
        .collect();
    for edge in &scaled_edges {
        loops[edge.i] -= edge.weight;
        loops[edge.j] -= edge.weight;
    }
    let generalized = WeightedGraph::from_edges(FILLING, &scaled_edges, Some(&loops)).unwrap();

    use faer::linalg::solvers::DenseSolveCore;
    let inverse = dense_laplacian(&dominant)
        .llt(faer::Side::Lower)
        .unwrap()
        .inverse();
    for (given, power) in [(dominant, 0), (generalized, 1)] {
        let mut options = Options::new();
        options
            .set_solver(Solver::Quick)
            .set_method(Method::Normalized)
            .set_memory_budget(24 << 20);
        let member = approximate(&given, &Family::sparse_connected(4 * FILLING), &options).unwrap();
        let covariance = |i: usize, j: usize| inverse[(i, j)] / (unit(i) * unit(j)).powi(power);
        let on_diagonal: f64 = (0..FILLING)
            .map(|v| member.diagonal()[v] * covariance(v, v))
            .sum();
        let on_edges: f64 = member
            .edges()
            .iter()
            .map(|e| e.weight * covariance(e.i, e.j))
            .sum();
        let truth = 0.5
            * (on_diagonal - 2.0 * on_edges - FILLING as f64 + log_det(&given)
                - log_det(member.weighted()));
        let claimed = member.divergence().unwrap();
        assert!(
            (claimed.value - truth).abs() <= 1.5 * member.standard_error(),
            "{claimed:?}, {truth}"
        );
        assert!(
            truth < 4e-3 * FILLING as f64 && claimed.lower_bound == 0.0,
            "{truth}"
        );
        assert_eq!(member.stop(), Stop::Estimate);
    }
}

#[test]
fn the_standard_error_of_an_approximation_covers_a_smooth_mode_that_the_member_misses() {
    // With faint loops, nearly all the variance is that of the mean.
    const N: usize = FILLING;
    const LOOP: f64 = 1e-4;
    let edge = |(i, j)| Edge { i, j, weight: 1.0 };
    let edges: Vec<Edge> = random_pairs(N, 12, 3).into_iter().map(edge).collect();
    let given = WeightedGraph::from_edges(N, &edges, Some(&[LOOP; N])).unwrap();
    let mut options = Options::new();
    options
        .set_solver(Solver::Quick)
        .set_method(Method::Normalized);
    let member = approximate(&given, Family::new().set_max_edges(0), &options).unwrap();
    assert_eq!(member.lower_bound(), f64::NEG_INFINITY);

    // That variance is 1 / (N LOOP) at each vertex, and the rest is about one over its degree.
    let variance = |v: usize| 1.0 / (N as f64 * LOOP) + 1.0 / given.diagonal()[v];
    let term = |(v, l): (usize, &f64)| l * variance(v) - l.ln();
    let truth: f64 = member.diagonal().iter().enumerate().map(term).sum();
    assert!(member.standard_error() > 0.05 * N as f64);
    assert!((member.objective() - truth).abs() <= 3.5 * member.standard_error());
}

#[test]
fn a_bank_takes_no_factor_at_any_level() {
    let s = random_similarity(2 * FILLING);
    let mut options = quick(Laplacian::Generalized, Method::Normalized);
    options
        .set_memory_budget(64 << 20)
        .set_tolerance(0.05)
        .unwrap();
    let bank = FilterBank::learn(&s, &Family::new(), &options, 3, 1, Loops::Kept).unwrap();
    assert_eq!(bank.level_count(), 3);
    assert_reconstructs(&bank, &mut rng(1));
}

#[test]
fn the_exact_solver_warns_once_of_a_slow_factor_and_not_of_a_quick_one() {
    for (n, expected) in [(9000, 1), (1200, 0)] {
        let messages = Arc::new(Mutex::new(Vec::new()));
        let (heard, listener) = (messages.clone(), messages.clone());
        let mut options = in_class(Laplacian::Generalized, Method::Normalized);
        options.set_warning(move |message| listener.lock().unwrap().push(message.to_owned()));
        options.set_progress(move |_, _| heard.lock().unwrap().is_empty());
        // The warning comes before the factor asks for its memory.
        options
            .set_memory_budget(100 << 20)
            .set_tolerance(0.1)
            .unwrap();
        let _ = learn(&random_similarity(n), &Family::new(), &options);
        let messages = messages.lock().unwrap();
        assert_eq!(messages.len(), expected);
        assert!(
            messages
                .iter()
                .all(|message| message.contains("quick solver"))
        );
    }
}
