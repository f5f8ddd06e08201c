//! Both Fourier methods on weights that span many decades, against exact arithmetic.

use std::f64::consts::PI;

use lapfit::{ErrorKind, Family, FourierBasis, Graph, Laplacian, Method, Transform, learn};
use rand::RngExt;

use crate::exact::Exact;
use crate::for_seeds;
use crate::problems::{Matrix, Rng, in_class, largest_difference, rng};

type Edges = Vec<(usize, usize, f64)>;

/// The combinatorial tree of points on a line.
fn tree(x: &[f64]) -> Graph {
    let s = Matrix::new(x.len(), |i, j| -(x[i] - x[j]).powi(2) / 2.0);
    let options = in_class(Laplacian::Combinatorial, Method::Normalized);
    learn(&s.similarity(), &Family::tree(), &options).unwrap()
}

fn diagonal_of(loops: &[f64], edges: &Edges) -> Vec<f64> {
    let mut diagonal = loops.to_vec();
    for &(i, j, weight) in edges {
        diagonal[i] += weight;
        diagonal[j] += weight;
    }
    diagonal
}

pub fn lowest(diagonal: &[f64], edges: &Edges, count: usize) -> lapfit::Result<FourierBasis> {
    let n = diagonal.len();
    let entries = edges.iter().map(|&(i, j, weight)| (i, j, -weight));
    let entries = entries.chain((0..n).map(|v| (v, v, diagonal[v])));
    let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) = entries.collect();
    FourierBasis::lowest_from_triplets(n, &i, &j, &value, count)
}

fn whole(diagonal: &[f64], edges: &Edges) -> FourierBasis {
    lowest(diagonal, edges, diagonal.len()).unwrap()
}

/// Each vertex is joined to the next, and now and then to a few beyond it.
fn band(rng: &mut Rng, n: usize, width: usize, decades: f64) -> Edges {
    let pairs = (0..n).flat_map(|i| (i + 1..n.min(i + 1 + width)).map(move |j| (i, j)));
    let mut edges = Vec::new();
    for (i, j) in pairs {
        if j == i + 1 || rng.random_bool(0.5) {
            edges.push((i, j, 10f64.powf(decades * rng.random_range(-0.5..0.5))));
        }
    }
    edges
}

#[test]
fn two_close_points_act_as_one_of_twice_the_mass() {
    // With the masses 2, 1 and 1, the frequencies are the roots of 2 f^2 - 7 f + 4.
    let basis = tree(&[0.0, 1e-8, 1.0, 2.0]).fourier_basis().unwrap();
    let expected = [0.0, (7.0 - 17f64.sqrt()) / 4.0, (7.0 + 17f64.sqrt()) / 4.0];
    assert!(largest_difference(&basis.frequencies[..3], &expected) < 1e-7);

    let graph = tree(&[0.0, 1.0, 1.0 + 1e-7, 2.0]);
    let odd = [0.5f64.sqrt(), 0.0, 0.0, -0.5f64.sqrt()];
    for vectors in [
        graph.fourier_basis().unwrap().vectors,
        Transform::from_result(&graph).unwrap().basis().unwrap(),
    ] {
        assert!(largest_difference(&vectors[4..8], &odd) < 1e-6);
    }
}

#[test]
fn uniform_points_on_a_line_keep_their_digits() {
    for_seeds(6, |seed| {
        let rng = &mut rng(seed);
        let mut x: Vec<f64> = (0..256).map(|_| rng.random()).collect();
        x.sort_by(f64::total_cmp);
        let graph = tree(&x);
        let ranks = [0, 1, 2, 3, 10, 100, 255];
        Exact::of(&graph).confirm(&graph.fourier_basis().unwrap(), ranks, 0.0);
    });
}

#[test]
fn a_chain_of_close_twins_has_the_frequencies_of_half_as_many_points() {
    let x: Vec<f64> = (0..300)
        .map(|k| 0.9 * f64::from(k / 2) + 1e-6 * f64::from(k % 2))
        .collect();
    let graph = tree(&x);
    let basis = graph.lowest_frequencies(5).unwrap();
    let expected = 2.0 * (PI / 300.0).sin().powi(2) / 0.81;
    assert!((basis.frequencies[1] / expected - 1.0).abs() < 1e-5);
    Exact::of(&graph).confirm(&basis, 0..5, 0.0);
}

