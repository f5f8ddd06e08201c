//! How good the default method is.

use lapfit::{Family, Method, Options, learn};
use rand::RngExt;

use crate::problems::{self, METHODS, Matrix, options, rng};
use crate::shape::Shape;
use crate::{data, exhaustive};

#[test]
fn small_problems_are_solved_to_the_global_optimum() {
    const PROBLEMS: u64 = 100;
    for kind in [
        "bipartite",
        "3-partite",
        "k edges",
        "degree 2",
        "two components",
    ] {
        let is_missed = |&seed: &u64| {
            let rng = &mut rng(seed);
            let n = rng.random_range(6..=9);
            let k = if seed % 3 == 0 {
                problems::positive(rng, n)
            } else {
                problems::sampled(rng, n)
            };
            let mut shape = Shape::default();
            match kind {
                "bipartite" => shape.max_parts = Some(2),
                "3-partite" => shape.max_parts = Some(3),
                "k edges" => shape.max_edges = Some(rng.random_range(n - 2..n + 5)),
                "degree 2" => shape.max_degree = Some(2),
                _ => shape.components = Some(2),
            }
            let found = learn(&k.similarity(), &shape.family(), &Options::new())
                .map_or(f64::INFINITY, |graph| graph.objective());
            match shape.components {
                Some(_) => {
                    exhaustive::optimum_in_two(&k).is_some_and(|optimum| optimum < found - 1e-6)
                }
                None => exhaustive::can_beat(&k, &shape, found - 1e-6),
            }
        };
        let missed: Vec<u64> = (0..PROBLEMS).filter(is_missed).collect();

        assert_eq!(missed, [], "{kind}");
    }
}

#[test]
fn the_two_exhaustive_searches_agree() {
    for seed in 0..20 {
        let rng = &mut rng(seed);
        let (k, shape) = (
            problems::sampled(rng, 6),
            Shape {
                components: None,
                ..Shape::random(rng, 6)
            },
        );
        let optimum = exhaustive::optimum(&k, &shape).unwrap();
        assert!(
            exhaustive::can_beat(&k, &shape, optimum + 1e-7)
                && !exhaustive::can_beat(&k, &shape, optimum - 1e-7)
        );
    }
}

#[test]
fn the_brick_texture_gets_its_best_bipartite_graph() {
    // A separate numpy search reached 295.49, where the paper's method scores about 344.
    let s = data::covariance(&data::Image::brick().patches(8));
    let [refined, paper] = [Method::Refined, Method::Normalized]
        .map(|method| learn(&s, &Family::bipartite(), &options(method)).unwrap());
    assert!(refined.objective() < 295.495 && refined.is_optimal() && paper.objective() > 340.0);
}

#[test]
fn sparse_input_too_large_for_the_local_search_is_still_refined() {
    let s = data::Image::brick().pixel_graph(48);
    for family in [
        Family::bipartite(),
        Family::sparse_connected(3000),
        Family::new().set_max_degree(3).clone(),
    ] {
        let [refined, paper] = [Method::Refined, Method::Normalized]
            .map(|method| learn(&s, &family, &options(method)).unwrap());
        assert!(
            refined.objective() < paper.objective() - 1.0
                && family
                    .contains(48 * 48, &problems::pairs_of(&refined))
                    .unwrap()
        );
    }
}

fn two_moons() -> Matrix {
    let point = |k: usize| {
        let t = (k % 10) as f64 * std::f64::consts::PI / 9.0;
        let (x, y) = if k < 10 {
            (t.cos(), t.sin())
        } else {
            (1.0 - t.cos(), 0.5 - t.sin())
        };
        let square = (k * k) as f64;
        (x + 0.1 * square.sin(), y + 0.1 * (3.0 * square).cos())
    };
    Matrix::new(20, |i, j| {
        (-(point(i).0 - point(j).0)
            .hypot(point(i).1 - point(j).1)
            .powi(2))
        .exp()
    })
}

#[test]
fn no_other_method_is_better() {
    let s = two_moons().similarity();
    let two_components = Family::new().set_components(2).unwrap().clone();
    let [refined, others @ ..] = METHODS.map(|method| {
        learn(&s, &two_components, &options(method))
            .unwrap()
            .objective()
    });
    assert!(refined < -10.05075 && others.iter().all(|&other| refined <= other));
}

#[test]
fn a_warm_start_in_the_family_is_never_lost() {
    crate::for_seeds(60, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(15..30);
        let s = problems::sampled(rng, n).similarity();
        let shape = Shape {
            max_parts: Some(rng.random_range(2..5)),
            max_degree: Some(rng.random_range(3..12)),
            ..Shape::default()
        };
        let start = learn(&s, &shape.family(), &Options::new()).unwrap();
        let mut hurried = Options::new();
        hurried
            .set_seed(seed)
            .set_effort(0.0)
            .unwrap()
            .set_warm_start(Some(&start))
            .unwrap();
        let graph = learn(&s, &shape.family(), &hurried).unwrap();
        assert!(shape.admits(&graph) && graph.objective() <= start.objective() + 1e-9);
    });
}
