//! The graph Fourier transform.

use crate::linalg::eigen;
use crate::output::graph::Graph;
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
        laplacian.iter_mut().for_each(|l| *l /= unit);
        let (mut frequencies, mut vectors) = eigen::decompose(&laplacian, n)?;
        frequencies
            .iter_mut()
            .for_each(|frequency| *frequency *= unit);
        ensure!(
            frequencies[n - 1].is_finite(),
            Data,
            "the highest frequency overflows; scale the similarity up"
        );
        for vector in vectors.chunks_exact_mut(n) {
            let largest = vector.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            if vector
                .iter()
                .find(|x| x.abs() > SIGN_THRESHOLD * largest)
                .is_some_and(|&x| x < 0.0)
            {
                vector.iter_mut().for_each(|x| *x = -*x);
            }
        }
        Ok(FourierBasis {
            frequencies,
            vectors,
        })
    }
}