#[test]
fn networks_of_any_range_are_right_by_both_methods() {
    for_seeds(30, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(257..300);
        let decades = [2.0, 10.0, 16.0, 22.0, 60.0][rng.random_range(0..5)];
        let width = rng.random_range(1..4);
        let mut edges = band(rng, n, width, decades);
        let cut = rng.random_range(0..2 * n);
        edges.retain(|&(i, j, _)| (i < cut) == (j < cut));
        // A loop is at least as heavy as its vertex's edges, so the diagonal holds it.
        let mut loops = vec![0.0; n];
        if rng.random_bool(0.5) {
            loops[0] = 2.0 * diagonal_of(&loops, &edges)[0];
        }
        let (exact, diagonal) = (
            Exact::with_loops(&loops, &edges),
            diagonal_of(&loops, &edges),
        );
        let count = rng.random_range(2..30);
        let (low, all) = (
            lowest(&diagonal, &edges, count).unwrap(),
            whole(&diagonal, &edges),
        );
        exact.confirm(&low, [0, 1, count / 2, count - 1], 0.0);
        exact.confirm(&all, [1, count, n / 2, n - 1], 0.0);
        assert!(largest_difference(&low.vectors, &all.vectors[..count * n]) < 1e-6);
    });
}

/// Past 2,048 vertices no dense method can step in, and the grid's factor is one of dense blocks.
#[test]
fn a_large_grid_of_twins_has_the_frequencies_of_the_grid() {
    let side = 100;
    let cells = side * side;
    let across = (0..cells).filter(|v| v % side > 0).map(|v| (v - 1, v, 0.3));
    let down = (side..cells).map(|v| (v - side, v, 0.3));
    let twins = (0..cells).map(|v| (v, v + cells, 1e15));
    let edges: Edges = across.chain(down).chain(twins).collect();
    let basis = lowest(&diagonal_of(&vec![0.0; 2 * cells], &edges), &edges, 4).unwrap();
    let first = 0.3 * 2.0 * (PI / (2 * side) as f64).sin().powi(2);
    let expected = [0.0, first, first, 2.0 * first];
    assert!(largest_difference(&basis.frequencies, &expected) < 1e-9 * first);
}

/// Rounding leaves such a matrix indefinite, with row sums of either sign.
#[test]
fn a_laplacian_in_single_precision_is_right_or_refused() {
    let rounded_path = |seed: u64, n: usize| {
        let mut edges = band(&mut rng(seed), n, 1, 20.0);
        let mut diagonal = diagonal_of(&vec![0.0; n], &edges);
        let weights = edges.iter_mut().map(|edge| &mut edge.2);
        for entry in diagonal.iter_mut().chain(weights) {
            *entry = f64::from(*entry as f32);
        }
        (diagonal, edges)
    };
    for_seeds(8, |seed| {
        let (diagonal, edges) = rounded_path(seed, 300);
        for count in [10, 50, 200] {
            let basis = lowest(&diagonal, &edges, count).unwrap();
            Exact::with_diagonal(&diagonal, &edges).confirm(&basis, [0, count / 2, count - 1], 0.0);
        }
    });
    for_seeds(3, |seed| {
        let (diagonal, edges) = rounded_path(seed, 2100);
        match lowest(&diagonal, &edges, 60) {
            Ok(basis) => Exact::with_diagonal(&diagonal, &edges).confirm(&basis, [0, 30, 59], 0.0),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Data),
        }
    });
}

