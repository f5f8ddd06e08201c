//! Graphs on the nearest neighbours of points, against sorting all the pairs.

use std::collections::BTreeSet;

use lapfit::{Laplacian, Options, WeightedGraph, Weighting, knn_graph};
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
