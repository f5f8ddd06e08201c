//! The soak of the quick solver: the small problems of `soak`, which it factors, and large ones, which it samples.

use lapfit::{Family, Laplacian, Method, Similarity, Solver, Stop, learn};
use rand::RngExt;

use crate::large_graphs::{objective, random_pairs};
use crate::problems::{CLASSES, in_class, rng};
use crate::quick_solver::{SAMPLED, quick};
use crate::soak::{Case, ROUNDINGS, chosen_seeds, failures_of};

fn check_small(seed: u64) {
    let mut case = Case::draw(seed);
    case.tolerance = case.tolerance.max(1e-3);
    let mut options = case.options(case.method);
    options.set_solver(Solver::Quick);
    let Some(graph) = case.learn_within_limits(&options) else {
        return;
    };
    // This fails unless L is definite and in its class.
    let truth = case.truth(&graph, &[]);
    let slack = ROUNDINGS * (truth.rounding + graph.standard_error()) + 1e-5;
    assert!(
        (graph.objective() - truth.objective).abs() <= slack,
        "objective {}, {truth:?}",
        graph.objective()
    );
    assert!(graph.residual() >= 0.0);
    case.check_bound(&graph, &truth);

    match graph.stop() {
        Stop::Converged => assert_eq!(graph.standard_error(), 0.0),
        Stop::Estimate => {}
        Stop::IterationLimit => return assert!(case.max_iterations.is_some()),
        Stop::Cancelled => return assert!(case.last_callback.is_some()),
        Stop::MemoryLimit => return assert!(case.memory_budget.is_some()),
        // The closed form stalls where L itself has too few digits for the tolerance.
        Stop::Stalled => {
            return assert!(
                ROUNDINGS * truth.rounding > case.tolerance,
                "stalled, {truth:?}"
            );
        }
        other => panic!("stop {other:?}"),
    }
    // The methods that choose by the data alone give both solvers one topology.
    if matches!(case.method, Method::Normalized | Method::Raw) {
        options
            .set_solver(Solver::Exact)
            .set_max_iterations(20_000)
            .set_tolerance(1e-6)
            .unwrap();
        let gap = truth.objective - case.learn(&options).unwrap().objective();
        // The gap is a mean over the vertices, and a few of them may be well above it.
        let allowed = case.tolerance * (3.0 * case.k.n as f64 + 30.0) + 100.0 * slack;
        assert!(
            gap <= allowed,
            "gap {gap} of {allowed} after {} rounds",
            graph.iterations()
        );
    }
}

/// Random pairs, with or without hubs, loose pieces, tight clusters and mixed units.
fn large_problem(seed: u64, class: Laplacian) -> Similarity {
    let random = &mut rng(seed);
    let mut pairs = random_pairs(SAMPLED, 6, seed);
    let hubs = [0, 0, 1, 5][random.random_range(0..4)];
    pairs.extend((0..hubs).flat_map(|hub| (hub + 1..SAMPLED).map(move |v| (hub, v))));
    // Triangles, lone pairs and lone vertices beside the large component.
    let pieces = [0, 60][random.random_range(0..2)];
    for first in (0..pieces).map(|piece| SAMPLED + 3 * piece) {
        let triangle = [
            (first, first + 1),
            (first + 1, first + 2),
            (first, first + 2),
        ];
        pairs.extend(&triangle[..random.random_range(0..=3)]);
    }
    pairs.sort_unstable();
    pairs.dedup();

    let n = SAMPLED + 3 * pieces;
    let strongest = [0.1, 0.6, 0.95][random.random_range(0..3)];
    let cluster_size = [1, 5, 200, n][random.random_range(0..4)];
    let tightness = 10f64.powf(-random.random_range(2.0..8.0));
    // Only the generalized class is blind to the units.
    let decades = [
        0.0,
        if class == Laplacian::Generalized {
            20.0
        } else {
            1.0
        },
    ][random.random_range(0..2)];
    let units: Vec<f64> = (0..n)
        .map(|_| 10f64.powf(decades * random.random::<f64>()))
        .collect();

    let (mut i, mut j): (Vec<_>, Vec<_>) = (0..n).map(|v| (v, v)).unzip();
    let mut values: Vec<f64> = units.iter().map(|unit| unit * unit).collect();
    for (a, b) in pairs {
        let correlation = if a / cluster_size == b / cluster_size {
            1.0 - tightness * random.random_range(1.0..4.0)
        } else {
            strongest * random.random_range(0.01..1.0)
        };
        i.push(a);
        j.push(b);
        values.push(correlation * units[a] * units[b]);
    }
    Similarity::from_triplets(n, &i, &j, &values).unwrap()
}

fn check_large(seed: u64) {
    let class = CLASSES[(seed % 3) as usize];
    let s = large_problem(seed, class);
    let graph = learn(
        &s,
        &Family::new(),
        quick(class, Method::Normalized)
            .set_seed(seed)
            .set_threads(1),
    )
    .unwrap();
    assert_eq!(graph.stop(), Stop::Estimate);
    let truth = objective(&s, &graph);
    let error = graph.objective() - truth;
    assert!(
        error.abs() <= 4.5 * graph.standard_error() + 0.01,
        "error {error}, {}",
        graph.standard_error()
    );

    let mut options = in_class(class, Method::Normalized);
    options
        .set_threads(1)
        .set_tolerance(1e-2)
        .unwrap()
        .set_max_iterations(60)
        .set_warm_start(Some(&graph))
        .unwrap();
    let better = learn(&s, &Family::new(), &options).unwrap();
    let gap = (truth - better.objective()) / s.vertex_count() as f64;
    // Weak pairs between tight clusters reach 2.4e-3.
    assert!(gap <= 3e-3, "gap {gap}");
    assert!(graph.lower_bound() <= better.objective().min(truth) && !graph.is_optimal());
}

#[test]
fn a_slice_is_clean() {
    assert_eq!(failures_of(check_small, 0..5000), []);
    assert_eq!(failures_of(check_large, 0..6), []);
}

/// `LAPFIT_SEEDS=first..end` chooses others.
#[test]
#[ignore = "takes minutes"]
fn many_small_are_clean() {
    assert_eq!(failures_of(check_small, chosen_seeds(200_000)), []);
}

#[test]
#[ignore = "takes minutes"]
fn many_large_are_clean() {
    assert_eq!(failures_of(check_large, chosen_seeds(300)), []);
}
