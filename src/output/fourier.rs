//! The graph Fourier transform.

use super::graph::Graph;
use crate::linalg::eigen;
use crate::support::error::{Result, ensure};

/// An entry counts towards a vector's sign from this share of the largest, far above rounding error.
const SIGN_THRESHOLD: f64 = 1e-6;

/// The eigenvalues and orthonormal eigenvectors of a Laplacian.
#[derive(Clone, Debug, PartialEq)]
pub struct FourierBasis {
    /// Ascending.
    pub frequencies: Vec<f64>,
    /// Vector k is `vectors[k * n..(k + 1) * n]`. Its first entry above 1e-6 of its largest is positive.
    pub vectors: Vec<f64>,
}

impl Graph {
    /// The transform that diagonalises L. It takes about 5 n^2 doubles, and time in n^3.
    pub fn fourier_basis(&self) -> Result<FourierBasis> {
        let n = self.vertex_count();
        let unit = self.diagonal.iter().fold(0.0, |most: f64, &l| most.max(l));
        let mut laplacian = self.laplacian()?;
        for l in &mut laplacian {
            *l /= unit;
        }
        let (mut frequencies, mut vectors) = eigen::decompose(&laplacian, n)?;
        for frequency in &mut frequencies {
            *frequency *= unit;
        }
        ensure!(
            frequencies[n - 1].is_finite(),
            Data,
            "the highest frequency overflows; scale the similarity up"
        );
        for vector in vectors.chunks_exact_mut(n) {
            fix_sign(vector);
        }
        Ok(FourierBasis {
            frequencies,
            vectors,
        })
    }
}

/// Makes the first entry that is clearly not zero positive.
fn fix_sign(vector: &mut [f64]) {
    let largest = vector.iter().map(|x| x.abs()).fold(0.0, f64::max);
    let first = vector.iter().find(|x| x.abs() > SIGN_THRESHOLD * largest);
    if first.is_some_and(|&x| x < 0.0) {
        for x in vector {
            *x = -*x;
        }
    }
}