#[test]
fn both_methods_break_ties_alike() {
    // Two cycles. Their frequencies come in fours, or in twos that are 1e-8 apart, far below the norm.
    for (other_weight, heavy) in [(1.0, 1.0), (1.0 + 1e-8, 1e3), (1.0, 1e3), (1.0, 1e12)] {
        let size = 150;
        let cycle = |first: usize, weight: f64| {
            (0..size).map(move |v| (first + v, first + (v + 1) % size, weight))
        };
        let apart = [(2 * size, 2 * size + 1, heavy)];
        let edges: Edges = cycle(0, 1.0)
            .chain(cycle(size, other_weight))
            .chain(apart)
            .collect();
        let n = 2 * size + 2;
        for own_loop in [0.0, 0.25, -0.25] {
            let diagonal = diagonal_of(&vec![own_loop; n], &edges);
            let (low, all) = (
                lowest(&diagonal, &edges, 13).unwrap(),
                whole(&diagonal, &edges),
            );
            let difference = largest_difference(&low.vectors, &all.vectors[..13 * n]);
            let is_clear = own_loop == 0.0 || other_weight == 1.0;
            assert!(
                difference < 1e-4 || !is_clear,
                "{other_weight} {heavy} {own_loop}: {difference}"
            );
        }
    }
}

#[test]
fn a_large_whole_transform_has_its_closed_form() {
    // The order of the vertices keeps the path from being tridiagonal already.
    let n = 601;
    let place = |k: usize| k * 7 % n;
    let edges: Edges = (1..n).map(|k| (place(k - 1), place(k), 1.0)).collect();
    let basis = whole(&diagonal_of(&vec![-0.5; n], &edges), &edges);
    for (k, vector) in basis.vectors.chunks(n).enumerate() {
        let angle = PI * k as f64 / n as f64;
        assert!((basis.frequencies[k] - (1.5 - 2.0 * angle.cos())).abs() < 1e-13);
        let wave = |at: usize| {
            (angle * (at as f64 + 0.5)).cos() * (f64::from(1 + u8::from(k > 0)) / n as f64).sqrt()
        };
        assert!(
            (0..n).all(|at| (vector[place(at)] - wave(at)).abs() < 1e-9),
            "vector {k}"
        );
    }
}

#[test]
fn a_dominant_graph_keeps_a_loop_that_its_diagonal_loses() {
    let s = Matrix::from_edges(3, [(0, 1, 1.0 - 3e-13), (1, 2, 0.3)]);
    let options = in_class(Laplacian::Dominant, Method::Normalized);
    let graph = learn(&s.similarity(), &Family::tree(), &options).unwrap();
    Exact::of(&graph).confirm(&graph.fourier_basis().unwrap(), 0..3, 0.0);
    let refusal = Transform::from_result(&graph).unwrap_err();
    assert!(refusal.to_string().contains("loops are lost"));
}

#[test]
fn a_directed_laplacian_is_refused() {
    let by_triplets = |matrix: &[f64; 9], with_zeros: bool| {
        let places = (0..9).filter(|&at| with_zeros || matrix[at] != 0.0);
        let (i, j, value): (Vec<_>, Vec<_>, Vec<_>) =
            places.map(|at| (at / 3, at % 3, matrix[at])).collect();
        FourierBasis::lowest_from_triplets(3, &i, &j, &value, 3)
    };
    let each_way = |matrix: &[f64; 9]| {
        let dense = FourierBasis::from_laplacian(3, matrix, 3);
        [dense, by_triplets(matrix, true), by_triplets(matrix, false)]
    };
    let cycle = [1., -1., 0., 0., 1., -1., -1., 0., 1.];
    let acyclic = [2., -1., -1., 0., 1., -1., 0., 0., 0.];
    let by_in_degree = [0., -1., -1., 0., 1., -1., 0., 0., 2.];
    let one_arc_and_loops = [2., -1., 0., -1., 3., -1., 0., 0., 1.];
    for directed in [cycle, acyclic, by_in_degree, one_arc_and_loops] {
        for outcome in each_way(&directed) {
            assert!(outcome.unwrap_err().to_string().contains("directed"));
        }
    }

    let upper = [2., -1., -1., 0., 2., -1., 0., 0., 2.];
    let lower = [2., 0., 0., -1., 2., 0., -1., -1., 2.];
    // A list may give each edge from either end, but a whole matrix may not.
    let [dense, with_zeros, as_list] = each_way(&[2., -1., 0., 0., 2., -1., -1., 0., 2.]);
    assert!(dense.is_err() && with_zeros.is_err());
    for basis in each_way(&upper)
        .into_iter()
        .chain(each_way(&lower))
        .chain([as_list])
    {
        assert!(largest_difference(&basis.unwrap().frequencies, &[0.0, 3.0, 3.0]) < 1e-14);
    }
}
