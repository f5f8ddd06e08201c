//! Transforms from given graphs: their conventions, their action on blocks, and their integer kernels.

use std::f64::consts::PI;

use lapfit::{Axis, Blocks, Edge, ErrorKind, Family, IntegerKernel, Options, Transform, learn};
use rand::RngExt;

use crate::data::{Image, covariance, trigonometric_transforms};
use crate::problems::{dot, largest_difference, rng};

/// The largest entry of |K K' / scale^2 - I|.
pub fn orthogonality_error(rows: &[f64], scale: f64) -> f64 {
    let n = rows.len().isqrt();
    let entry = |at: usize| {
        let product = dot(&rows[at / n * n..][..n], &rows[at % n * n..][..n]);
        (product / (scale * scale) - f64::from(at / n == at % n)).abs()
    };
    (0..n * n).map(entry).max_by(f64::total_cmp).unwrap()
}

/// What a decoder makes of the graphs alone.
pub fn rebuilt(transform: &Transform) -> Transform {
    if !transform.is_separable() {
        let ranks = transform.ranks().unwrap();
        return Transform::from_graph(
            &transform.edges().unwrap(),
            &transform.diagonal(),
            Some(ranks),
        )
        .unwrap();
    }
    let [across, down] =
        [Axis::Across, Axis::Down].map(|axis| rebuilt(&transform.factor(axis).unwrap()));
    Transform::from_factors(&across, &down, Some(&transform.scan().unwrap())).unwrap()
}

fn random_path(n: usize, seed: u64) -> Transform {
    let mut random = rng(seed);
    let weights: Vec<f64> = (1..n).map(|_| random.random_range(0.5..2.0)).collect();
    let loops: Vec<f64> = (0..n).map(|_| random.random_range(-0.3..0.5)).collect();
    Transform::from_path(n, Some(&weights), Some(&loops)).unwrap()
}

#[test]
fn unit_paths_give_the_textbook_transforms() {
    for n in [2, 3, 4, 8, 32, 64] {
        let size = n as f64;
        // Vector k at point j, in the order DCT-2, DCT-8, DCT-4, DST-7, DST-1, DST-5, DST-4, DST-6, DST-2.
        let textbook = |j: f64, k: f64| {
            [
                (PI * k * (j + 0.5) / size).cos(),
                (PI * (k + 0.5) * (j + 0.5) / (size + 0.5)).cos(),
                (PI * (k + 0.5) * (j + 0.5) / size).cos(),
                (PI * (k + 0.5) * (j + 1.0) / (size + 0.5)).sin(),
                (PI * (k + 1.0) * (j + 1.0) / (size + 1.0)).sin(),
                (PI * (k + 1.0) * (j + 1.0) / (size + 0.5)).sin(),
                (PI * (k + 0.5) * (j + 0.5) / size).sin(),
                (PI * (k + 1.0) * (j + 0.5) / (size + 0.5)).sin(),
                (PI * (k + 1.0) * (j + 0.5) / size).sin(),
            ]
        };
        for (kind, transform) in trigonometric_transforms(n).iter().enumerate() {
            for (k, vector) in transform.basis().unwrap().chunks(n).enumerate() {
                let wave: Vec<f64> = (0..n).map(|j| textbook(j as f64, k as f64)[kind]).collect();
                let unit: Vec<f64> = wave.iter().map(|x| x / dot(&wave, &wave).sqrt()).collect();
                assert!(
                    largest_difference(vector, &unit) < 1e-11,
                    "kind {kind}, n = {n}, k = {k}"
                );
            }
        }
    }
}

#[test]
fn a_product_has_the_eigenvectors_of_its_graph() {
    let (across, down) = (random_path(3, 1), random_path(5, 2));
    let product = Transform::from_factors(&across, &down, None).unwrap();
    let whole =
        Transform::from_graph(&product.edges().unwrap(), &product.diagonal(), None).unwrap();
    let basis = product.basis().unwrap();
    assert!(largest_difference(&basis, &whole.basis().unwrap()) < 1e-10);
    assert!(largest_difference(&product.frequencies(), &whole.frequencies()) < 1e-12);

    let (j, k) = product.scan().unwrap()[7];
    let (x, y) = (2, 3);
    assert_eq!(
        basis[7 * 15 + x * 5 + y],
        across.basis().unwrap()[j * 3 + x] * down.basis().unwrap()[k * 5 + y]
    );
}

#[test]
fn a_result_gives_its_fourier_basis() {
    let s = covariance(&Image::brick().patches(4));
    let graph = learn(&s, &Family::tree(), &Options::new()).unwrap();
    let transform = Transform::from_result(&graph).unwrap();
    assert_eq!(
        transform.basis().unwrap(),
        graph.fourier_basis().unwrap().vectors
    );
    assert_eq!(
        rebuilt(&transform).basis().unwrap(),
        transform.basis().unwrap()
    );
}

