//! Results that are easy to get wrong with no sign of it.

use lapfit::{Family, Method, Options, Similarity, Stop, infer_topology, learn};
use rand::RngExt;

use crate::problems::{METHODS, Matrix, options, pairs_of, rng};
use crate::structures::{self, exact_model, wheel, windmill};
use crate::{for_seeds, precise};

#[test]
fn stopped_blocks_on_one_vertex_glue_into_the_laplacian_that_is_reported() {
    for triangles in [2, 20, 22, 60] {
        let k = windmill(triangles, 0.5);
        let mut limits = vec![Options::new(); 9];
        for (steps, options) in limits.iter_mut().enumerate() {
            match steps {
                7 => options.set_tolerance(0.3).unwrap(),
                8 => options.set_tolerance(30.0).unwrap(),
                _ => options.set_max_iterations(steps),
            };
        }
        for options in limits {
            let graph = learn(&k.similarity(), &Family::new(), &options).unwrap();
            let truth = precise::assess(&k, &graph, &k.positive_pairs()).unwrap();
            assert!((graph.objective() - truth.objective).abs() < 1e-11);
            assert!((graph.residual() - truth.residual).abs() < 1e-11);
        }
    }
}

#[test]
fn correlations_near_one_do_not_tie() {
    let (weaker, stronger) = (0.99999999999, 0.999999999990005);
    let k = Matrix::from_edges(3, [(0, 1, weaker), (0, 2, weaker), (1, 2, stronger)]);
    let sparse = crate::data::sparse(3, [(0, 1, weaker), (0, 2, weaker), (1, 2, stronger)]);
    let optimum = 3.0
        + [weaker, stronger]
            .map(|r| ((1.0 - r) * (1.0 + r)).ln())
            .iter()
            .sum::<f64>();
    for s in [k.similarity(), sparse] {
        let tree = learn(&s, &Family::tree(), &Options::new()).unwrap();
        assert!(tree.lower_bound() <= optimum && tree.is_optimal());
        assert!((tree.objective() - optimum).abs() < 1e-9);
    }
}

#[test]
fn frequencies_keep_their_digits_in_mixed_units() {
    for small in [1e-3, 1e-5, 1e-8, 1e-100] {
        let units = [1.0, 1.0, small, 1.0];
        let k = Matrix::new(4, |i, j| {
            units[i] * units[j] * Matrix::tied(4, 0.5).at(i, j)
        });
        let graph = learn(
            &k.similarity(),
            &Family::new(),
            Options::new().set_tolerance(1e-13).unwrap(),
        )
        .unwrap();
        let expected = [0.5, 2.0, 2.0, 1.6 / (small * small)];
        for (found, expected) in graph
            .fourier_basis()
            .unwrap()
            .frequencies
            .iter()
            .zip(expected)
        {
            assert!(
                (found / expected - 1.0).abs() < small * small + 1e-9,
                "{found} for {expected}"
            );
        }
    }
}

#[test]
fn the_basis_diagonalises_a_laplacian_in_any_units() {
    for_seeds(200, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..30);
        let plain = crate::problems::positive(rng, n);
        let decades = rng.random_range(1.0..60.0);
        let units: Vec<f64> = (0..n)
            .map(|_| 10f64.powf(rng.random_range(-decades..decades)))
            .collect();
        let k = Matrix::new(n, |i, j| units[i] * units[j] * plain.at(i, j));
        let graph = learn(&k.similarity(), &Family::new(), &Options::new()).unwrap();
        let (l, fourier) = (Matrix::laplacian(&graph), graph.fourier_basis().unwrap());
        // The determinant needs every frequency to be right relative to its own size.
        let log_det: f64 = fourier.frequencies.iter().map(|f| f.ln()).sum();
        assert!((log_det - l.inverse().1).abs() < 1e-7 && fourier.frequencies.is_sorted());
        let vectors: Vec<&[f64]> = fourier.vectors.chunks(n).collect();
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let product: f64 = vectors[i].iter().zip(vectors[j]).map(|(a, b)| a * b).sum();
            assert!((product - f64::from(i == j)).abs() < 1e-12);
            let rebuilt: f64 = vectors
                .iter()
                .zip(&fourier.frequencies)
                .map(|(u, f)| u[i] * f * u[j])
                .sum();
            assert!((rebuilt - l.at(i, j)).abs() < 1e-7 * l.scale(i, j));
        }
    });
}

