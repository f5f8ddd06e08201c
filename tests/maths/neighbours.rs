//! Graphs on the nearest neighbours of points, against sorting all the pairs.

use std::collections::BTreeSet;

use lapfit::{ErrorKind, Family, Laplacian, Options, Similarity, Stop, WeightedGraph, Weighting};
use lapfit::{knn_graph, knn_similarity, learn};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::for_seeds;

/// So many that the search is by matrix products.
const MANY_DIMENSIONS: usize = 24;

fn inverse_square(points: &[f64], dimensions: usize, k: usize, connect: bool) -> WeightedGraph {
    let weighting = Weighting::InverseSquare;
    knn_graph(points, dimensions, k, weighting, connect, &Options::new()).unwrap()
}

fn ends(graph: &WeightedGraph) -> Vec<(usize, usize)> {
    graph.edges().iter().map(|edge| (edge.i, edge.j)).collect()
}

fn squared_distance(points: &[f64], dimensions: usize, i: usize, j: usize) -> f64 {
    let gap = |c: usize| points[i * dimensions + c] - points[j * dimensions + c];
    (0..dimensions).map(|c| gap(c) * gap(c)).sum()
}

/// Sorts all the pairs. Each point takes its first k, and Kruskal's algorithm joins what is left.
fn by_sorting(points: &[f64], dimensions: usize, k: usize, connect: bool) -> Vec<(usize, usize)> {
    let n = points.len() / dimensions;
    let mut pairs: Vec<_> = (0..n)
        .flat_map(|i| (i + 1..n).map(move |j| (i, j)))
        .map(|(i, j)| (squared_distance(points, dimensions, i, j), i, j))
        .collect();
    pairs.sort_by(|a, b| a.partial_cmp(b).unwrap());

    let mut edges = BTreeSet::new();
    let mut seen = vec![0; n];
    for &(_, i, j) in &pairs {
        if seen[i] < k || seen[j] < k {
            edges.insert((i, j));
        }
        seen[i] += 1;
        seen[j] += 1;
    }
    if connect {
        let mut labels: Vec<usize> = (0..n).collect();
        let nearest: Vec<_> = edges.iter().copied().collect();
        for (i, j) in nearest
            .into_iter()
            .chain(pairs.iter().map(|&(_, i, j)| (i, j)))
        {
            let (from, to) = (labels[i], labels[j]);
            if from != to {
                edges.insert((i, j));
                for label in labels.iter_mut().filter(|label| **label == from) {
                    *label = to;
                }
            }
        }
    }
    edges.into_iter().collect()
}

/// Points of one of several awkward kinds.
fn awkward_points(n: usize, dimensions: usize, rng: &mut Rng) -> Vec<f64> {
    let kind = rng.random_range(0..8);
    let mut points = Vec::new();
    for _ in 0..n {
        let cluster = f64::from(rng.random_range(0..6));
        let along: f64 = rng.random();
        for c in 0..dimensions {
            let noise: f64 = rng.random();
            points.push(match kind {
                // Voxels, with ties everywhere.
                0 => (6.0 * noise).floor(),
                // Many copies of a few points.
                1 => cluster * cluster,
                // Clusters so far apart that their products cancel.
                2 => 1e8 * cluster + noise,
                // A line.
                3 => along * (c + 1) as f64,
                // A common offset that leaves few digits.
                4 => 1e15 + 4.0 * noise,
                // Far outliers.
                5 if along < 0.05 => 1e100 * noise,
                // Adjacent doubles.
                6 => 1.0 + f64::EPSILON * (3.0 * noise).floor(),
                _ => noise - 0.5,
            });
        }
    }
    points
}

