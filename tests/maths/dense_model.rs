//! Random weighted graphs, and their Gaussian models by dense algebra in 400 bits.

use dashu_float::FBig;
use lapfit::{Edge, Laplacian, WeightedGraph};
use rand::RngExt;

use crate::problems::{Rng, all_pairs};

pub fn big(x: f64) -> FBig {
    FBig::try_from(x).unwrap().with_precision(400).value()
}

pub fn small(x: &FBig) -> f64 {
    x.to_f64().value()
}

/// A graph of the class with about this mean degree, whose weights span so many decades. It often has several
/// components. A generalized one spends the decades on its vertices' units.
pub fn random_graph(
    rng: &mut Rng,
    n: usize,
    degree: f64,
    class: Laplacian,
    decades: f64,
) -> WeightedGraph {
    let weight = |rng: &mut Rng, decades: f64| {
        rng.random_range(0.5..2.0) * 10f64.powf(decades * rng.random_range(-0.5..0.5))
    };
    let weight_decades = if class == Laplacian::Generalized {
        0.0
    } else {
        decades
    };
    let mut edges = Vec::new();
    for (i, j) in all_pairs(n) {
        if rng.random_bool((degree / n as f64).min(1.0)) {
            edges.push(Edge {
                i,
                j,
                weight: weight(rng, weight_decades),
            });
        }
    }
    let has_loops = f64::from(class != Laplacian::Combinatorial);
    let loops: Vec<f64> = (0..n)
        .map(|_| has_loops * 0.1 * weight(rng, weight_decades))
        .collect();
    let network = WeightedGraph::from_edges(n, &edges, Some(&loops)).unwrap();
    if class != Laplacian::Generalized {
        return network;
    }
    let units: Vec<f64> = (0..n).map(|_| weight(rng, decades)).collect();
    let mut laplacian = network.laplacian().unwrap();
    for (k, entry) in laplacian.iter_mut().enumerate() {
        *entry *= units[k / n] * units[k % n];
    }
    WeightedGraph::from_laplacian(n, &laplacian, n).unwrap()
}

#[derive(Clone)]
pub struct Dense(pub Vec<Vec<FBig>>);

impl Dense {
    pub fn new(n: usize, entry: impl Fn(usize, usize) -> FBig) -> Self {
        Self(
            (0..n)
                .map(|i| (0..n).map(|j| entry(i, j)).collect())
                .collect(),
        )
    }

    pub fn laplacian(graph: &WeightedGraph) -> Self {
        let is_network = graph.class() != Laplacian::Generalized;
        let start = if is_network {
            graph.vertex_weights().unwrap()
        } else {
            graph.diagonal().to_vec()
        };
        let mut matrix = Self::new(start.len(), |i, j| big(if i == j { start[i] } else { 0.0 }));
        for &Edge { i, j, weight } in graph.edges() {
            for (u, v) in [(i, j), (j, i)] {
                matrix.0[u][v] = big(-weight);
                if is_network {
                    matrix.0[u][u] += big(weight);
                }
            }
        }
        matrix
    }

    pub fn plus_identity(&self, multiple: f64) -> Self {
        Self::new(self.0.len(), |i, j| {
            &self.0[i][j] + big(multiple * f64::from(i == j))
        })
    }

    pub fn on(&self, vertices: &[usize]) -> Self {
        Self::new(vertices.len(), |i, j| {
            self.0[vertices[i]][vertices[j]].clone()
        })
    }

    /// With the log determinant, by the sweep operator.
    pub fn inverse(&self) -> (Self, f64) {
        let n = self.0.len();
        let mut a = self.clone();
        let mut log_det = 0.0;
        for k in 0..n {
            let pivot = &a.0[k][k];
            log_det += small(pivot).ln();
            a = Self::new(n, |i, j| match (i == k, j == k) {
                (true, true) => -big(1.0) / pivot,
                (true, false) | (false, true) => &a.0[i][j] / pivot,
                (false, false) => &a.0[i][j] - &a.0[i][k] * &a.0[k][j] / pivot,
            });
        }
        (Self::new(n, |i, j| -a.0[i][j].clone()), log_det)
    }

    pub fn times(&self, x: &[FBig]) -> Vec<FBig> {
        let product = |row: &Vec<FBig>| row.iter().zip(x).fold(big(0.0), |sum, (a, x)| sum + a * x);
        self.0.iter().map(product).collect()
    }

    pub fn trace(&self) -> FBig {
        (0..self.0.len()).fold(big(0.0), |sum, v| sum + &self.0[v][v])
    }
}