#[test]
fn an_exact_grid_gives_its_own_edges() {
    for (side, self_loop) in [(5, 1.0), (8, 0.01), (12, 1.0), (16, 0.1), (10, 30.0)] {
        let n = side * side;
        let neighbours = |v: usize| {
            [
                (v % side + 1 < side).then_some(v + 1),
                (v + side < n).then_some(v + side),
            ]
        };
        let grid: Vec<_> = (0..n)
            .flat_map(|v| {
                neighbours(v)
                    .into_iter()
                    .flatten()
                    .map(move |u| (v, u, 1.0))
            })
            .collect();
        let graph = learn(
            &exact_model(n, &grid, self_loop).similarity(),
            &Family::new(),
            &Options::new(),
        )
        .unwrap();
        assert_eq!(
            (graph.edges().len(), graph.stop()),
            (grid.len(), Stop::Converged)
        );
    }
}

#[test]
fn an_exact_model_gives_its_own_edges() {
    for_seeds(1500, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(3..40);
        let (k, edges) = structures::random_exact_model(rng, n);
        assert_eq!(
            pairs_of(&learn(&k.similarity(), &Family::new(), &Options::new()).unwrap()),
            edges
        );
    });
}

#[test]
fn a_run_that_converges_has_the_same_edges_under_any_iteration_limit() {
    let circulant = Matrix::new(5, |i, j| [5.0, 2.0, 1.0, 1.0, 2.0][j - i]).similarity();
    for limit in (0..40).chain([400]) {
        let graph = learn(
            &circulant,
            &Family::new(),
            Options::new().set_max_iterations(limit),
        )
        .unwrap();
        match graph.stop() {
            Stop::Converged => assert_eq!(graph.edges().len(), 5),
            stop => assert!(stop == Stop::IterationLimit && limit < 40),
        }
    }
}

#[test]
fn a_step_that_a_budget_cuts_short_shows() {
    let path = Matrix::from_edges(4, [(0, 1, 0.5), (1, 2, 0.6), (2, 3, 0.5)]).similarity();
    let triangle = Matrix::tied(3, 0.5).similarity();
    let matching = Family::new().set_max_degree(1).clone();
    for (s, family) in [(&path, &matching), (&triangle, &Family::bipartite())] {
        for method in METHODS {
            let whole = learn(s, family, &options(method)).unwrap();
            let mut has_succeeded = false;
            for budget in (100..20_000).step_by(20) {
                match learn(s, family, options(method).set_memory_budget(budget)) {
                    Ok(graph) => {
                        assert!(graph == whole || graph.stop() == Stop::MemoryLimit);
                        has_succeeded = true;
                    }
                    Err(error) => assert!(
                        !has_succeeded && !error.to_string().contains("0.00"),
                        "{error}"
                    ),
                }
            }
        }
    }
    let mut tight = options(Method::Normalized);
    tight.set_memory_budget(1400);
    assert_eq!(
        learn(&path, &matching, &tight).unwrap().stop(),
        Stop::MemoryLimit
    );
    assert_eq!(
        infer_topology(&path, &matching, &tight).unwrap().stop(),
        Stop::MemoryLimit
    );
}

#[test]
fn refinement_keeps_its_best_graph_when_the_budget_ends() {
    let s = Matrix::tied(3, 0.5).similarity();
    let graph = learn(
        &s,
        &Family::bipartite(),
        Options::new().set_memory_budget(2048),
    )
    .unwrap();
    assert_eq!(graph.stop(), Stop::MemoryLimit);
    assert!((graph.objective() - (3.0 + 2.0 * 0.75f64.ln())).abs() < 1e-12);
}

#[test]
fn a_fit_that_is_cut_off_says_so() {
    let stop = |n: usize, family: &Family, method: Method| {
        let s = Matrix::tied(n, 0.5).similarity();
        learn(&s, family, options(method).set_max_iterations(0))
            .unwrap()
            .stop()
    };
    assert_eq!(
        stop(8, &Family::new(), Method::Refined),
        Stop::IterationLimit
    );
    assert_eq!(
        stop(3, &Family::bipartite(), Method::Precision),
        Stop::IterationLimit
    );
    assert_eq!(
        stop(3, &Family::bipartite(), Method::Refined),
        Stop::IterationLimit
    );
    assert_eq!(
        stop(3, &Family::bipartite(), Method::Normalized),
        Stop::Converged
    );
}

#[test]
fn wheels_converge() {
    let optimum = |k: &Matrix| {
        let s: Similarity = k.similarity();
        let graph = learn(&s, &Family::new(), &Options::new()).unwrap();
        assert_eq!(
            graph.stop(),
            Stop::Converged,
            "n = {}, residual {:e}",
            k.n,
            graph.residual()
        );
        graph.objective()
    };
    assert!((optimum(&wheel(116, 0.3, 0.99999)) + 1131.126941).abs() < 1e-6);
    for rim_size in (4..320).step_by(6) {
        for spoke in [0.05, 0.3, 0.6, 0.95] {
            for rim in [0.5, 0.99, 0.999, 0.9999, 0.99999] {
                optimum(&wheel(rim_size, spoke, rim));
            }
        }
    }
}
