//! Components of a least size.

use std::cell::Cell;

use lapfit::{ErrorKind, Family, Laplacian, Method, Options, Similarity, learn};
use rand::RngExt;

use crate::planted::{self, Model, adjusted_rand_index};
use crate::problems::{self, CLASSES, METHODS, Matrix, Pairs, in_class, options, rng};
use crate::shape::Shape;
use crate::{data, exhaustive, for_seeds};

fn groups(count: usize, size: usize) -> Family {
    let mut family = Family::new();
    family
        .set_components(count)
        .unwrap()
        .set_min_component_size(size);
    family
}

fn sizes_of(labels: &[usize]) -> Vec<usize> {
    let mut sizes = vec![0; labels.iter().max().unwrap() + 1];
    labels.iter().for_each(|&label| sizes[label] += 1);
    sizes
}

#[test]
fn the_index_of_agreement_has_its_published_value() {
    // The example in the documentation of scikit-learn.
    assert!((adjusted_rand_index(&[0, 0, 1, 2], &[0, 0, 1, 1]) - 4.0 / 7.0).abs() < 1e-15);
}

#[test]
fn planted_groups_of_unequal_size_are_found() {
    for_seeds(4, |seed| {
        let mut model = Model::grouped(&[15, 25, 60], seed);
        let similarity = model.covariance(2000, 0.0);
        for class in CLASSES {
            let graph = learn(
                &similarity,
                &groups(3, 12),
                &in_class(class, Method::Refined),
            )
            .unwrap();
            assert!(
                adjusted_rand_index(graph.components(), &model.groups) >= 0.95,
                "{class:?}"
            );
        }
    });
}

#[test]
fn every_method_finds_the_patches_of_a_sparse_grid() {
    let (similarity, patches) = planted::patchwork(45);
    for method in METHODS {
        let graph = learn(&similarity, &groups(4, 200), &options(method)).unwrap();
        assert_eq!(
            adjusted_rand_index(graph.components(), &patches),
            1.0,
            "{method:?}"
        );
    }
}

#[test]
fn on_a_few_vertices_a_member_is_found_if_one_exists_and_the_bound_holds() {
    let (feasible, optimal) = (Cell::new(0), Cell::new(0));
    for_seeds(1500, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..=6);
        let k = problems::any(rng, n);
        let shape = Shape {
            min_size: rng.random_range(2..=3),
            ..Shape::random(rng, n)
        };
        let optimum = exhaustive::optimum(&k, &shape);
        for method in METHODS {
            match (
                learn(&k.similarity(), &shape.family(), &options(method)),
                optimum,
            ) {
                (Ok(graph), Some(optimum)) => {
                    assert!(shape.admits(&graph) && graph.lower_bound() <= optimum + 1e-7);
                    if method == Method::Refined {
                        feasible.set(feasible.get() + 1);
                        optimal
                            .set(optimal.get() + usize::from(graph.objective() < optimum + 1e-6));
                    }
                }
                (Err(error), None) => assert_eq!(error.kind(), ErrorKind::Infeasible),
                (found, _) => panic!("{shape:?} {method:?} {optimum:?} {found:?}"),
            }
        }
    });
    assert!(
        feasible.get() > 300 && optimal.get() * 100 >= feasible.get() * 97,
        "{optimal:?} {feasible:?}"
    );
}

#[test]
fn on_positive_similarities_only_arithmetic_refuses() {
    for_seeds(1500, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..40);
        let k = if rng.random() {
            problems::positive(rng, n)
        } else {
            Matrix::tied(n, 0.3)
        };
        let mut shape = Shape::random_counts(rng, n);
        shape.max_parts = shape.max_parts.map(|parts| parts + 1);
        shape.components = shape.components.map(|_| rng.random_range(1..=n / 2));
        shape.min_size = (n / shape.components.unwrap_or(rng.random_range(1..=n / 2)) + 1)
            .saturating_sub(rng.random_range(0..4))
            .max(2);
        // If any graph is a member, so are as many paths as can be, with the spare vertices on the last.
        let paths = shape.components.unwrap_or(n / shape.min_size);
        let continues = |&v: &usize| v % shape.min_size > 0 || v / shape.min_size >= paths;
        let witness: Pairs = (1..n).filter(continues).map(|v| (v - 1, v)).collect();
        let mut options = in_class(
            CLASSES[rng.random_range(0..3)],
            METHODS[rng.random_range(0..4)],
        );
        match learn(
            &k.similarity(),
            &shape.family(),
            options.set_effort(0.1).unwrap(),
        ) {
            Ok(graph) => assert!(shape.admits(&graph), "{shape:?}"),
            Err(error) => assert!(
                !shape.contains(n, &witness) && !error.to_string().contains("may exist"),
                "{n} {shape:?} {error}"
            ),
        }
    });
}

