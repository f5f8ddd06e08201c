//! Data with a known graph or known groups, and the scores of finding them.

use std::collections::{BTreeMap, BTreeSet};

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use lapfit::{Family, Graph, Kind, Method, Options, Similarity, learn_select};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// A Gaussian model whose precision is a Laplacian with a loop at each vertex.
pub struct Model {
    pub n: usize,
    pub weights: BTreeMap<(usize, usize), f64>,
    /// The lighter, the stronger the correlations.
    pub loop_weight: f64,
    /// Each vertex's group, if groups were planted.
    pub groups: Vec<usize>,
    rng: Rng,
}

/// From a number of vertices and a seed.
pub type Generator = fn(usize, u64) -> Model;

pub const GENERATORS: [(&str, Generator); 4] = [
    ("planar", Model::planar),
    ("random", |n, seed| Model::random(n, 5 * n / 3, seed)),
    ("scale-free", Model::scale_free),
    ("grid", Model::grid),
];

impl Model {
    fn empty(n: usize, seed: u64) -> Self {
        Self {
            n,
            weights: BTreeMap::new(),
            loop_weight: 0.1,
            groups: Vec::new(),
            rng: Rng::seed_from_u64(seed),
        }
    }

    /// Adds new edges, drawn among the wanted pairs, with weights from 0.5 to 1.5 times `strength`.
    fn plant(&mut self, edges: usize, strength: f64, is_wanted: impl Fn(usize, usize) -> bool) {
        let total = self.weights.len() + edges;
        while self.weights.len() < total {
            let [i, j] = [(); 2].map(|()| self.rng.random_range(0..self.n));
            if i < j && is_wanted(i, j) {
                let weight = strength * self.rng.random_range(0.5..1.5);
                self.weights.entry((i, j)).or_insert(weight);
            }
        }
    }

    pub fn random(n: usize, edges: usize, seed: u64) -> Self {
        let mut model = Self::empty(n, seed);
        model.plant(edges, 1.0, |_, _| true);
        model
    }

    fn join(&mut self, i: usize, j: usize) {
        let weight = self.rng.random_range(0.5..1.5);
        self.weights.insert((i, j), weight);
    }

    /// The Delaunay triangulation of uniform points.
    pub fn planar(n: usize, seed: u64) -> Self {
        let mut model = Self::empty(n, seed);
        let points: Vec<[f64; 2]> = (0..n).map(|_| model.rng.random()).collect();
        // The angle under which a third point sees a pair. Its sign tells the side.
        let angle = |i: usize, j: usize, k: usize| {
            let [a, b] = [i, j].map(|v| [0, 1].map(|axis| points[v][axis] - points[k][axis]));
            (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1])
        };
        for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let angles = (0..n).filter(|&k| k != i && k != j).map(|k| angle(i, j, k));
            if angles.clone().fold(0.0, f64::max) - angles.fold(0.0, f64::min)
                < std::f64::consts::PI
            {
                model.join(i, j);
            }
        }
        model
    }

    /// Each new vertex joins two earlier ones, in proportion to their degrees.
    pub fn scale_free(n: usize, seed: u64) -> Self {
        let mut model = Self::empty(n, seed);
        model.join(0, 1);
        let mut ends = vec![0, 1];
        for v in 2..n {
            let mut chosen = BTreeSet::new();
            while chosen.len() < 2 {
                chosen.insert(ends[model.rng.random_range(0..ends.len())]);
            }
            for u in chosen {
                model.join(u, v);
                ends.extend([u, v]);
            }
        }
        model
    }

    /// In rows of ten.
    pub fn grid(n: usize, seed: u64) -> Self {
        let mut model = Self::empty(n, seed);
        for v in 0..n {
            if v % 10 > 0 {
                model.join(v - 1, v);
            }
            if v >= 10 {
                model.join(v - 10, v);
            }
        }
        model
    }

    /// Each group is a ring with twice as many chords. As many ties as vertices, a tenth as strong,
    /// run between the groups.
    pub fn grouped(sizes: &[usize], seed: u64) -> Self {
        let mut model = Self::empty(sizes.iter().sum(), seed);
        let mut groups = Vec::new();
        for (group, &size) in sizes.iter().enumerate() {
            let members = groups.len()..groups.len() + size;
            groups.resize(members.end, group);
            model
                .weights
                .extend(members.clone().skip(1).map(|v| ((v - 1, v), 1.0)));
            model.weights.insert((members.start, members.end - 1), 1.0);
            model.plant(2 * size, 1.0, |i, j| {
                members.contains(&i) && members.contains(&j)
            });
        }
        model.plant(model.n, 0.1, |i, j| groups[i] != groups[j]);
        model.groups = groups;
        model
    }

    /// The lower triangle.
    fn precision(&self) -> Mat<f64> {
        let mut precision = Mat::<f64>::identity(self.n, self.n) * self.loop_weight;
        for (&(i, j), &weight) in &self.weights {
            precision[(i, i)] += weight;
            precision[(j, j)] += weight;
            precision[(j, i)] -= weight;
        }
        precision
    }

    /// One sample after another, with this share of the values missing.
    pub fn samples(&mut self, count: usize, missing: f64) -> Vec<f64> {
        let mut x = Mat::from_fn(self.n, count, |_, _| {
            self.rng.sample::<f64, _>(StandardNormal)
        });
        let factor = self.precision().llt(Side::Lower).unwrap();
        factor
            .L()
            .transpose()
            .solve_upper_triangular_in_place(&mut x);
        let values = x.col_iter().flat_map(|sample| sample.iter());
        values
            .map(|&value| {
                if self.rng.random_bool(missing) {
                    f64::NAN
                } else {
                    value
                }
            })
            .collect()
    }

    pub fn covariance(&mut self, count: usize, missing: f64) -> Similarity {
        let x = self.samples(count, missing);
        Similarity::from_incomplete_samples(self.n, count, &x, 1, self.n, None, Kind::Covariance)
            .unwrap()
    }

    /// The F-score of a method's selection, and its Kullback-Leibler divergence from the model. Each vertex's
    /// unit is e to the power of a normal deviate times `unit_spread`.
    pub fn judge_selection(mut self, samples: usize, unit_spread: f64, method: Method) -> [f64; 2] {
        let n = self.n;
        let deviates = (0..n).map(|_| self.rng.sample::<f64, _>(StandardNormal));
        let units: Vec<f64> = deviates.map(|z| (unit_spread * z).exp()).collect();
        let in_units = |matrix: Vec<f64>| {
            let scaled: Vec<f64> = (0..n * n)
                .map(|at| matrix[at] * units[at / n] * units[at % n])
                .collect();
            Similarity::from_dense(n, &scaled, n).unwrap()
        };
        let measured = in_units(self.covariance(samples, 0.0).to_dense().unwrap());
        let mut options = Options::new();
        options.set_method(method).set_threads(1);
        let graph =
            learn_select(&measured, &Family::new(), &options, samples as f64, 0.25).unwrap();

        let factor = self.precision().llt(Side::Lower).unwrap();
        let covariance = factor.inverse();
        let log_det: f64 = (0..n)
            .map(|v| 2.0 * (factor.L()[(v, v)] / units[v]).ln())
            .sum();
        let truth = in_units((0..n * n).map(|at| covariance[(at / n, at % n)]).collect());
        let divergence = (graph.objective_on(&truth).unwrap() + log_det - n as f64) / 2.0;
        [self.f_score(&graph), divergence]
    }

    pub fn f_score(&self, graph: &Graph) -> f64 {
        let edges = graph.edges().iter();
        let found = edges.filter(|edge| self.weights.contains_key(&(edge.i, edge.j)));
        2.0 * found.count() as f64 / (graph.edges().len() + self.weights.len()) as f64
    }
}

