//! Topology inference: its guarantees on the score, and that it finds a member when there is one.

use lapfit::{ErrorKind, Family, Method, infer_topology, learn};
use rand::RngExt;

use crate::problems::{self, METHODS, Matrix, Pairs, all_pairs, options, rng};
use crate::shape::Shape;
use crate::{exhaustive, for_seeds};

#[test]
fn each_algorithm_keeps_its_guarantee() {
    for_seeds(25, |seed| {
        let rng = &mut rng(seed);
        let (k, free) = (problems::positive(rng, 6), Shape::default);
        let optimum = Matrix::laplacian(
            &learn(&k.similarity(), &Family::new(), &options(Method::Raw)).unwrap(),
        );
        // The least share of the best score that is kept; for components, the bound is on the score removed.
        let guarantees = [
            (
                Shape {
                    acyclic: true,
                    components: Some(rng.random_range(1..4)),
                    ..free()
                },
                1.0,
            ),
            (
                Shape {
                    max_edges: Some(rng.random_range(0..14)),
                    ..free()
                },
                1.0,
            ),
            (
                Shape {
                    max_edges: Some(rng.random_range(5..14)),
                    components: Some(1),
                    ..free()
                },
                1.0,
            ),
            (
                Shape {
                    max_parts: Some(2),
                    ..free()
                },
                0.87856,
            ),
            (
                Shape {
                    max_parts: Some(3),
                    ..free()
                },
                2.0 / 3.0,
            ),
            (
                Shape {
                    max_degree: Some(rng.random_range(1..4)),
                    ..free()
                },
                0.5,
            ),
            (
                Shape {
                    components: Some(rng.random_range(2..5)),
                    ..free()
                },
                0.0,
            ),
        ];
        for (shape, share) in guarantees {
            let members = exhaustive::maximal_members(&k, &shape);
            for method in [Method::Normalized, Method::Raw, Method::Precision] {
                let score = |&(i, j): &(usize, usize)| match method {
                    Method::Normalized => k.correlation(i, j),
                    Method::Raw => k.at(i, j),
                    _ => -optimum.at(i, j),
                };
                let total = |pairs: &[(usize, usize)]| pairs.iter().map(score).sum::<f64>();
                let topology =
                    infer_topology(&k.similarity(), &shape.family(), &options(method)).unwrap();
                let (kept, all, reported) = (
                    total(topology.pairs()),
                    total(&all_pairs(6)),
                    topology.diagnostics(),
                );
                let best = members.iter().map(|pairs| total(pairs)).fold(0.0, f64::max);
                assert!(
                    shape.contains(6, topology.pairs()) && kept >= share * best - 1e-7,
                    "{shape:?} {method:?}"
                );
                assert!(
                    (reported.score_kept - kept).abs() < 1e-7
                        && (reported.score_removed - (all - kept)).abs() < 1e-7
                );
                assert!(
                    kept + reported.approximation_error >= best - 1e-7
                        && (share < 1.0 || reported.approximation_error < 1e-9)
                );
                if let Some(count) = shape.components.filter(|_| share == 0.0) {
                    assert!(
                        all - kept <= (2.0 - 2.0 / count as f64) * (all - best) + 1e-7,
                        "{shape:?} {method:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn on_positive_similarities_a_member_is_found_if_one_exists() {
    for_seeds(3000, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..20);
        let (k, shape) = (problems::positive(rng, n), Shape::random_counts(rng, n));
        // If any graph is a member, so are disjoint edges or one path, with the other vertices left alone.
        let needed = n.checked_sub(shape.components.unwrap_or(n));
        let witnesses = needed.into_iter().flat_map(|count| {
            [1, 2].map(|step| {
                (0..count)
                    .map(|e| (step * e, step * e + 1))
                    .collect::<Pairs>()
            })
        });
        let exists = witnesses
            .filter(|edges| edges.iter().all(|&(_, j)| j < n))
            .any(|edges| shape.contains(n, &edges));
        match learn(
            &k.similarity(),
            &shape.family(),
            options(METHODS[rng.random_range(0..4)])
                .set_effort(0.1)
                .unwrap(),
        ) {
            Ok(graph) => assert!(exists && shape.admits(&graph)),
            Err(error) => assert!(
                !exists && error.kind() == ErrorKind::Infeasible,
                "{shape:?} {error}"
            ),
        }
    });
}

#[test]
fn the_test_of_membership_agrees_with_the_plain_one() {
    let members = std::cell::Cell::new(0);
    for_seeds(5000, |seed| {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(1..10), rng.random_range(0.0..0.7));
        let (shape, edges): (_, Pairs) = (
            Shape {
                min_size: rng.random_range(0..7usize).saturating_sub(3),
                ..Shape::random(rng, n)
            },
            all_pairs(n)
                .into_iter()
                .filter(|_| rng.random_bool(density))
                .collect(),
        );
        let untidy: Pairs = edges
            .iter()
            .rev()
            .map(|&(i, j)| (j, i))
            .chain(edges.first().copied())
            .chain([(0, 0)])
            .collect();
        assert_eq!(
            shape.family().contains(n, &untidy).unwrap(),
            shape.contains(n, &edges)
        );
        members.set(members.get() + usize::from(shape.contains(n, &edges)));
    });
    assert!((500..4500).contains(&members.get()));
}
