//! Inputs on which a plain descent is slow: common factors, hubs, many blocks, and dense factors.

use lapfit::{Kind, Similarity};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::data::sparse;

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn normals(count: usize) -> Vec<f64> {
    rng().sample_iter(StandardNormal).take(count).collect()
}

pub fn dense(n: usize, entry: impl Fn(usize, usize) -> f64) -> Similarity {
    let values: Vec<f64> = (0..n * n).map(|k| entry(k / n, k % n)).collect();
    Similarity::from_dense(n, &values, n).unwrap()
}

/// Of a vertex on the common factor.
pub fn loading(v: usize) -> f64 {
    0.6 + (v % 7) as f64 / 10.0
}

/// f f' + I, for the loadings f.
pub fn one_factor(n: usize) -> Similarity {
    dense(n, |i, j| loading(i) * loading(j) + f64::from(i == j))
}

/// The covariance of samples of that model.
pub fn sampled_factor(n: usize, count: usize) -> Similarity {
    let mut x = normals((n + 1) * count);
    for sample in x.chunks_exact_mut(n + 1) {
        for v in 0..n {
            sample[v] += loading(v) * sample[n];
        }
    }
    Similarity::from_samples(n, count, &x, 1, n + 1, Kind::Covariance).unwrap()
}

/// The correlation of samples of independent variables.
pub fn noise(n: usize, count: usize) -> Similarity {
    Similarity::from_samples(n, count, &normals(n * count), 1, n, Kind::Correlation).unwrap()
}

/// The correlations of `s`, moved this share of the way to their mean.
pub fn shrunk(s: &Similarity, share: f64) -> Similarity {
    let (n, s) = (s.vertex_count(), s.to_dense().unwrap());
    let r = |i: usize, j: usize| s[i * n + j] / (s[i * n + i] * s[j * n + j]).sqrt();
    let total: f64 = (0..n * n).map(|k| r(k / n, k % n)).sum();
    let mean = (total - n as f64) / (n * (n - 1)) as f64;
    dense(n, |i, j| {
        if i == j {
            1.0
        } else {
            r(i, j) + share * (mean - r(i, j))
        }
    })
}

pub fn with_correlations(n: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Similarity {
    let mut rng = rng();
    sparse(n, pairs.map(|(i, j)| (i, j, rng.random_range(0.5..0.65))))
}

/// The first vertices are hubs, each joined to every vertex of a cycle on the others.
pub fn wheel(n: usize, hubs: usize) -> Similarity {
    let spokes = (0..hubs).flat_map(|hub| (hubs..n).map(move |v| (hub, v)));
    let rim = (hubs + 1..n).map(|v| (v - 1, v)).chain([(hubs, n - 1)]);
    with_correlations(n, spokes.chain(rim))
}

/// Separate triangles.
pub fn triangles(n: usize) -> Similarity {
    let sides = |v: usize| [(v, v + 1), (v, v + 2), (v + 1, v + 2)];
    with_correlations(n, (0..n).step_by(3).flat_map(sides))
}

/// Normal points in ten dimensions, with 0.99 exp(-(d / median d)^2) to the ten nearest of each.
pub fn nearest_neighbours(n: usize) -> Similarity {
    let x = normals(10 * n);
    let square = |i: usize, j: usize| -> f64 {
        (0..10)
            .map(|k| (x[10 * i + k] - x[10 * j + k]).powi(2))
            .sum()
    };
    let mut pairs = Vec::new();
    for i in 0..n {
        let mut others: Vec<(f64, usize)> = (0..n).map(|j| (square(i, j), j)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs.extend(others[1..=10].iter().map(|&(_, j)| (i.min(j), i.max(j))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    let mut squares: Vec<f64> = pairs.iter().map(|&(i, j)| square(i, j)).collect();
    squares.sort_by(f64::total_cmp);
    let median = squares[squares.len() / 2];
    sparse(
        n,
        pairs
            .iter()
            .map(|&(i, j)| (i, j, 0.99 * (-square(i, j) / median).exp())),
    )
}
