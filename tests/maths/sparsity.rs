//! The choice of the number of edges.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lapfit::{
    ErrorKind, Family, Graph, Laplacian, Method, Options, Stop, fit_weights, learn, learn_select,
};
use rand::RngExt;

use crate::for_seeds;
use crate::planted::{GENERATORS, Model};
use crate::problems::{self, CLASSES, METHODS, Matrix, in_class, options, pairs_of, rng};
use crate::shape::Shape;

fn criterion(graph: &Graph, samples: f64, gamma: f64) -> f64 {
    let per_edge = samples.ln() + 4.0 * gamma * (graph.vertex_count() as f64).ln();
    samples * graph.objective() + per_edge * graph.edges().len() as f64
}

#[test]
fn planted_edges_are_found() {
    for (samples, missing, least) in [(150, 0.0, 0.85), (600, 0.0, 0.97), (1500, 0.2, 0.95)] {
        let f_score = |seed: u64| {
            let mut model = Model::random(60, 100, seed);
            let similarity = model.covariance(samples, missing);
            let shared = samples as f64 * (1.0 - missing) * (1.0 - missing);
            model.f_score(
                &learn_select(&similarity, &Family::new(), &Options::new(), shared, 0.25).unwrap(),
            )
        };
        let mean = (0..10).map(f_score).sum::<f64>() / 10.0;
        assert!(mean >= least, "{samples}: {mean}");
    }
}

#[test]
fn independent_variables_get_almost_no_edge() {
    // An edge needs a z of 3.15, which about 1.4 of the 1,770 pairs have.
    for method in METHODS {
        let edges = |seed: u64| {
            let similarity = Model::random(60, 0, seed).covariance(300, 0.0);
            let graph = learn_select(&similarity, &Family::new(), &options(method), 300.0, 0.25);
            graph.unwrap().edges().len()
        };
        assert!((0..10).map(edges).sum::<usize>() <= 25, "{method:?}");
    }
}

#[test]
fn a_forest_keeps_the_edges_that_pay_their_price() {
    // An edge of a forest lowers the objective by -log(1 - r^2), so at these figures it pays from r = 0.278.
    let k = Matrix::from_edges(
        6,
        [0.8, 0.27, 0.5, 0.285, 0.1]
            .into_iter()
            .enumerate()
            .map(|(v, r)| (v, v + 1, r)),
    );
    for method in METHODS {
        let graph = learn_select(
            &k.similarity(),
            &Family::new(),
            &options(method),
            100.0,
            0.48,
        )
        .unwrap();
        assert_eq!(pairs_of(&graph), [(0, 1), (2, 3), (3, 4)], "{method:?}");
    }
}

#[test]
fn no_limit_on_the_edges_gives_a_clearly_lower_criterion() {
    for_seeds(12, |seed| {
        let similarity = Model::random(14, 20, seed).covariance(100, 0.0);
        for method in METHODS {
            let options = in_class(CLASSES[(seed % 3) as usize], method);
            let chosen = learn_select(&similarity, &Family::new(), &options, 100.0, 0.25).unwrap();
            let fewest = if chosen.class() == Laplacian::Combinatorial {
                13
            } else {
                0
            };
            for edges in fewest..50 {
                let rival =
                    learn(&similarity, Family::new().set_max_edges(edges), &options).unwrap();
                let excess = criterion(&chosen, 100.0, 0.25) - criterion(&rival, 100.0, 0.25);
                // Two local searches may differ, but by less than half the price of an edge. The default
                // also asks 5 of each pair that is not the precision method's choice.
                let (own, others) = (pairs_of(&chosen), pairs_of(&rival));
                let apart = own.len() + others.len()
                    - 2 * own.iter().filter(|pair| others.contains(pair)).count();
                let allowed = if method == Method::Refined {
                    3.6 + 5.0 * apart as f64
                } else {
                    1e-4
                };
                assert!(excess < allowed, "{method:?} {edges} {excess}");
            }
        }
    });
}

