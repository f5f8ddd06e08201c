//! Weighted graphs from a caller's edges and matrices.

use lapfit::Laplacian::{Combinatorial, Dominant, Generalized};
use lapfit::{
    Edge, ErrorKind, Family, FourierBasis, Options, Result, Transform, WeightedGraph, learn,
};

use crate::dense_model::random_graph;
use crate::for_seeds;
use crate::problems::{CLASSES, largest_difference, rng, sampled};

fn edge(i: usize, j: usize, weight: f64) -> Edge {
    Edge { i, j, weight }
}

fn triplets(n: usize, dense: &[f64]) -> (Vec<usize>, Vec<usize>, Vec<f64>) {
    let places = (0..n * n).filter(|&k| dense[k] != 0.0);
    places.map(|k| (k / n, k % n, dense[k])).collect()
}

/// From a dense matrix, and from its triplets.
fn both_ways(n: usize, matrix: &[f64], is_adjacency: bool) -> [Result<WeightedGraph>; 2] {
    let (i, j, value) = triplets(n, matrix);
    if is_adjacency {
        [
            WeightedGraph::from_adjacency(n, matrix, n),
            WeightedGraph::from_adjacency_triplets(n, &i, &j, &value),
        ]
    } else {
        [
            WeightedGraph::from_laplacian(n, matrix, n),
            WeightedGraph::from_laplacian_triplets(n, &i, &j, &value),
        ]
    }
}

#[test]
fn every_form_gives_the_same_graph() {
    let edges = [
        edge(2, 1, 3.0),
        edge(0, 1, 2.0),
        edge(0, 2, 0.0),
        edge(2, 2, 0.25),
    ];
    let graph = WeightedGraph::from_edges(4, &edges, Some(&[1.0, 0.0, 0.25, 0.0])).unwrap();
    let laplacian = [
        [3.0, -2.0, 0.0, 0.0],
        [-2.0, 5.0, -3.0, 0.0],
        [0.0, -3.0, 3.5, 0.0],
        [0.0; 4],
    ];
    let adjacency = [
        [1.0, 2.0, 0.0, 0.0],
        [2.0, 0.0, 3.0, 0.0],
        [0.0, 3.0, 0.5, 0.0],
        [0.0; 4],
    ];
    let triangle = [
        [1.0, 2.0, 0.0, 0.0],
        [0.0, 0.0, 3.0, 0.0],
        [0.0, 0.0, 0.5, 0.0],
        [0.0; 4],
    ];
    assert_eq!(graph.laplacian().unwrap(), laplacian.as_flattened());
    assert_eq!(
        (graph.class(), graph.components()),
        (Dominant, &[0, 0, 0, 1][..])
    );
    for (matrix, is_adjacency) in [(laplacian, false), (adjacency, true), (triangle, true)] {
        for other in both_ways(4, matrix.as_flattened(), is_adjacency) {
            assert_eq!(other.unwrap(), graph);
        }
    }
}

#[test]
fn a_laplacian_keeps_its_class_through_rounding() {
    for_seeds(20, |seed| {
        let graph = random_graph(&mut rng(seed), 40, 5.0, Combinatorial, 2.0);
        let doubles = graph.laplacian().unwrap();
        let singles: Vec<f64> = doubles
            .iter()
            .map(|&entry| f64::from(entry as f32))
            .collect();
        for matrix in [doubles, singles] {
            assert_eq!(
                WeightedGraph::from_laplacian(40, &matrix, 40)
                    .unwrap()
                    .class(),
                Combinatorial
            );
        }
    });
    // Here no rounding error is negative.
    let tiny = [0.1f32, -0.1, 0.0, -0.1, 0.1 + 0.2, -0.2, 0.0, -0.2, 0.2].map(f64::from);
    assert_eq!(
        WeightedGraph::from_laplacian(3, &tiny, 3).unwrap().class(),
        Combinatorial
    );
    // These are singles too, but their loop is no rounding.
    let heavy = WeightedGraph::from_laplacian(2, &[1e7 + 1.0, -1e7, -1e7, 1e7], 2).unwrap();
    assert_eq!(heavy.vertex_weights().unwrap(), [1.0, 0.0]);
}

#[test]
fn a_normalised_laplacian_is_semidefinite() {
    for_seeds(20, |seed| {
        let n = 30;
        let graph = random_graph(&mut rng(seed), n, 3.0, Combinatorial, 1.0);
        let scale = |v: usize| graph.diagonal()[v].max(f64::MIN_POSITIVE).sqrt();
        let entries = graph.laplacian().unwrap().into_iter().enumerate();
        let doubles: Vec<f64> = entries
            .map(|(k, entry)| entry / scale(k / n) / scale(k % n))
            .collect();
        // Mirror images that were rounded apart, as dividing rows and then columns leaves them.
        let entries = graph.laplacian().unwrap().into_iter().enumerate();
        let root = |v: usize| (scale(v) as f32).max(f32::MIN_POSITIVE);
        let uneven = entries
            .map(|(k, entry)| f64::from(entry as f32 / root(k / n) / root(k % n)))
            .collect();
        let singles = doubles
            .iter()
            .map(|&entry| f64::from(entry as f32))
            .collect();
        for matrix in [doubles, singles, uneven] {
            let normalised = WeightedGraph::from_laplacian(n, &matrix, n).unwrap();
            assert_eq!(normalised.class(), Generalized);
            assert!((0.0..1e-6).contains(&normalised.fourier_basis().unwrap().frequencies[0]));
            Transform::from_weighted_graph(&normalised, &Options::new()).unwrap();
        }
    });
}

