//! Random similarities, and plain dense matrices to check answers with.

use lapfit::{Graph, Laplacian, Method, Options, Similarity};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
pub type Pairs = Vec<(usize, usize)>;

pub const METHODS: [Method; 4] = [
    Method::Refined,
    Method::Normalized,
    Method::Raw,
    Method::Precision,
];

pub const CLASSES: [Laplacian; 3] = [
    Laplacian::Generalized,
    Laplacian::Dominant,
    Laplacian::Combinatorial,
];

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn options(method: Method) -> Options {
    Options::new().set_method(method).clone()
}

pub fn in_class(class: Laplacian, method: Method) -> Options {
    options(method).set_laplacian(class).clone()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// NaN if either holds one.
pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(x, y)| (x - y).abs())
        .max_by(f64::total_cmp)
        .unwrap_or(0.0)
}

pub fn all_pairs(n: usize) -> Pairs {
    (0..n)
        .flat_map(|i| (i + 1..n).map(move |j| (i, j)))
        .collect()
}

pub fn pairs_of(graph: &Graph) -> Pairs {
    graph.edges().iter().map(|edge| (edge.i, edge.j)).collect()
}

/// A symmetric matrix.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub n: usize,
    pub values: Vec<f64>,
}

impl Matrix {
    /// Asks for the entries with i <= j.
    pub fn new(n: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = vec![0.0; n * n];
        for (i, j) in (0..n).map(|v| (v, v)).chain(all_pairs(n)) {
            values[i * n + j] = entry(i, j);
            values[j * n + i] = values[i * n + j];
        }
        Self { n, values }
    }

    /// A unit diagonal, and the same entry everywhere else.
    pub fn tied(n: usize, r: f64) -> Self {
        Self::new(n, |i, j| if i == j { 1.0 } else { r })
    }

    /// A unit diagonal, these entries, and zeros.
    pub fn from_edges(n: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut matrix = Self::tied(n, 0.0);
        for (i, j, value) in edges {
            matrix.values[i * n + j] = value;
            matrix.values[j * n + i] = value;
        }
        matrix
    }

    pub fn laplacian(graph: &Graph) -> Self {
        Self {
            n: graph.vertex_count(),
            values: graph.laplacian().unwrap(),
        }
    }

    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.values[i * self.n + j]
    }

    pub fn scale(&self, i: usize, j: usize) -> f64 {
        self.at(i, i).sqrt() * self.at(j, j).sqrt()
    }

    pub fn correlation(&self, i: usize, j: usize) -> f64 {
        self.at(i, j) / self.scale(i, j)
    }

    pub fn positive_pairs(&self) -> Pairs {
        all_pairs(self.n)
            .into_iter()
            .filter(|&(i, j)| self.at(i, j) > 0.0)
            .collect()
    }

    /// The pairs that can be edges in the class.
    pub fn candidates(&self, class: Laplacian) -> Pairs {
        match class {
            Laplacian::Combinatorial => all_pairs(self.n),
            _ => self.positive_pairs(),
        }
    }

    /// The variance of the difference of two vertices.
    pub fn distance(&self, i: usize, j: usize) -> f64 {
        (self.at(i, i) - self.at(i, j)) + (self.at(j, j) - self.at(i, j))
    }

    pub fn similarity(&self) -> Similarity {
        Similarity::from_dense(self.n, &self.values, self.n).unwrap()
    }

    /// The inverse and the log determinant, by Gauss-Jordan. The matrix must be positive definite.
    pub fn inverse(&self) -> (Self, f64) {
        let (n, mut a, mut log_det) = (self.n, self.values.clone(), 0.0);
        for k in 0..n {
            let pivot = std::mem::replace(&mut a[k * n + k], 1.0);
            assert!(pivot > 0.0, "not positive definite");
            log_det += pivot.ln();
            (0..n).for_each(|j| a[k * n + j] /= pivot);
            for i in (0..n).filter(|&i| i != k) {
                let factor = std::mem::take(&mut a[i * n + k]);
                (0..n).for_each(|j| a[i * n + j] -= factor * a[k * n + j]);
            }
        }
        (Self { n, values: a }, log_det)
    }

    /// The graph's residual on a topology and its objective, with this matrix as K.
    pub fn assess(&self, graph: &Graph, topology: &[(usize, usize)]) -> (f64, f64) {
        let raw = Self::laplacian(graph);
        let l = Self::new(self.n, |i, j| raw.at(i, j) * self.scale(i, j));
        let (c, log_det) = l.inverse();
        let mut residual = (0..self.n)
            .map(|v| (c.at(v, v) - 1.0).abs())
            .fold(0.0, f64::max);
        for &(i, j) in topology {
            let excess = (c.at(i, i) + c.at(j, j) - 2.0 * c.at(i, j))
                / (2.0 - 2.0 * self.correlation(i, j))
                - 1.0;
            residual = residual.max(if raw.at(i, j) < 0.0 {
                excess.abs()
            } else {
                excess
            });
        }
        let trace: f64 = raw
            .values
            .iter()
            .zip(&self.values)
            .map(|(l, k)| l * k)
            .sum();
        (
            residual,
            trace - log_det + (0..self.n).map(|v| self.at(v, v).ln()).sum::<f64>(),
        )
    }
}