#[test]
fn rounding_errors_do_not_turn_the_vectors_of_a_repeated_frequency() {
    let grid = Transform::dct(6, 6).unwrap();
    let in_units_of = |unit: f64| {
        let scaled = |edge: &Edge| Edge {
            weight: unit * edge.weight,
            ..*edge
        };
        let edges: Vec<Edge> = grid.edges().unwrap().iter().map(scaled).collect();
        let diagonal: Vec<f64> = grid
            .diagonal()
            .iter()
            .map(|entry| unit * (entry + unit))
            .collect();
        Transform::from_graph(&edges, &diagonal, None)
            .unwrap()
            .basis()
            .unwrap()
    };
    assert!(largest_difference(&in_units_of(1.0), &in_units_of(0.37)) < 1e-10);
    assert_eq!(grid.scan().unwrap()[..4], [(0, 0), (0, 1), (1, 0), (1, 1)]);
}

#[test]
fn forward_and_inverse_are_products_with_the_basis() {
    let product = Transform::from_factors(&random_path(3, 1), &random_path(5, 2), None).unwrap();
    let mut random = rng(1);
    // More than one batch, and a part of another.
    let blocks: Vec<f64> = (0..15 * 601)
        .map(|_| random.random_range(-99.0..99.0))
        .collect();
    for transform in [product, random_path(15, 3)] {
        let basis = transform.basis().unwrap();
        let expected: Vec<f64> = blocks
            .chunks(15)
            .flat_map(|block| basis.chunks(15).map(|vector| dot(vector, block)))
            .collect();
        assert!(largest_difference(&transform.forward(&blocks).unwrap(), &expected) < 1e-11);
        assert!(largest_difference(&transform.inverse(&expected).unwrap(), &blocks) < 1e-11);
        assert_eq!(transform.forward(&[]).unwrap(), []);
        assert_eq!(
            transform.forward(&blocks[..16]).unwrap_err().kind(),
            ErrorKind::Argument
        );
        assert_eq!(
            transform.inverse(&[f64::NAN; 15]).unwrap_err().kind(),
            ErrorKind::Data
        );
    }
}

#[test]
fn the_coding_gain_of_a_flat_block_has_a_closed_form() {
    let mut blocks = Blocks::new(2, 3).unwrap();
    blocks.add(1, &[5u8; 6], 3, 1, 6).unwrap();
    let noise: f64 = 1.0 / 12.0;
    let expected =
        10.0 * ((25.0 + noise) / ((150.0 + noise) * noise.powi(5)).powf(1.0 / 6.0)).log10();
    assert!((Transform::dct(2, 3).unwrap().coding_gain(&blocks).unwrap() - expected).abs() < 1e-12);
    assert!(Transform::dct(3, 2).unwrap().coding_gain(&blocks).is_err());
}

#[test]
fn integer_kernels_of_paths_are_near_and_orthogonal() {
    for n in [4, 5, 8, 16, 32] {
        let scale = 64.0 * (n as f64).sqrt();
        let learned = (0..8).map(|seed| random_path(n, seed));
        for (kind, path) in trigonometric_transforms(n)
            .into_iter()
            .chain(learned)
            .enumerate()
        {
            let kernel = path.integer_kernel(scale).unwrap();
            let values: Vec<f64> = kernel
                .values
                .iter()
                .map(|&entry| f64::from(entry))
                .collect();
            let exact: Vec<f64> = path
                .basis()
                .unwrap()
                .iter()
                .map(|entry| scale * entry)
                .collect();
            let error = orthogonality_error(&values, scale);
            // The symmetry of five points leaves too few sizes to choose.
            assert!(
                error <= if n == 5 { 0.008 } else { 0.005 },
                "kind {kind}, n = {n}: {error}"
            );
            assert!(largest_difference(&values, &exact) <= 1.5);
            assert!((kernel.orthogonality_error - error).abs() < 1e-12);
        }
        let dct = Transform::from_path(n, None, None)
            .unwrap()
            .integer_kernel(scale)
            .unwrap();
        assert!(dct.values[..n] == vec![64; n] && dct.bits == 8);
    }
}

#[test]
fn the_bits_of_a_kernel_are_those_of_a_signed_type() {
    for (entry, bits) in [(0, 1), (127, 8), (-128, 8), (128, 9), (i16::MIN, 16)] {
        assert_eq!(IntegerKernel::measure(1, &[entry], 1.0).unwrap().bits, bits);
    }
}

#[test]
fn a_kernel_that_does_not_fit_is_refused_with_the_largest_scale_that_does() {
    let path = random_path(8, 1);
    let largest = path.largest_scale(16).unwrap();
    let message = path.integer_kernel(largest + 1.0).unwrap_err().to_string();
    assert!(
        message.ends_with(&format!("fits is {largest}")),
        "{message}"
    );
    assert_eq!(path.integer_kernel(largest).unwrap().bits, 16);

    let largest = path.largest_scale(8).unwrap();
    assert_eq!(path.integer_kernel(largest).unwrap().bits, 8);
    assert_eq!(path.integer_kernel(largest + 4.0).unwrap().bits, 9);
}
