//! The lowest frequencies, against closed forms and the dense transform.

use std::f64::consts::PI;

use lapfit::{
    ErrorKind, Family, FourierBasis, Laplacian, Method, Options, Result, Similarity, learn,
};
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

    /// The product of cycles with these lengths and weights. A cycle of two is one edge.
    fn torus(cycles: &[(usize, f64)], loop_weight: f64) -> Self {
        let n = cycles.iter().map(|&(length, _)| length).product();
        let mut edges = Vec::new();
        let mut stride = 1;
        for &(length, weight) in cycles {
            for v in 0..n {
                let place = v / stride % length;
                if place + 1 < length {
                    edges.push((v, v + stride, weight));
                } else if length > 2 {
                    edges.push((v - place * stride, v, weight));
                }
            }
            stride *= length;
        }
        Self {
            loops: vec![loop_weight; n],
            edges,
        }
    }

    /// Itself and a copy, with no edge between them.
    fn twice(mut self) -> Self {
        let n = self.loops.len();
        let copy: Vec<_> = self
            .edges
            .iter()
            .map(|&(i, j, weight)| (i + n, j + n, weight))
            .collect();
        self.edges.extend(copy);
        self.loops.extend_from_within(..);
        self
    }

    /// U L U, with these units on the diagonal of U.
    fn in_units(&self, units: &[f64]) -> Self {
        let scaled = |&(i, j, weight): &(usize, usize, f64)| (i, j, weight * units[i] * units[j]);
        let edges: Vec<_> = self.edges.iter().map(scaled).collect();
        let diagonal = self.diagonal().into_iter().zip(units);
        let mut loops: Vec<f64> = diagonal.map(|(entry, unit)| entry * unit * unit).collect();
        for &(i, j, weight) in &edges {
            loops[i] -= weight;
            loops[j] -= weight;
        }
        Self { loops, edges }
    }

    /// Options whose budget is too small to order the vertices, at 128 bytes an entry, and so allows no factor.
    fn with_no_room_for_a_factor(&self) -> Options {
        let mut options = Options::new();
        options.set_memory_budget(127 * (self.loops.len() + self.edges.len()));
        options
    }

    fn try_lowest(&self, count: usize, options: &Options) -> Result<FourierBasis> {
        let (n, diagonal) = (self.loops.len(), self.diagonal());
        let entries = self.edges.iter().map(|&(i, j, weight)| (i, j, -weight));
        let entries = entries.chain((0..n).map(|v| (v, v, diagonal[v])));
        let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
        FourierBasis::lowest_from_triplets_with(n, &i, &j, &value, count, options)
    }

    fn lowest(&self, count: usize) -> FourierBasis {
        self.lowest_with(count, &Options::new())
    }

    /// Checks that the vectors are orthonormal eigenvectors.
    fn lowest_with(&self, count: usize, options: &Options) -> FourierBasis {
        let (n, diagonal) = (self.loops.len(), self.diagonal());
        let basis = self.try_lowest(count, options).unwrap();
        assert_eq!(
            (basis.frequencies.len(), basis.vectors.len()),
            (count, count * n)
        );
        let weights = self.edges.iter().map(|(_, _, weight)| weight);
        let norm = weights
            .chain(&diagonal)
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

/// Of [`Network::torus`].
fn torus_frequencies(cycles: &[(usize, f64)], loop_weight: f64) -> Vec<f64> {
    let mut sums = vec![loop_weight];
    for &(length, weight) in cycles {
        let of_cycle = |k: usize| match length {
            2 => weight * path_frequency(k, 2),
            _ => weight * path_frequency(2 * k, length),
        };
        let with_cycle = |k: usize| sums.iter().map(move |sum| sum + of_cycle(k));
        sums = (0..length).flat_map(with_cycle).collect();
    }
    sums
}

/// Each vertex draws so many neighbours. A `skew` above 1 makes hubs of the first vertices.
fn random_network(n: usize, draws: usize, skew: i32, loop_weight: f64) -> Network {
    let rng = &mut rng(1);
    let mut pairs = Vec::new();
    for v in (0..n).cycle().take(draws * n) {
        let u = (n as f64 * rng.random_range(0.0..1.0_f64).powi(skew)) as usize;
        pairs.extend((u != v).then_some((u.min(v), u.max(v))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    let weighted = |(i, j)| (i, j, rng.random_range(0.5..1.5));
    Network {
        loops: vec![loop_weight; n],
        edges: pairs.into_iter().map(weighted).collect(),
    }
}

/// Checks the frequencies and vectors that it finds with no factor against the dense transform.
#[track_caller]
fn assert_needs_no_factor(network: &Network, count: usize) {
    let n = network.loops.len();
    let whole = network.try_lowest(n, &Options::new()).unwrap();
    let lowest = network.lowest_with(count, &network.with_no_room_for_a_factor());
    assert_frequencies(&lowest, whole.frequencies);
    assert!(largest_difference(&lowest.vectors, &whole.vectors[..count * n]) < 1e-6);
}

#[test]
fn tori_have_their_closed_form_in_a_budget_that_no_factor_fits() {
    let uneven: Vec<_> = (0..7).map(|k| (3 + k % 2, 1.0 + 0.1 * k as f64)).collect();
    // The hypercube's count splits 78 copies, and the last case has negative frequencies.
    let cases = [
        (vec![(2, 1.0); 13], 0.0, 16),
        (vec![(9, 1.0); 4], 0.0, 12),
        (uneven.clone(), 1e3, 20),
        (uneven, -2.5, 9),
    ];
    for (cycles, loop_weight, count) in cases {
        let mut options = Options::new();
        options.set_memory_budget(12 << 20);
        let basis = Network::torus(&cycles, loop_weight).lowest_with(count, &options);
        assert_frequencies(&basis, torus_frequencies(&cycles, loop_weight));
    }
}

#[test]
fn with_no_factor_they_are_the_first_of_the_whole_transform() {
    assert_needs_no_factor(&random_network(500, 24, 1, 0.0), 10);
    assert_needs_no_factor(&random_network(500, 30, 4, 0.1), 10);
    // Each frequency is there twice, 0 too, and the count splits the last.
    assert_needs_no_factor(&random_network(250, 24, 1, 0.0).twice(), 7);
}

#[test]
fn mixed_units_need_no_factor() {
    let rng = &mut rng(2);
    let units: Vec<f64> = (0..300)
        .map(|_| 10f64.powf(rng.random_range(-2.0..2.0)))
        .collect();
    assert_needs_no_factor(&random_network(300, 24, 1, 0.1).in_units(&units), 8);
}

#[test]
fn faint_edges_keep_their_digits_with_no_factor() {
    // No polynomial tells the frequencies of the three edges apart.
    let mut network = random_network(120, 30, 1, 0.0).twice();
    network.edges.push((0, 120, 3e-8));
    let mut network = network.twice();
    network.edges.push((7, 400, 1e-8));
    assert_needs_no_factor(&network, 2);
    assert_needs_no_factor(&network, 4);
}

#[test]
fn an_error_says_when_only_a_factor_would_serve() {
    let mut network = random_network(250, 24, 1, 0.0).twice();
    network.edges.push((0, 250, 1e-12));
    let error = network
        .try_lowest(2, &network.with_no_room_for_a_factor())
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(
        error
            .to_string()
            .contains("with no factor, and a factor does not fit"),
        "{error}"
    );
    // As with the grids, the two halves act as two points.
    assert_frequencies(&network.lowest(2), vec![0.0, 1e-12 / 125.0]);
}

#[test]
fn the_factor_takes_over_where_products_lose_the_digits() {
    // Four hypercubes in a square, whose sides are faint.
    let mut cycles = vec![(2, 1.0); 9];
    cycles.extend([(2, 2f64.powi(-44)), (2, 2f64.powi(-43))]);
    assert_frequencies(
        &Network::torus(&cycles, 0.0).lowest(2),
        torus_frequencies(&cycles, 0.0),
    );
}

#[test]
fn work_with_no_factor_heeds_the_limits() {
    let network = random_network(500, 24, 1, 0.0);
    let mut options = network.with_no_room_for_a_factor();
    options.set_progress(|_, _| false);
    let error = network.try_lowest(10, &options).unwrap_err();
    assert!(
        error.to_string().starts_with("the callback cancelled"),
        "{error}"
    );

    let error = network
        .try_lowest(10, Options::new().set_memory_budget(500_000))
        .unwrap_err();
    assert!(error.to_string().contains("past the budget"), "{error}");
}