#[test]
fn the_edges_are_those_of_sorting_all_pairs() {
    for_seeds(300, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = [1, 2, 3, 17, 40, 130, 300][rng.random_range(0..7)];
        let dimensions = [1, 2, 3, 4, 7, MANY_DIMENSIONS][rng.random_range(0..6)];
        let k = [0, 1, 2, 8, 20, usize::MAX][rng.random_range(0..6)];
        let connect = rng.random();
        let points = awkward_points(n, dimensions, &mut rng);
        let graph = inverse_square(&points, dimensions, k, connect);
        assert_eq!(graph.vertex_count(), n);
        assert_eq!(graph.class(), Laplacian::Combinatorial);
        assert!(ends(&graph) == by_sorting(&points, dimensions, k, connect));
    });
}

fn weights(graph: &WeightedGraph) -> Vec<f64> {
    graph.edges().iter().map(|edge| edge.weight).collect()
}

fn gaussian(points: &[f64], k: usize, sigma: Option<f64>) -> Vec<f64> {
    let weighting = Weighting::Gaussian { sigma };
    weights(&knn_graph(points, 1, k, weighting, true, &Options::new()).unwrap())
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!(
            (found / expected - 1.0).abs() < 1e-13,
            "{found} is not {expected}"
        );
    }
}

/// The same points with more coordinates, all 0.
fn padded(points: &[f64], dimensions: usize) -> Vec<f64> {
    let zeros = std::iter::repeat_n(&0.0, MANY_DIMENSIONS - dimensions);
    let pad = |point| <[f64]>::iter(point).chain(zeros.clone());
    points.chunks(dimensions).flat_map(pad).copied().collect()
}

#[test]
fn voxels_give_the_same_bits_by_either_search_on_any_threads() {
    // Four blocks of voxels, each with more points than a thread takes at a time.
    let mut rng = Rng::seed_from_u64(1);
    let mut points = Vec::new();
    for v in 0..4400 {
        for c in 0..3 {
            let corner = if v % 4 == c { 40 } else { 0 };
            points.push(f64::from(corner + rng.random_range(0..14)));
        }
    }
    let build = |points: &[f64], dimensions, threads| {
        let mut options = Options::new();
        options.set_threads(threads);
        knn_graph(
            points,
            dimensions,
            3,
            Weighting::InverseSquare,
            true,
            &options,
        )
        .unwrap()
    };
    let graph = build(&points, 3, 1);
    assert!(graph == build(&points, 3, 3));
    assert!(graph == build(&padded(&points, 3), MANY_DIMENSIONS, 3));
    assert!(graph.components().iter().all(|&component| component == 0));

    let mut degrees = vec![0.0; graph.vertex_count()];
    for edge in graph.edges() {
        let square = squared_distance(&points, 3, edge.i, edge.j);
        assert_eq!(edge.weight, if square == 0.0 { 4.0 } else { 1.0 / square });
        degrees[edge.i] += edge.weight;
        degrees[edge.j] += edge.weight;
    }
    assert_eq!(graph.diagonal(), degrees);
    assert_eq!(graph.vertex_weights().unwrap(), vec![0.0; degrees.len()]);
}

#[test]
fn thousands_of_equal_points_all_choose_the_first() {
    for (n, dimensions) in [(30_000, 3), (1000, MANY_DIMENSIONS)] {
        let points = vec![7.0; n * dimensions];
        let from_first = |hubs: usize| -> Vec<_> {
            (0..hubs)
                .flat_map(|i| (i + 1..n).map(move |j| (i, j)))
                .collect()
        };
        let graph = inverse_square(&points, dimensions, 2, false);
        assert!(ends(&graph) == from_first(2));
        assert!(weights(&graph).iter().all(|&weight| weight == 1.0));
        assert!(ends(&inverse_square(&points, dimensions, 0, true)) == from_first(1));
    }
}