/// The adjusted Rand index of Hubert and Arabie.
pub fn adjusted_rand_index(a: &[usize], b: &[usize]) -> f64 {
    fn pairs_with_one_label<T: Ord>(labels: impl Iterator<Item = T>) -> f64 {
        let mut counts = BTreeMap::new();
        for label in labels {
            *counts.entry(label).or_insert(0.0) += 1.0;
        }
        counts
            .values()
            .map(|count| count * (count - 1.0) / 2.0)
            .sum()
    }
    let (in_a, in_b) = (
        pairs_with_one_label(a.iter()),
        pairs_with_one_label(b.iter()),
    );
    let by_chance = in_a * in_b / pairs_with_one_label(a.iter().map(|_| ()));
    (pairs_with_one_label(a.iter().zip(b)) - by_chance) / (in_a.midpoint(in_b) - by_chance)
}

/// A grid of `side` x `side` vertices in four unequal rectangles, with correlations from 0.6 to 0.9
/// within them and a tenth of that between; and each vertex's rectangle. One vertex in 500 is an
/// outlier with fainter ties still, which components of any size would cut off.
pub fn patchwork(side: usize) -> (Similarity, Vec<usize>) {
    let n = side * side;
    let group =
        |v: usize| 2 * usize::from(v / side < side / 3) + usize::from(v % side < 2 * side / 5);
    let mut pairs = BTreeSet::new();
    pairs.extend((0..n).filter(|v| v % side > 0).map(|v| (v - 1, v)));
    pairs.extend((side..n).map(|v| (v - side, v)));
    let mut rng = Rng::seed_from_u64(1);
    let mut correlation = |&(i, j): &(usize, usize)| {
        let fading = if i % 500 == 250 || j % 500 == 250 {
            0.05
        } else {
            1.0
        };
        rng.random_range(0.6..0.9) * fading * if group(i) == group(j) { 1.0 } else { 0.1 }
    };
    let values: Vec<f64> = pairs
        .iter()
        .map(&mut correlation)
        .chain(vec![1.0; n])
        .collect();
    let (i, j): (Vec<usize>, Vec<usize>) = pairs.into_iter().chain((0..n).map(|v| (v, v))).unzip();
    let similarity = Similarity::from_triplets(n, &i, &j, &values).unwrap();
    (similarity, (0..n).map(group).collect())
}
