//! Similarities with structure, which noise alone would never draw.

use rand::RngExt;

use crate::problems::{self, Matrix, Pairs, Rng, all_pairs};

/// Vertex 0 joined to a cycle of all the others.
pub fn wheel(rim_size: usize, spoke: f64, rim: f64) -> Matrix {
    let spokes = (1..=rim_size).map(|v| (0, v, spoke));
    let cycle = (1..=rim_size).map(|v| (v, v % rim_size + 1, rim));
    Matrix::from_edges(rim_size + 1, spokes.chain(cycle))
}

/// Triangles that share vertex 0.
pub fn windmill(triangles: usize, r: f64) -> Matrix {
    let triangle = |t: usize| {
        [
            (0, 2 * t + 1, r),
            (0, 2 * t + 2, r),
            (2 * t + 1, 2 * t + 2, r),
        ]
    };
    Matrix::from_edges(2 * triangles + 1, (0..triangles).flat_map(triangle))
}

/// The covariance whose inverse has these edge weights, and this loop at every vertex.
pub fn exact_model(n: usize, edges: &[(usize, usize, f64)], self_loop: f64) -> Matrix {
    let mut laplacian = Matrix::new(n, |i, j| if i == j { self_loop } else { 0.0 });
    for &(i, j, weight) in edges {
        for (a, b) in [(i, j), (j, i)] {
            laplacian.values[a * n + a] += weight;
            laplacian.values[a * n + b] -= weight;
        }
    }
    let (inverse, _) = laplacian.inverse();
    Matrix::new(n, |i, j| inverse.at(i, j))
}

/// Such a covariance on a random graph, and that graph.
pub fn random_exact_model(rng: &mut Rng, n: usize) -> (Matrix, Pairs) {
    let density = (rng.random_range(1.5..5.0) / n as f64).min(1.0);
    let pairs: Pairs = all_pairs(n)
        .into_iter()
        .filter(|_| rng.random_bool(density))
        .collect();
    let decades = rng.random_range(0.0..2.0);
    let edges: Vec<_> = pairs
        .iter()
        .map(|&(i, j)| (i, j, 10f64.powf(decades * rng.random::<f64>())))
        .collect();
    (
        exact_model(n, &edges, 10f64.powf(rng.random_range(-1.0..1.0))),
        pairs,
    )
}

/// From weak to within `10^-decades` of 1.
fn correlation(rng: &mut Rng, decades: f64) -> f64 {
    if rng.random_bool(0.5) {
        rng.random_range(0.05..0.95)
    } else {
        1.0 - 10f64.powf(-rng.random_range(1.0..decades))
    }
}

/// Cliques and cycles, each hung on one earlier vertex, which is often the same.
fn blocks_on_cut_vertices(rng: &mut Rng, n: usize) -> Matrix {
    let has_hub = rng.random_bool(0.5);
    let typical = correlation(rng, 5.0);
    let jitter = if rng.random_bool(0.5) { 0.0 } else { 0.5 };
    let mut edges = Vec::new();
    let mut next = 1;
    while next < n {
        let size = rng.random_range(1..=4).min(n - next);
        let cut_vertex = if has_hub {
            0
        } else {
            rng.random_range(0..next)
        };
        let block: Vec<usize> = (next..next + size).chain([cut_vertex]).collect();
        let is_clique = rng.random_bool(0.5);
        for (a, b) in all_pairs(block.len()) {
            if is_clique || b == a + 1 || b - a == size {
                let spread = (1.0 - typical) * (1.0 - jitter * rng.random::<f64>());
                edges.push((block[a], block[b], 1.0 - spread));
            }
        }
        next += size;
    }
    Matrix::from_edges(n, edges)
}

/// A few vertices joined to all, over a sparse graph.
fn hubs(rng: &mut Rng, n: usize) -> Matrix {
    let hub_count = rng.random_range(1..=3);
    let [spoke, rim] = [0; 2].map(|_| correlation(rng, 5.0));
    let density = (2.0 / n as f64).min(1.0);
    Matrix::new(n, |i, j| match i {
        _ if i == j => 1.0,
        _ if i < hub_count => 1.0 - (1.0 - spoke) * rng.random_range(0.7..1.0),
        _ if rng.random_bool(density) => rim,
        _ => 0.0,
    })
}

/// Correlations up to 1 - 1e-11, which differ by a few units in the last place or by a good share
/// of their distance to 1.
fn near_one(rng: &mut Rng, n: usize) -> Matrix {
    let spread = 10f64.powf(-rng.random_range(4.0..11.0));
    let jitter = if rng.random_bool(0.5) {
        60.0 * f64::EPSILON
    } else {
        spread
    };
    let density = rng.random_range(0.4..1.0);
    Matrix::new(n, |i, j| match i {
        _ if i == j => 1.0,
        _ if rng.random_bool(density) => 1.0 - spread - jitter * rng.random::<f64>(),
        _ => rng.random_range(-0.2..0.9),
    })
}

/// Noise or structure, at times in units that differ by up to 80 decades.
pub fn any(rng: &mut Rng, n: usize) -> Matrix {
    let k = match rng.random_range(0..10) {
        0 if n > 3 => wheel(n - 1, correlation(rng, 3.0), correlation(rng, 6.0)),
        1 => blocks_on_cut_vertices(rng, n),
        2 => hubs(rng, n),
        3 => random_exact_model(rng, n).0,
        4 => near_one(rng, n),
        5 => Matrix::tied(n, correlation(rng, 8.0)),
        _ => problems::any(rng, n),
    };
    if rng.random_ratio(3, 4) {
        return k;
    }
    let decades = if rng.random_bool(0.5) { 1.0 } else { 40.0 };
    let units: Vec<f64> = (0..n)
        .map(|_| 10f64.powf(rng.random_range(-decades..decades)))
        .collect();
    Matrix::new(n, |i, j| units[i] * k.at(i, j) * units[j])
}