#[test]
fn thousands_of_components_on_a_line_are_joined_into_its_path() {
    let n = 20_000;
    let mut rng = Rng::seed_from_u64(2);
    let mut x = 0.0;
    let mut points = Vec::new();
    for v in 0..n {
        x += if v % 2 == 1 {
            1.0
        } else {
            rng.random_range(2.0..9.0)
        };
        points.extend([5.0, x, -3.0]);
    }
    let apart = inverse_square(&points, 3, 1, false);
    assert_eq!(apart.components()[n - 1], n / 2 - 1);
    let path: Vec<_> = (1..n).map(|v| (v - 1, v)).collect();
    assert!(ends(&inverse_square(&points, 3, 1, true)) == path);
}

#[test]
fn equal_points_count_as_half_as_far_apart_as_the_nearest_others() {
    let graph = inverse_square(&[0.0, 0.0, 4.0, 12.0], 1, 1, true);
    assert_eq!(ends(&graph), [(0, 1), (0, 2), (2, 3)]);
    assert_eq!(weights(&graph), [1.0 / 4.0, 1.0 / 16.0, 1.0 / 64.0]);
}

#[test]
fn the_default_sigma_is_the_median_length_whatever_the_outliers_and_copies() {
    // The lengths are 0, 0, 0, 1, 2, 3, 4 and nearly 1e9.
    let points = [0.0, 0.0, 0.0, 0.0, 1.0, 3.0, 6.0, 10.0, 1e9];
    let expected = |sigma: f64| {
        let kernel = |d: f64| (-(d / sigma).powi(2)).exp();
        [
            1.0,
            1.0,
            1.0,
            kernel(1.0),
            kernel(2.0),
            kernel(3.0),
            kernel(4.0),
            1e-30,
        ]
    };
    assert_close(&gaussian(&points, 1, None), &expected(3.0));
    assert_close(&gaussian(&points, 1, Some(1.5)), &expected(1.5));
    for unit in [1e-140, 1e140] {
        assert_close(
            &gaussian(&points.map(|x| x * unit), 1, None),
            &expected(3.0),
        );
    }
    assert_eq!(gaussian(&[2.0, 2.0], 1, None), [1.0]);
    assert_eq!(gaussian(&[0.0, 0.0, 1.0], 1, Some(1e-300)), [1.0, 1e-30]);
    assert_eq!(gaussian(&[0.0, 0.0, 1.0], 1, Some(1e300)), [1.0, 1.0]);
}

#[test]
fn the_similarity_is_the_gaussian_on_the_same_pairs() {
    let points = [0.0, 1.0, 5.0, 7.0, 7.0];
    let similarity = knn_similarity(&points, 1, 1, Some(2.0), false, &Options::new()).unwrap();
    assert!(similarity.is_sparse());
    let (i, j, values) = similarity.triplets().unwrap();
    assert_eq!(i, [0, 0, 1, 2, 2, 3, 3, 4]);
    assert_eq!(j, [0, 1, 1, 2, 3, 3, 4, 4]);
    let kernel = |d: f64| (-d * d / 4.0).exp();
    assert_close(
        &values,
        &[
            1.0,
            kernel(1.0),
            1.0,
            1.0,
            kernel(2.0),
            1.0,
            1.0 - 1e-4,
            1.0,
        ],
    );

    let joined = knn_similarity(&points, 1, 1, Some(2.0), true, &Options::new()).unwrap();
    assert_close(&[joined.get(1, 2).unwrap()], &[kernel(4.0)]);
}

#[test]
fn triplets_are_the_upper_entries_that_are_not_zero() {
    let dense =
        Similarity::from_dense(3, &[0.0, 2.0, 0.0, 2.0, 5.0, -1.0, 0.0, -1.0, 3.0], 3).unwrap();
    let sparse =
        Similarity::from_triplets(3, &[2, 2, 1, 1], &[2, 1, 1, 0], &[3.0, -1.0, 5.0, 2.0]).unwrap();
    assert!(!dense.is_sparse() && sparse.is_sparse());
    for similarity in [dense, sparse] {
        let expected = (
            vec![0, 1, 1, 2],
            vec![1, 1, 2, 2],
            vec![2.0, 5.0, -1.0, 3.0],
        );
        assert_eq!(similarity.triplets().unwrap(), expected);
        assert_eq!(similarity.triplet_count(), 4);
    }
}

