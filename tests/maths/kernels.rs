//! What an integer kernel keeps of its basis.

use lapfit::{Edge, ErrorKind, Options, Transform};
use rand::RngExt;

use crate::for_seeds;
use crate::problems::rng;

/// The kernel is near the basis, within the bits of rounding, and keeps each zero sum and each mirror
/// symmetry. Returns its orthogonality error.
#[track_caller]
pub fn assert_faithful(transform: &Transform, scale: f64) -> f64 {
    let n = transform.size();
    let kernel = transform.integer_kernel(scale).unwrap();
    let basis = transform.basis().unwrap();
    let peak = basis.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    assert!(kernel.bits as f64 <= 2.0 + (scale * peak).round().log2().max(0.0));
    for (row, vector) in kernel.values.chunks(n).zip(basis.chunks(n)) {
        assert!((0..n).all(|v| (f64::from(row[v]) - scale * vector[v]).abs() <= 1.5));
        if vector.iter().sum::<f64>().abs() < 1e-11 {
            assert_eq!(row.iter().map(|&x| i32::from(x)).sum::<i32>(), 0, "{row:?}");
        }
        for sign in [1, -1] {
            if (0..n).all(|v| (vector[v] - f64::from(sign) * vector[n - 1 - v]).abs() < 1e-11) {
                assert!((0..n).all(|v| row[v] == sign * row[n - 1 - v]), "{row:?}");
            }
        }
    }
    kernel.orthogonality_error
}

#[test]
fn the_dct_keeps_its_butterflies() {
    let dct = |n: usize| Transform::from_path(n, None, None).unwrap();
    for n in (1..=24).chain([32, 45, 64]) {
        let error = assert_faithful(&dct(n), 64.0 * (n as f64).sqrt());
        // Symmetry leaves some short rows a single size, and so no choice.
        assert!(
            error
                < if [3, 5, 6, 9, 12].contains(&n) {
                    0.012
                } else {
                    0.005
                },
            "{n}: {error}"
        );
    }
    // The even rows of an even row's half are symmetric again.
    let kernel = dct(16).integer_kernel(256.0).unwrap().values;
    assert!((0..8).all(|v| kernel[4 * 16 + v] == kernel[4 * 16 + 7 - v]));
}

#[test]
fn paths_keep_their_symmetry_and_their_zero_sums() {
    for_seeds(40, |seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..20);
        let mut weights: Vec<f64> = (1..n).map(|_| rng.random_range(0.2..2.0)).collect();
        if rng.random_bool(0.5) {
            weights = (0..n - 1)
                .map(|v| weights[v] + weights[n - 2 - v])
                .collect();
        }
        let mut loops = vec![0.0; n];
        if rng.random_bool(0.3) {
            (loops[0], loops[n - 1]) = (0.7, 0.7);
        }
        let path = Transform::from_path(n, Some(&weights), Some(&loops)).unwrap();
        let error = assert_faithful(&path, 64.0 * (n as f64).sqrt());
        assert!(error < if n < 8 { 0.013 } else { 0.005 }, "{n}: {error}");
        assert_faithful(&path, path.largest_scale(rng.random_range(4..=16)).unwrap());
    });
}

#[test]
fn a_star_keeps_its_zero_sums_though_its_leaves_must_differ() {
    let n = 12;
    let edges: Vec<Edge> = (1..n)
        .map(|j| Edge {
            i: 0,
            j,
            weight: 1.0,
        })
        .collect();
    let mut degrees = vec![1.0; n];
    degrees[0] = 11.0;
    assert_faithful(
        &Transform::from_graph(&edges, &degrees, None).unwrap(),
        200.0,
    );
}

#[test]
fn a_kernel_that_is_only_rounded_keeps_them_too() {
    assert_faithful(&Transform::dct(33, 32).unwrap(), 2000.0);
}

#[test]
fn kernels_and_tables_can_be_stopped() {
    let dct = Transform::dct(4, 4).unwrap();
    let mut cancelled = Options::new();
    cancelled.set_progress(|_, _| false);
    let errors = [
        dct.integer_kernel_with(256.0, &cancelled).unwrap_err(),
        Transform::c_tables_with(&[&dct], "t", 64.0, &cancelled).unwrap_err(),
    ];
    for error in errors {
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("cancelled"));
    }
}

#[test]
fn a_grid_keeps_both_of_its_reflections() {
    for (width, height) in [(3, 3), (4, 4), (3, 5), (8, 8)] {
        let n = width * height;
        let product = Transform::dct(width, height).unwrap();
        // As one graph, its repeated frequencies mix the products.
        let grid =
            Transform::from_graph(&product.edges().unwrap(), &product.diagonal(), None).unwrap();
        let kernel = grid
            .integer_kernel(64.0 * (n as f64).sqrt())
            .unwrap()
            .values;
        let across = |v: usize| (width - 1 - v / height) * height + v % height;
        let down = |v: usize| v - v % height + (height - 1 - v % height);
        let mut symmetries = 0;
        for (row, vector) in kernel.chunks(n).zip(grid.basis().unwrap().chunks(n)) {
            for image in [
                (0..n).map(across).collect::<Vec<_>>(),
                (0..n).map(down).collect(),
            ] {
                for sign in [1, -1] {
                    if (0..n)
                        .all(|v| (vector[v] - f64::from(sign) * vector[image[v]]).abs() < 1e-11)
                    {
                        assert!((0..n).all(|v| row[v] == sign * row[image[v]]), "{row:?}");
                        symmetries += 1;
                    }
                }
            }
        }
        assert!(symmetries >= n / 2);
    }
}
