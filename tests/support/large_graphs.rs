//! Sparse similarities whose factors fill in, and plain judges of a result on them.

use std::collections::BTreeSet;

use faer::{Mat, Side};
use lapfit::{Graph, Laplacian, Options, Similarity, WeightedGraph, Weighting, knn_graph};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::data::sparse;

/// Normal points, each with 0.99 exp(-(d / median d)^2) to its ten nearest.
pub fn neighbours(n: usize, dimensions: usize) -> Similarity {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let points: Vec<f64> = (0..n * dimensions)
        .map(|_| random.sample(StandardNormal))
        .collect();
    let weighting = Weighting::Gaussian { sigma: None };
    let graph = knn_graph(&points, dimensions, 10, weighting, false, &Options::new()).unwrap();
    sparse(
        n,
        graph
            .edges()
            .iter()
            .map(|edge| (edge.i, edge.j, 0.99 * edge.weight)),
    )
}

/// Each new vertex picks three earlier ones, in proportion to their degrees. Correlations are uniform in 0.1 to 0.9.
pub fn scale_free(n: usize) -> Similarity {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut ends = vec![0];
    let mut entries = Vec::new();
    for v in 1..n {
        let picked: BTreeSet<usize> = (0..3)
            .map(|_| ends[random.random_range(0..ends.len())])
            .collect();
        for u in picked {
            ends.extend([u, v]);
            entries.push((u, v, random.random_range(0.1..0.9)));
        }
    }
    sparse(n, entries)
}

/// A cube of cells, each with its six neighbours. Correlations are uniform in 0.3 to 0.95.
pub fn grid(side: usize) -> Similarity {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut entries = Vec::new();
    for v in 0..side.pow(3) {
        for stride in [1, side, side * side] {
            if v / stride % side + 1 < side {
                entries.push((v, v + stride, random.random_range(0.3..0.95)));
            }
        }
    }
    sparse(side.pow(3), entries)
}

/// A cycle, and about `more` further pairs for each vertex, drawn at random. Sorted.
pub fn random_pairs(n: usize, more: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut pairs = BTreeSet::new();
    for v in 0..n {
        let others = (0..more)
            .map(|_| random.random_range(0..n))
            .chain([(v + 1) % n]);
        pairs.extend(others.filter(|&u| u != v).map(|u| (u.min(v), u.max(v))));
    }
    pairs.into_iter().collect()
}

pub fn dense_laplacian(graph: &WeightedGraph) -> Mat<f64> {
    let n = graph.vertex_count();
    let values = graph.laplacian().unwrap();
    Mat::from_fn(n, n, |i, j| values[j * n + i])
}

/// By a dense factor. A combinatorial Laplacian counts with its pseudo-determinant.
pub fn log_det(graph: &WeightedGraph) -> f64 {
    let mut matrix = dense_laplacian(graph);
    let mut log_det = 0.0;
    if graph.class() == Laplacian::Combinatorial {
        let components = graph.components();
        for component in 0..=*components.iter().max().unwrap() {
            let members = (0..components.len()).filter(|&v| components[v] == component);
            let heaviest = members
                .clone()
                .max_by(|&a, &b| matrix[(a, a)].total_cmp(&matrix[(b, b)]))
                .unwrap();
            let anchor = matrix[(heaviest, heaviest)].max(1e-300);
            matrix[(heaviest, heaviest)] += anchor;
            log_det += (members.count() as f64).ln() - anchor.ln();
        }
    }
    let factor = matrix.llt(Side::Lower).expect("L is not positive definite");
    log_det
        + (0..matrix.nrows())
            .map(|v| 2.0 * factor.L()[(v, v)].ln())
            .sum::<f64>()
}

/// tr(S L).
pub fn trace(similarity: &Similarity, graph: &Graph) -> f64 {
    let entry = |i, j| similarity.get(i, j).unwrap();
    let on_diagonal: f64 = graph
        .diagonal()
        .iter()
        .enumerate()
        .map(|(v, l)| l * entry(v, v))
        .sum();
    let on_edges: f64 = graph
        .edges()
        .iter()
        .map(|edge| edge.weight * entry(edge.i, edge.j))
        .sum();
    on_diagonal - 2.0 * on_edges
}

pub fn objective(similarity: &Similarity, graph: &Graph) -> f64 {
    trace(similarity, graph) - log_det(graph.weighted())
}

/// The Frobenius norm of the difference of two Laplacians, over that of the second.
pub fn relative_error(graph: &Graph, exact: &Graph) -> f64 {
    let mut differences = std::collections::BTreeMap::new();
    let mut squares = 0.0;
    for (sign, one) in [(1.0, graph), (-1.0, exact)] {
        let diagonal = one.diagonal().iter().enumerate().map(|(v, &l)| (v, v, l));
        let edges = one
            .edges()
            .iter()
            .flat_map(|e| [(e.i, e.j, e.weight), (e.j, e.i, e.weight)]);
        for (i, j, value) in diagonal.chain(edges) {
            *differences.entry((i, j)).or_insert(0.0) += sign * value;
            squares += if sign < 0.0 { value * value } else { 0.0 };
        }
    }
    (differences.values().map(|d| d * d).sum::<f64>() / squares).sqrt()
}
