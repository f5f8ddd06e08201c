//! Data with a known graph or known groups, and the scores of finding them.

use std::collections::{BTreeMap, BTreeSet};

use faer::{Mat, Side};
use lapfit::{Graph, Kind, Similarity};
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

    /// One sample after another, with this share of the values missing.
    pub fn samples(&mut self, count: usize, missing: f64) -> Vec<f64> {
        let mut precision = Mat::<f64>::identity(self.n, self.n) * self.loop_weight;
        for (&(i, j), &weight) in &self.weights {
            precision[(i, i)] += weight;
            precision[(j, j)] += weight;
            precision[(j, i)] -= weight;
        }
        let mut x = Mat::from_fn(self.n, count, |_, _| {
            self.rng.sample::<f64, _>(StandardNormal)
        });
        let factor = precision.llt(Side::Lower).unwrap();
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
