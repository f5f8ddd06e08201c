//! The lowest frequencies, against closed forms and the dense transform.

use std::f64::consts::PI;

use lapfit::{ErrorKind, Family, FourierBasis, Laplacian, Method, Similarity, learn};
use rand::RngExt;

use crate::problems::{CLASSES, dot, in_class, largest_difference, rng};
use crate::{data, for_seeds};

/// A Laplacian, by its edges and loops.
struct Network {
    loops: Vec<f64>,
    edges: Vec<(usize, usize, f64)>,
}

impl Network {
    /// Copies of a grid with unit weights, and this loop at every vertex.
    fn grids(copies: usize, width: usize, height: usize, loop_weight: f64) -> Self {
        let n = copies * width * height;
        let across = (0..n).filter(|v| v % width > 0).map(|v| (v - 1, v, 1.0));
        let down = (0..n)
            .filter(|v| !(v / width).is_multiple_of(height))
            .map(|v| (v - width, v, 1.0));
        Self {
            loops: vec![loop_weight; n],
            edges: across.chain(down).collect(),
        }
    }

    fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = self.loops.clone();
        for &(i, j, weight) in &self.edges {
            diagonal[i] += weight;
            diagonal[j] += weight;
        }
        diagonal
    }

    /// Checks that the vectors are orthonormal eigenvectors.
    fn lowest(&self, count: usize) -> FourierBasis {
        let (n, diagonal) = (self.loops.len(), self.diagonal());
        let entries = self.edges.iter().map(|&(i, j, weight)| (i, j, -weight));
        let entries = entries.chain((0..n).map(|v| (v, v, diagonal[v])));
        let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
        let basis = FourierBasis::lowest_from_triplets(n, &i, &j, &value, count).unwrap();
        assert_eq!(
            (basis.frequencies.len(), basis.vectors.len()),
            (count, count * n)
        );
        let norm = value
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
        for (k, (x, frequency)) in basis.vectors.chunks(n).zip(&basis.frequencies).enumerate() {
            let mut residual: Vec<f64> = (0..n)
                .map(|v| (diagonal[v] - frequency) / norm * x[v])
                .collect();
            for &(i, j, weight) in &self.edges {
                residual[i] -= weight / norm * x[j];
                residual[j] -= weight / norm * x[i];
            }
            assert!(dot(&residual, &residual).sqrt() < 1e-10, "vector {k}");
            for (l, y) in basis.vectors.chunks(n).enumerate().take(k + 1) {
                assert!(
                    (dot(x, y) - f64::from(k == l)).abs() < 1e-10,
                    "vectors {k} and {l}"
                );
            }
        }
        basis
    }
}

#[track_caller]
fn assert_frequencies(basis: &FourierBasis, mut expected: Vec<f64>) {
    expected.sort_by(f64::total_cmp);
    for (k, (found, expected)) in basis.frequencies.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= 1e-8 * expected.abs(),
            "{k}: {found} {expected}"
        );
    }
}

fn path_frequency(k: usize, n: usize) -> f64 {
    (2.0 * (PI * k as f64 / (2 * n) as f64).sin()).powi(2)
}

#[test]
fn grids_have_their_closed_form_with_every_copy_of_a_frequency() {
    // The last cases crowd their frequencies to 1e-9 of their size, and have negative ones.
    let cases = [
        (1, 40, 40, 0.0, 20),
        (1, 40, 40, 0.01, 250),
        (3, 20, 20, 0.0, 30),
        (7, 9, 9, 0.5, 40),
        (100, 3, 2, 0.0, 110),
        (500, 3, 1, 1.0, 12),
        (400, 1, 1, 0.0, 5),
        (1, 30_000, 1, 0.0, 6),
        (1, 30_000, 1, 10.0, 12),
        (2, 60, 30, 1e4, 25),
        (1, 30, 30, -0.7, 9),
    ];
    for (copies, width, height, loop_weight, count) in cases {
        let frequency = |v: usize| {
            loop_weight
                + path_frequency(v % width, width)
                + path_frequency(v / width % height, height)
        };
        let basis = Network::grids(copies, width, height, loop_weight).lowest(count);
        assert_frequencies(
            &basis,
            (0..copies * width * height).map(frequency).collect(),
        );
    }
}

#[test]
fn a_star_gives_as_many_copies_as_are_asked_for() {
    let n = 3000;
    for unit in [1e-290, 1.0, 1e290] {
        let star = Network {
            loops: vec![0.0; n],
            edges: (1..n).map(|v| (0, v, unit)).collect(),
        };
        assert_frequencies(&star.lowest(15), [vec![0.0], vec![unit; 14]].concat());
    }
}

#[test]
fn a_faint_edge_keeps_the_digits_of_its_frequency() {
    // Two grids of 400 vertices act as two points, but for a share of about the weight.
    for weight in [1e-10, 1e-13] {
        let mut network = Network::grids(2, 20, 20, 0.0);
        network.edges.push((399, 400, weight));
        let next = path_frequency(1, 20);
        assert_frequencies(&network.lowest(4), vec![0.0, weight / 200.0, next, next]);
    }
}

#[test]
fn they_are_the_first_of_the_whole_transform() {
    for_seeds(24, |seed| {
        let rng = &mut rng(seed);
        let (side, class) = (rng.random_range(15..20), CLASSES[rng.random_range(0..3)]);
        let n = side * side;
        let is_symmetric = rng.random_bool(0.4);
        let decades = if is_symmetric || class != Laplacian::Generalized {
            0.01
        } else {
            4.0
        };
        let mut draw = |low: f64, high: f64| {
            if is_symmetric {
                high
            } else {
                rng.random_range(low..high)
            }
        };
        let units: Vec<f64> = (0..n)
            .map(|_| 10f64.powf(draw(-decades, decades)))
            .collect();
        // The first five columns have no pair with the others.
        let pairs = data::grid8(side)
            .into_iter()
            .filter(|(i, j)| (i / side < 5) == (j / side < 5));
        let entries: Vec<_> = pairs
            .map(|(i, j)| (i, j, draw(0.3, 0.8) * units[i] * units[j]))
            .collect();
        let variances = (0..n).map(|v| (v, v, units[v] * units[v]));
        let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) = variances.chain(entries).collect();
        let similarity = Similarity::from_triplets(n, &i, &j, &value).unwrap();
        let graph = learn(
            &similarity,
            &Family::new(),
            &in_class(class, Method::Normalized),
        )
        .unwrap();
        let whole = graph.fourier_basis().unwrap();
        for count in [0, 1, 2, rng.random_range(3..50), n] {
            let lowest = graph.lowest_frequencies(count).unwrap();
            assert_frequencies(&lowest, whole.frequencies.clone());
            assert!(largest_difference(&lowest.vectors, &whole.vectors[..count * n]) < 1e-6);
        }
        assert_eq!(
            graph.lowest_frequencies(n + 1).unwrap_err().kind(),
            ErrorKind::Argument
        );
    });
}
