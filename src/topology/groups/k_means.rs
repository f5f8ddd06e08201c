//! Lloyd's algorithm from k-means++ starts.

use rand::RngExt;

use crate::linalg::simd::{axpy, sum_by, vectorized};
use crate::support::random::Rng;
use crate::support::run::Run;

/// A guess. Points at the borders that later rounds would move are left to the polish.
const MAX_ROUNDS: usize = 20;
const MAX_STARTS: usize = 10;
/// Starts are fewer where their rounds would together take more multiplications than this each.
const MULTIPLICATIONS_PER_ROUND: usize = 20_000_000;
/// A distance must be below this share of another to count as less, so that rounding breaks no tie.
const CLEARLY_LESS: f64 = 1.0 - 1e-6;

/// A label below `clusters` for each point, from the best of several starts.
pub(super) fn cluster(
    points: &[f64],
    dimension: usize,
    clusters: usize,
    rng: &mut Rng,
    run: Run<'_>,
) -> Vec<u32> {
    let starts = (MULTIPLICATIONS_PER_ROUND / (points.len() * clusters)).clamp(1, MAX_STARTS);
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..starts {
        let mut clustering = Clustering::seeded(points, dimension, clusters, rng);
        for _ in 0..MAX_ROUNDS {
            if run.should_stop() || !clustering.improve() {
                break;
            }
        }
        let scatter: f64 = clustering.distances.iter().sum();
        if best.1.is_empty() || scatter < CLEARLY_LESS * best.0 {
            best = (scatter, clustering.labels);
        }
    }
    best.1
}

struct Clustering<'a> {
    points: &'a [f64],
    dimension: usize,
    clusters: usize,
    labels: Vec<u32>,
    /// The square of each point's distance from its centre.
    distances: Vec<f64>,
}

impl<'a> Clustering<'a> {
    /// Each centre is a point, drawn with odds in its squared distance from those before.
    fn seeded(points: &'a [f64], dimension: usize, clusters: usize, rng: &mut Rng) -> Self {
        let n = points.len() / dimension;
        let mut clustering = Self {
            points,
            dimension,
            clusters,
            labels: vec![0; n],
            distances: vec![f64::INFINITY; n],
        };
        let mut drawn = rng.random_range(0..n);
        for label in 0..clusters {
            clustering.offer_centre(label, &points[drawn * dimension..][..dimension]);
            let mut left = rng.random::<f64>() * clustering.distances.iter().sum::<f64>();
            let uses_up = |distance: &f64| {
                left -= distance;
                left < 0.0
            };
            drawn = clustering.distances.iter().position(uses_up).unwrap_or(0);
        }
        clustering
    }

    /// Gives a centre the points that are nearer to it than to their own.
    fn offer_centre(&mut self, label: usize, centre: &[f64]) {
        let points = self.points.chunks_exact(self.dimension);
        let owners = self.labels.iter_mut().zip(&mut self.distances);
        vectorized!(
            for (point, (own_label, own_distance)) in points.zip(owners) {
                let distance = sum_by(point, centre, |a, b| (a - b) * (a - b));
                if distance < CLEARLY_LESS * *own_distance {
                    (*own_label, *own_distance) = (label as u32, distance);
                }
            }
        );
    }

    /// Moves each centre to the mean of its points, and says whether any point changed its centre.
    fn improve(&mut self) -> bool {
        let dimension = self.dimension;
        let mut sums = vec![0.0; self.clusters * dimension];
        let mut counts = vec![0.0; self.clusters];
        for (point, &label) in self.points.chunks_exact(dimension).zip(&self.labels) {
            axpy(
                &mut sums[label as usize * dimension..][..dimension],
                1.0,
                point,
            );
            counts[label as usize] += 1.0;
        }
        let before = self.labels.clone();
        self.distances.fill(f64::INFINITY);
        for (label, sum) in sums.chunks_exact(dimension).enumerate() {
            if counts[label] > 0.0 {
                let centre: Vec<f64> = sum.iter().map(|x| x / counts[label]).collect();
                self.offer_centre(label, &centre);
            }
        }
        self.labels != before
    }
}
