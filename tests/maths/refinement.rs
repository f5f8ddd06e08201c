//! How good the default method is.

use lapfit::{Family, Method, Options, learn};
use rand::RngExt;

use crate::problems::{self, options, rng};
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
        println!("{kind}: missed {missed:?} of {PROBLEMS}");
        assert!(
            50 * missed.len() as u64 <= PROBLEMS,
            "{kind}: missed {missed:?}"
        );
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
