//! The random graphs, and sample covariances of their mixture with a noise graph.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use lapfit::{Family, Similarity};
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, ChiSquared, StandardNormal};

type Rng = rand_xoshiro::Xoshiro256PlusPlus;

pub const N: usize = 50;
const SPARSE_EDGES: usize = 150;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Tree,
    Bipartite,
    Sparse,
}

impl Shape {
    pub const ALL: [Self; 3] = [Self::Tree, Self::Bipartite, Self::Sparse];

    pub fn name(self) -> &'static str {
        ["tree", "bipartite", "sparse"][self as usize]
    }

    pub fn family(self) -> Family {
        match self {
            Self::Tree => Family::tree(),
            Self::Bipartite => Family::bipartite(),
            Self::Sparse => Family::sparse_connected(SPARSE_EDGES),
        }
    }

    fn draw(self, rng: &mut Rng) -> Vec<(usize, usize)> {
        if self == Self::Bipartite {
            return all_pairs()
                .filter(|&(i, j)| side(i) != side(j) && rng.random_bool(0.5))
                .collect();
        }
        let mut edges = uniform_tree(rng);
        while self == Self::Sparse && edges.len() < SPARSE_EDGES {
            let (i, j) = (rng.random_range(0..N), rng.random_range(0..N));
            if i < j && !edges.contains(&(i, j)) {
                edges.push((i, j));
            }
        }
        edges
    }
}

/// A vertex's part in the bipartite graphs.
pub fn side(v: usize) -> usize {
    2 * v / N
}

fn all_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..N).flat_map(|i| (i + 1..N).map(move |j| (i, j)))
}

/// The steps by which a random walk on the complete graph first reaches each vertex (Aldous and Broder).
fn uniform_tree(rng: &mut Rng) -> Vec<(usize, usize)> {
    let (mut at, mut edges) = (0, Vec::new());
    let mut reached: Vec<bool> = (0..N).map(|v| v == at).collect();
    while edges.len() < N - 1 {
        let next = rng.random_range(0..N);
        if !std::mem::replace(&mut reached[next], true) {
            edges.push((at.min(next), at.max(next)));
        }
        at = next;
    }
    edges
}

/// F with F F' the inverse of a Laplacian whose edge weights are U[1, 2] and vertex weights U[0, 1].
fn covariance_factor(edges: &[(usize, usize)], rng: &mut Rng) -> Mat<f64> {
    let mut l = Mat::from_fn(N, N, |i, j| if i == j { rng.random() } else { 0.0 });
    for &(i, j) in edges {
        let weight = rng.random_range(1.0..2.0);
        (l[(i, j)], l[(j, i)], l[(i, i)], l[(j, j)]) =
            (-weight, -weight, l[(i, i)] + weight, l[(j, j)] + weight);
    }
    let factor = |a: &Mat<f64>| {
        a.llt(Side::Lower)
            .expect("positive vertex weights make it positive definite")
    };
    factor(&factor(&l).inverse()).L().to_owned()
}

pub struct Mixture {
    pub shape: Shape,
    pub edges: Vec<(usize, usize)>,
    signal: Mat<f64>,
    noise: Mat<f64>,
    rng: Rng,
}

impl Mixture {
    pub fn new(shape: Shape, graph: u64) -> Self {
        let mut rng = Rng::seed_from_u64(3 * graph + shape as u64);
        let edges = shape.draw(&mut rng);
        let noise_edges: Vec<_> = all_pairs().filter(|_| rng.random_bool(0.05)).collect();
        let (signal, noise) = (
            covariance_factor(&edges, &mut rng),
            covariance_factor(&noise_edges, &mut rng),
        );
        Self {
            shape,
            edges,
            signal,
            noise,
            rng,
        }
    }

    /// The second moments of samples that each come from the graph with probability alpha, else the noise.
    pub fn sample(&mut self, alpha: f64, samples: u64) -> lapfit::Result<Similarity> {
        let clean = self
            .rng
            .sample(Binomial::new(samples, alpha).expect("alpha is a probability"));
        let sum = scatter(&self.signal, clean, &mut self.rng)
            + scatter(&self.noise, samples - clean, &mut self.rng);
        Similarity::from_dense(
            N,
            &(0..N * N)
                .map(|k| sum[(k % N, k / N)] / samples as f64)
                .collect::<Vec<f64>>(),
            N,
        )
    }
}

/// The sum of x x' over normal samples. Bartlett's decomposition draws it exactly, at a cost that does not
/// grow with their number.
fn scatter(factor: &Mat<f64>, samples: u64, rng: &mut Rng) -> Mat<f64> {
    let entry = |i: usize, j: usize| match i.cmp(&j) {
        std::cmp::Ordering::Less => 0.0,
        std::cmp::Ordering::Equal => rng
            .sample(ChiSquared::new((samples - j as u64) as f64).expect("j is below samples"))
            .sqrt(),
        std::cmp::Ordering::Greater => rng.sample(StandardNormal),
    };
    let root = factor * Mat::<f64>::from_fn(N, N.min(samples as usize), entry);
    &root * root.transpose()
}