#[test]
fn a_graph_is_learned_from_points_with_copies_and_an_outlier() {
    let mut rng = Rng::seed_from_u64(3);
    let mut points: Vec<f64> = (0..120).map(|_| rng.random()).collect();
    points.extend_from_within(..20);
    points.extend([0.5; 24]);
    points.extend([0.5 + 1e-9, 0.5, 1e6, 1e6]);
    let n = points.len() / 2;
    let similarity = knn_similarity(&points, 2, 5, None, true, &Options::new()).unwrap();
    for class in [
        Laplacian::Generalized,
        Laplacian::Dominant,
        Laplacian::Combinatorial,
    ] {
        let mut options = Options::new();
        options.set_laplacian(class);
        let graph = learn(&similarity, &Family::new(), &options).unwrap();
        assert_eq!(graph.stop(), Stop::Converged, "{class:?}");
    }
    let tree = learn(&similarity, &Family::tree(), &Options::new()).unwrap();
    assert_eq!(tree.edges().len(), n - 1);
}

#[test]
fn bad_points_are_refused_by_name() {
    let refuses = |points: &[f64], dimensions, sigma, kind, words: &str| {
        let options = Options::new();
        let weighting = Weighting::Gaussian { sigma };
        let errors = [
            knn_graph(points, dimensions, 1, weighting, true, &options).unwrap_err(),
            knn_similarity(points, dimensions, 1, sigma, true, &options).unwrap_err(),
        ];
        for error in errors {
            assert_eq!(error.kind(), kind);
            assert!(error.message(1).contains(words), "{error}");
        }
    };
    let (argument, data) = (ErrorKind::Argument, ErrorKind::Data);
    refuses(&[], 2, None, argument, "at least one vertex");
    refuses(&[1.0], 0, None, argument, "0 dimensions");
    refuses(&[1.0; 5], 2, None, argument, "5 coordinates");
    for sigma in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        refuses(&[1.0, 2.0], 1, Some(sigma), argument, "sigma is");
    }
    refuses(
        &[0.0, 1.0, 2.0, 3.0, 4.0, f64::NAN],
        2,
        None,
        data,
        "coordinate 2 of point 3 is NaN",
    );
    refuses(&[0.0, f64::NEG_INFINITY], 1, None, data, "point 2 is -inf");
    refuses(&[-1e200, 0.0, 1.0], 1, None, data, "point 1 is over");
    refuses(&[f64::MIN, f64::MAX], 1, None, data, "point 2 is over");
    refuses(&[5.0, 0.0, 1e-150], 1, None, data, "points 2 and 3 differ");
    refuses(&[5.0, 0.0, 1e-200], 1, None, data, "points 2 and 3 differ");
}

#[test]
fn the_search_heeds_the_limits_of_the_run() {
    let points: Vec<f64> = (0..48_000).map(f64::from).collect();
    let mut late = Options::new();
    late.set_time_limit(0.0).unwrap();
    let mut cancelled = Options::new();
    cancelled.set_threads(1).set_progress(|_, _| false);
    let mut poor = Options::new();
    poor.set_memory_budget(100_000);
    let refuses = |dimensions, k, options: &Options, words: &str| {
        let weighting = Weighting::InverseSquare;
        let error = knn_graph(&points, dimensions, k, weighting, true, options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(words), "{error}");
    };
    for dimensions in [3, MANY_DIMENSIONS] {
        refuses(dimensions, 8, &late, "time limit");
        refuses(dimensions, 8, &cancelled, "cancelled");
        refuses(dimensions, 8, &poor, "budget");
    }
    refuses(1, 30_000, &Options::new(), "lower k");
}
