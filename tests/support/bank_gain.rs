//! The coding gain of a filter bank on patches, and that of the separable bank to compare it with.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, MatRef};
use lapfit::{Edge, FilterBank, LevelGraph, Options, Similarity};

use crate::data::{Image, covariance};

pub const SIDE: usize = 16;
const N: usize = SIDE * SIDE;

/// The covariances of the patches in the top and in the bottom half of a texture.
pub fn half_covariances(image: &Image) -> [Similarity; 2] {
    let (top, bottom) = image.pixels.split_at(image.pixels.len() / 2);
    [top, bottom].map(|pixels| {
        let half = Image {
            width: image.width,
            height: image.height / 2,
            pixels: pixels.to_vec(),
        };
        covariance(&half.patches(SIDE))
    })
}

/// Its analysis as a matrix.
pub fn matrix_of(bank: &FilterBank) -> Mat<f64> {
    let n = bank.vertex_count();
    let identity: Vec<f64> = (0..n * n).map(|at| f64::from(at / n == at % n)).collect();
    MatRef::from_column_major_slice(&bank.analyze(&identity).unwrap(), n, n).to_owned()
}

/// One level on the uniform path, with no loops.
pub fn path_bank(n: usize, order: usize) -> FilterBank {
    let edges = (1..n)
        .map(|j| Edge {
            i: j - 1,
            j,
            weight: 1.0,
        })
        .collect();
    FilterBank::from_graphs(
        n,
        &[LevelGraph {
            edges,
            diagonal: None,
        }],
        order,
        &Options::new(),
    )
    .unwrap()
}

/// The usual pyramid of four levels, each along the rows and the columns of the last low band.
pub fn separable(order: usize) -> Mat<f64> {
    let mut analysis = Mat::identity(N, N);
    for spacing in [1, 2, 4, 8] {
        let path = matrix_of(&path_bank(SIDE / spacing, order));
        let is_in_band =
            |v: usize| (v / SIDE).is_multiple_of(spacing) && (v % SIDE).is_multiple_of(spacing);
        let entry = |u: usize, v: usize| match is_in_band(u) && is_in_band(v) {
            true => {
                path[(u / SIDE / spacing, v / SIDE / spacing)]
                    * path[(u % SIDE / spacing, v % SIDE / spacing)]
            }
            false => f64::from(u == v),
        };
        analysis = Mat::from_fn(N, N, entry) * analysis;
    }
    analysis
}

/// In decibels: the mean variance of a pixel, over the geometric mean of each coefficient's variance
/// times the squared norm of its synthesis vector.
pub fn coding_gain(analysis: &Mat<f64>, covariance: &Similarity) -> f64 {
    let n = analysis.nrows();
    let s = Mat::from_fn(n, n, |i, j| covariance.get(i, j).unwrap());
    let variances = analysis * &s * analysis.transpose();
    let synthesis = analysis.partial_piv_lu().inverse();
    let logs = (0..n).map(|k| (variances[(k, k)] * synthesis.col(k).squared_norm_l2()).log10());
    let mean_variance = (0..n).map(|v| s[(v, v)]).sum::<f64>() / n as f64;
    10.0 * (mean_variance.log10() - logs.sum::<f64>() / n as f64)
}
