//! What must not change a graph: the order and units of the vertices, the storage, the threads.

use lapfit::{Family, Graph, Method, Similarity, learn, learn_batch};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::problems::{self, METHODS, Matrix, all_pairs, options, pairs_of, rng};
use crate::shape::Shape;
use crate::{data, for_seeds};

fn assert_close(graph: &Graph, expected: &Matrix) {
    let l = Matrix::laplacian(graph);
    let error = |(i, j)| (l.at(i, j) - expected.at(i, j)).abs() / expected.scale(i, j);
    assert!(
        all_pairs(l.n)
            .into_iter()
            .chain((0..l.n).map(|v| (v, v)))
            .all(|pair| error(pair) < 1e-5)
    );
}

#[test]
fn renumbering_the_vertices_renumbers_the_graph() {
    for_seeds(300, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..25);
        let (k, mut order): (_, Vec<usize>) = (problems::positive(rng, n), (0..n).collect());
        order.shuffle(rng);
        let renumber = |a: &Matrix| Matrix::new(n, |i, j| a.at(order[i], order[j]));
        // These have exact algorithms. A search may end in another local optimum.
        for family in [
            Family::new(),
            Family::tree(),
            Family::sparse_connected(n + n / 2),
        ] {
            let options = options([Method::Normalized, Method::Raw][rng.random_range(0..2)]);
            let plain = Matrix::laplacian(&learn(&k.similarity(), &family, &options).unwrap());
            assert_close(
                &learn(&renumber(&k).similarity(), &family, &options).unwrap(),
                &renumber(&plain),
            );
        }
    });
}

#[test]
fn units_change_no_edge() {
    for_seeds(500, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..25);
        let (k, family) = (problems::sampled(rng, n), Shape::random(rng, n).family());
        let unit: Vec<f64> = (0..n)
            .map(|_| 10f64.powf(rng.random_range(-70.0..70.0)))
            .collect();
        let scaled = Matrix::new(n, |i, j| k.at(i, j) * unit[i] * unit[j]);
        let options = options(METHODS[rng.random_range(0..2)]);
        let Ok(plain) = learn(&k.similarity(), &family, &options) else {
            return;
        };
        let (graph, l) = (
            learn(&scaled.similarity(), &family, &options).unwrap(),
            Matrix::laplacian(&plain),
        );
        assert_eq!(pairs_of(&graph), pairs_of(&plain));
        assert_close(
            &graph,
            &Matrix::new(n, |i, j| l.at(i, j) / unit[i] / unit[j]),
        );
    });
}

#[test]
fn triplets_give_the_graph_that_the_dense_matrix_gives() {
    for_seeds(1000, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..25);
        let (k, family) = (problems::any(rng, n), Shape::random(rng, n).family());
        let both = rng.random();
        let mut entries: Vec<_> = (0..n * n)
            .map(|at| (at / n, at % n, k.values[at]))
            .filter(|&(i, j, s)| s != 0.0 && (both || i >= j))
            .collect();
        entries.shuffle(rng);
        let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) = entries.into_iter().collect();
        let mut options = options(METHODS[rng.random_range(0..4)]);
        options.set_effort(0.2).unwrap();
        let edges = |s: Similarity| {
            learn(&s, &family, &options)
                .map(|graph| graph.edges().to_vec())
                .map_err(|error| error.to_string())
        };
        assert_eq!(
            edges(Similarity::from_triplets(n, &i, &j, &value).unwrap()),
            edges(k.similarity())
        );
    });
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let (image, rng) = (data::Image::brick(), &mut rng(1));
    let pieces = data::sparse(
        3000,
        (0..3000).flat_map(|v| {
            (v + 1..(v / 6 + 1) * 6).map(move |u| (v, u, 0.3 + 0.01 * ((v * u) % 50) as f64))
        }),
    );
    let problems = [
        image.pixel_graph(80),
        data::covariance(&image.patches(20)),
        problems::sampled(rng, 300).similarity(),
        pieces,
    ];
    for family in [Family::new(), Family::bipartite()] {
        let on = |threads| {
            options(Method::Refined)
                .set_threads(threads)
                .set_effort(0.1)
                .unwrap()
                .clone()
        };
        let alone: Vec<Graph> = problems
            .iter()
            .map(|s| learn(s, &family, &on(1)).unwrap())
            .collect();
        assert!(
            problems
                .iter()
                .zip(&alone)
                .all(|(s, graph)| learn(s, &family, &on(3)).unwrap() == *graph)
        );
        let batch = learn_batch(&problems.each_ref(), &family, &on(2)).unwrap();
        assert!(batch.into_iter().map(Result::unwrap).eq(alone));
    }
}