#[test]
fn its_spectrum_and_transform_are_those_of_a_result() {
    for class in CLASSES {
        let options = Options::new().set_laplacian(class).clone();
        let result = learn(
            &sampled(&mut rng(3), 9).similarity(),
            &Family::new(),
            &options,
        )
        .unwrap();
        let laplacian = result.laplacian().unwrap();
        let graph = WeightedGraph::from_laplacian(9, &laplacian, 9).unwrap();
        let expected = FourierBasis::from_laplacian(9, &laplacian, 9).unwrap();
        let transform = Transform::from_weighted_graph(&graph, &options).unwrap();
        assert!(
            largest_difference(&graph.fourier_basis().unwrap().vectors, &expected.vectors) < 1e-9
        );
        assert!(
            largest_difference(
                &graph.lowest_frequencies(2).unwrap().vectors,
                &expected.vectors[..18]
            ) < 1e-9
        );
        assert_eq!(transform, Transform::from_result(&result).unwrap());
    }
}

#[test]
fn bad_graphs_are_refused_by_their_place() {
    let refuses = |outcome: Result<WeightedGraph>, kind: ErrorKind, words: &str| {
        let error = outcome.unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error:?}"
        );
    };
    let matrices = [
        (
            [[1e9, 1.0, 0.0], [2.0, 1e9, 1.0], [0.0, 1.0, 1e9]],
            true,
            "entry (0, 1) is 1.0",
        ),
        (
            [[9999999.0, -1e7, 0.0], [-1e7, 9999999.0, 0.0], [0.0; 3]],
            false,
            "indefinite",
        ),
        (
            [[1.0, -1.0, 0.0], [0.0, 1.0, -1.0], [-1.0, 0.0, 1.0]],
            false,
            "not symmetric: entry (0, 1)",
        ),
        (
            [[2.0, -1.0, 0.0], [0.0, 2.0, -1.0], [-1.0, 0.0, 2.0]],
            false,
            "not symmetric: entry (0, 1)",
        ),
        (
            [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]],
            true,
            "adjacency matrix is not symmetric",
        ),
        (
            [[0.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 1.0, 0.0]],
            false,
            "entry (0, 1) is 1.0",
        ),
        (
            [[0.0, 1.0, 0.0], [1.0, 0.0, -1.0], [0.0, -1.0, 0.0]],
            true,
            "vertices 1 and 2 is -1.0",
        ),
        (
            [[1.0, -1.0, 0.0], [-1.0, 0.9, 0.0], [0.0, 0.0, 1.0]],
            false,
            "indefinite: the vertices up to 1 ",
        ),
        (
            [[1.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, -1.0]],
            false,
            "indefinite: the vertices up to 2 ",
        ),
        (
            [[1.0, 0.0, 0.0], [0.0, f64::NAN, 0.0], [0.0, 0.0, 1.0]],
            false,
            "entry (1, 1) is NaN",
        ),
    ];
    for (matrix, is_adjacency, words) in matrices {
        for outcome in both_ways(3, matrix.as_flattened(), is_adjacency) {
            refuses(outcome, ErrorKind::Data, words);
        }
    }
    let from = |edges: &[Edge], loops: Option<&[f64]>| WeightedGraph::from_edges(3, edges, loops);
    let one = edge(0, 1, 1.0);
    refuses(
        from(&[one, edge(1, 2, -2.0)], None),
        ErrorKind::Data,
        "edge 1: the weight between vertices 1 and 2",
    );
    refuses(
        from(&[one, edge(1, 0, 1.0)], None),
        ErrorKind::Argument,
        "0 and 1 are joined twice",
    );
    refuses(
        from(&[edge(1, 3, 1.0)], None),
        ErrorKind::Argument,
        "edge 0 is (1, 3)",
    );
    refuses(
        from(&[one], Some(&[1.0])),
        ErrorKind::Argument,
        "1 loops for 3",
    );
    refuses(
        from(&[one], Some(&[1.0, -0.6, 0.0])),
        ErrorKind::Data,
        "indefinite",
    );
    refuses(
        from(&[edge(0, 1, 1e308), edge(1, 2, 1e308)], None),
        ErrorKind::Data,
        "at vertex 1",
    );
    assert_eq!(
        from(&[one], Some(&[1.0, -0.4, 0.0])).unwrap().class(),
        Generalized
    );
}