/// The second moments of a few smooth or factor-driven samples, in units within a factor of 10.
pub fn sampled(rng: &mut Rng, n: usize) -> Matrix {
    let (samples, factors) = (rng.random_range(3..4 * n + 4), rng.random_range(1..n + 2));
    let (density, noise): (f64, f64) = (
        rng.random_range(0.2..1.0),
        10f64.powf(rng.random_range(-1.3..0.3)),
    );
    let loadings: Vec<f64> = (0..n * factors)
        .map(|_| {
            if rng.random_bool(density) {
                rng.random()
            } else {
                0.0
            }
        })
        .collect();
    let mut x = vec![Vec::new(); n];
    for _ in 0..samples {
        let hidden: Vec<f64> = (0..factors).map(|_| rng.sample(StandardNormal)).collect();
        for (x, row) in x.iter_mut().zip(loadings.chunks(factors)) {
            x.push(
                row.iter().zip(&hidden).map(|(a, b)| a * b).sum::<f64>()
                    + noise * rng.sample::<f64, _>(StandardNormal),
            );
        }
    }
    let unit: Vec<f64> = (0..n).map(|_| rng.random_range(0.3..3.0)).collect();
    let moment = |i: usize, j: usize| {
        x[i].iter().zip(&x[j]).map(|(a, b)| a * b).sum::<f64>() / samples as f64
    };
    Matrix::new(n, |i, j| {
        unit[i] * unit[j] * moment(i, j) * if i == j { 1.0001 } else { 1.0 }
    })
}

/// Correlations that are all positive. It is seldom positive definite.
pub fn positive(rng: &mut Rng, n: usize) -> Matrix {
    let (unit, most): (Vec<f64>, f64) = (
        (0..n).map(|_| rng.random_range(0.5..2.0)).collect(),
        rng.random_range(0.05..0.95),
    );
    Matrix::new(n, |i, j| {
        unit[i]
            * unit[j]
            * if i == j {
                1.0
            } else {
                rng.random_range(0.01..most)
            }
    })
}

/// Any of the above, or one with ties, gaps, correlations near 1, or similarities over many decades.
pub fn any(rng: &mut Rng, n: usize) -> Matrix {
    let unit_diagonal = |entry: &mut dyn FnMut(usize, usize) -> f64| {
        Matrix::new(n, |i, j| if i == j { 1.0 } else { entry(i, j) })
    };
    match rng.random_range(0..7) {
        0 => positive(rng, n),
        1 => unit_diagonal(&mut |_, _| f64::from(rng.random_range(-1..4)) / 4.0),
        2 => unit_diagonal(&mut |_, _| {
            if rng.random_bool((3.5 / n as f64).min(1.0)) {
                rng.random_range(-0.2..0.999)
            } else {
                0.0
            }
        }),
        3 => {
            let points: Vec<[f64; 2]> = (0..n).map(|_| rng.random()).collect();
            let width = 10f64.powf(rng.random_range(-1.2..1.0));
            unit_diagonal(&mut |i, j| {
                0.9999
                    * (-((points[i][0] - points[j][0]).hypot(points[i][1] - points[j][1]) / width)
                        .powi(2))
                    .exp()
            })
        }
        _ => sampled(rng, n),
    }
}