#[test]
fn in_any_family_the_choice_is_a_member_and_the_least_of_its_curve() {
    for_seeds(2500, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..14);
        let similarity = problems::sampled(rng, n).similarity();
        let mut shape = if rng.random_ratio(1, 4) {
            Shape::default()
        } else {
            Shape::random(rng, n)
        };
        shape.min_size = rng.random_range(0..8usize).saturating_sub(4);
        let mut options = in_class(
            CLASSES[rng.random_range(0..3)],
            METHODS[rng.random_range(0..4)],
        );
        options.set_effort(0.1).unwrap();
        let (samples, gamma) = (
            10f64.powf(rng.random_range(0.0..4.0)),
            rng.random_range(0.0..1.0),
        );
        let densest = learn(&similarity, &shape.family(), &options);
        let mut limited = options.clone();
        if rng.random_ratio(1, 5) {
            let (calls, last) = (AtomicUsize::new(0), rng.random_range(0..20));
            limited.set_progress(move |_, _| calls.fetch_add(1, Relaxed) < last);
        }
        let has_budget = rng.random_ratio(1, 5);
        if has_budget {
            limited.set_memory_budget(n * rng.random_range(300..5000));
        }
        let graph = match learn_select(&similarity, &shape.family(), &limited, samples, gamma) {
            Ok(graph) => graph,
            Err(error) if has_budget && error.kind() == ErrorKind::Limit => return,
            Err(error) => {
                return assert!(densest.is_err() || error.to_string().contains("stopped"));
            }
        };
        assert!(shape.admits(&graph), "{shape:?}");
        assert!(graph.lower_bound() <= densest.unwrap().objective() + 1e-7);

        let curve = graph.curve();
        assert!(curve.is_sorted_by(|a, b| a.edges < b.edges));
        let own = curve
            .iter()
            .find(|point| point.edges == graph.edges().len())
            .unwrap();
        assert!((own.objective - graph.objective()).abs() < 1e-9);
        assert!((own.criterion - criterion(&graph, samples, gamma)).abs() < 1e-7);
        assert!(
            curve
                .iter()
                .all(|point| point.criterion >= own.criterion - 1e-7 * samples)
        );
        if graph.stop() == Stop::Converged {
            let refitted = fit_weights(&similarity, &pairs_of(&graph), &options).unwrap();
            assert!(
                graph.residual() <= 1e-8 && (refitted.objective() - graph.objective()).abs() < 1e-6
            );
        }
    });
}

#[test]
fn a_penalty_and_figures_out_of_range_are_refused() {
    let similarity = Matrix::tied(3, 0.5).similarity();
    let refusal = |options: &Options, samples: f64, gamma: f64| {
        let error = learn_select(&similarity, &Family::new(), options, samples, gamma).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument);
        error.to_string()
    };
    for wrong in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(refusal(&Options::new(), wrong, 0.0).starts_with("samples"));
        assert!(refusal(&Options::new(), 10.0, wrong).starts_with("gamma"));
    }
    assert!(refusal(options(Method::Raw).set_penalty(0.1).unwrap(), 10.0, 0.0).contains("penalty"));
    assert!(
        learn(&similarity, &Family::new(), &Options::new())
            .unwrap()
            .curve()
            .is_empty()
    );
}

#[test]
fn the_default_recovers_planted_graphs_as_well_as_the_best_method() {
    let totals = |unit_spread: f64, method: Method| {
        let models = GENERATORS
            .iter()
            .flat_map(|(_, generator)| (0..3).map(|seed| generator(60, seed)));
        let trials = models.map(|model| model.judge_selection(150, unit_spread, method));
        trials.fold((0.0, 0.0), |sums, [f_score, divergence]| {
            (sums.0 + f_score, sums.1 + divergence)
        })
    };
    for unit_spread in [0.0, 1.0] {
        let (f_score, divergence) = totals(unit_spread, Method::Refined);
        for method in [Method::Normalized, Method::Precision] {
            let other = totals(unit_spread, method);
            assert!(
                f_score >= 0.995 * other.0 && divergence <= 1.01 * other.1,
                "{f_score} {divergence} {other:?}"
            );
        }
    }
}

#[test]
fn a_faint_dominant_edge_pays_its_price_too() {
    let values = vec![
        100., 0.01, 0., 0., 0.01, 1., 5., 0., 0., 5., 100., 0.2, 0., 0., 0.2, 4.,
    ];
    let similarity = Matrix { n: 4, values }.similarity();
    for family in [Family::new(), Family::new().set_acyclic(true).clone()] {
        let options = in_class(Laplacian::Dominant, Method::Refined);
        let graph = learn_select(&similarity, &family, &options, 100.0, 0.25).unwrap();
        assert_eq!(graph.edges().len(), 1);
        assert!((criterion(&graph, 100.0, 0.25) - 1456.22).abs() < 0.01);
    }
}