fn grid(width: usize, height: usize) -> Similarity {
    let n = width * height;
    let rng = &mut rng(3);
    let across = (0..n).filter(|v| v % width > 0).map(|v| (v - 1, v));
    let pairs = across.chain((width..n).map(|v| (v - width, v)));
    let entries = pairs.map(|(i, j)| (i, j, rng.random_range(0.1..0.6)));
    data::sparse(n, entries)
}

#[test]
fn sparse_graphs_split_with_little_or_no_slack() {
    // Width, height, groups, their size, and the limit on degree.
    let cases = [
        (5000, 1, 500, 10, 2),
        (30, 30, 4, 225, 4),
        (30, 30, 90, 10, 4),
        (20, 20, 200, 2, 4),
        (100, 100, 300, 30, 4),
        (40, 40, 12, 120, 3),
        (30, 30, 100, 7, 2),
    ];
    for (width, height, count, size, degree) in cases {
        let mut family = groups(count, size);
        family.set_max_degree(degree);
        let graph = learn(&grid(width, height), &family, &options(Method::Normalized)).unwrap();
        let sizes = sizes_of(graph.components());
        assert!(sizes.len() == count && sizes.iter().all(|&found| found >= size));
    }
}

#[test]
fn an_irregular_mesh_splits_into_many_nearly_full_groups() {
    let (n, rng) = (4000, &mut rng(2));
    let points: Vec<[f64; 2]> = (0..n)
        .map(|_| [10.0 * rng.random::<f64>(), rng.random()])
        .collect();
    let mut pairs = Vec::new();
    for (v, [x, y]) in points.iter().enumerate() {
        let distance = |&u: &usize| (points[u][0] - x).hypot(points[u][1] - y);
        let mut others: Vec<usize> = (0..n).filter(|&u| u != v).collect();
        others.select_nth_unstable_by(7, |a, b| distance(a).total_cmp(&distance(b)));
        pairs.extend(others[..7].iter().map(|u| (v, *u, 0.6 - distance(u))));
    }
    let similarity = data::sparse(n, pairs);
    for (count, size) in [(80, 48), (360, 10)] {
        let graph = learn(
            &similarity,
            groups(count, size).set_acyclic(true),
            &options(Method::Normalized),
        )
        .unwrap();
        let sizes = sizes_of(graph.components());
        assert!(sizes.len() == count && sizes.iter().all(|&found| found >= size));
    }
}

#[test]
fn a_size_alone_leaves_no_vertex_out() {
    for (edges, degree, size) in [(700, 4, 3), (2000, 2, 6), (450, 1, 2)] {
        let mut family = Family::new();
        family
            .set_max_edges(edges)
            .set_max_degree(degree)
            .set_min_component_size(size);
        let graph = learn(&grid(30, 30), &family, &Options::new()).unwrap();
        assert!(graph.edges().len() <= edges);
        assert!(
            sizes_of(graph.components())
                .iter()
                .all(|&found| found >= size)
        );
    }
}

#[test]
fn sizes_that_cannot_add_up_are_refused_with_the_arithmetic() {
    let refusal = |k: &Matrix, family: &Family| {
        let error = learn(&k.similarity(), family, &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Infeasible);
        error.to_string()
    };
    let tied = Matrix::tied(10, 0.3);
    assert!(refusal(&tied, &groups(3, 4)).contains("3 x 4 = 12, and there are 10"));
    assert!(refusal(&tied, &groups(2, usize::MAX)).contains("to 5 or less"));
    assert!(
        refusal(&tied, Family::new().set_min_component_size(11)).contains("cannot be made of 10")
    );
    assert!(
        refusal(
            &tied,
            Family::new().set_min_component_size(3).set_max_edges(6)
        )
        .contains("10 - 3 = 7 edges")
    );
    let two_paths = Matrix::from_edges(6, [0, 1, 3, 4].map(|v| (v, v + 1, 0.5)));
    assert!(refusal(&two_paths, &groups(3, 2)).contains("at most 2 components of 2"));
    let loner = Matrix::from_edges(4, [(0, 1, 0.5), (1, 3, 0.5)]);
    assert!(
        refusal(&loner, Family::new().set_min_component_size(2))
            .contains("vertex 2 in a component of at most 1")
    );
    let combinatorial = in_class(Laplacian::Combinatorial, Method::Refined);
    let error = learn(
        &tied.similarity(),
        Family::new().set_min_component_size(11),
        &combinatorial,
    );
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Infeasible);
}
