//! The graph Fourier transform.

use super::graph::Graph;
use super::null_space;
use crate::input::{Laplacian, Role, SymmetricMatrix};
use crate::linalg::spectrum;
use crate::support::error::{Result, ensure};

/// An entry counts towards a vector's sign from this share of the largest, far above rounding error.
const SIGN_THRESHOLD: f64 = 1e-6;

/// The eigenvalues and orthonormal eigenvectors of a Laplacian.
#[derive(Clone, Debug, PartialEq)]
pub struct FourierBasis {
    /// Ascending. If the rows sum to zero, the first is exactly 0 once for each component, and its
    /// vector is constant on that component.
    pub frequencies: Vec<f64>,
    /// Vector k is `vectors[k * n..(k + 1) * n]`. Its first entry above 1e-6 of its largest is positive.
    /// Those of a repeated frequency depend on their space alone, and not on rounding.
    pub vectors: Vec<f64>,
}

impl FourierBasis {
    /// The transform of any symmetric matrix, read as by
    /// [`Similarity::from_dense`](crate::Similarity::from_dense).
    pub fn from_laplacian(n: usize, laplacian: &[f64], stride: usize) -> Result<Self> {
        Self::of(
            &SymmetricMatrix::read(n, laplacian, stride, Role::Laplacian)?.values,
            n,
        )
    }

    /// The same for a matrix that is finite and exactly symmetric.
    pub(crate) fn of(laplacian: &[f64], n: usize) -> Result<Self> {
        let diagonal: Vec<f64> = laplacian.iter().step_by(n + 1).copied().collect();
        let upper = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j, laplacian[i * n + j])));
        let (frequencies, vectors) = match null_space::components_if_combinatorial(&diagonal, upper)
        {
            Some(labels) => null_space::decompose(laplacian, &labels)?,
            None => spectrum::decompose_accurately(laplacian, n)?,
        };
        Self::with_fixed_signs(frequencies, vectors, n)
    }

    /// From eigenpairs of a matrix of `n` rows.
    pub(super) fn with_fixed_signs(
        frequencies: Vec<f64>,
        mut vectors: Vec<f64>,
        n: usize,
    ) -> Result<Self> {
        ensure!(
            frequencies.iter().all(|frequency| frequency.is_finite()),
            Data,
            "the highest frequency overflows; scale the similarity up"
        );
        for vector in vectors.chunks_exact_mut(n) {
            fix_sign(vector);
        }
        Ok(Self {
            frequencies,
            vectors,
        })
    }
}

impl Graph {
    /// The transform that diagonalises L. It takes about 6 n^2 doubles, and time in n^3. Vertices in
    /// very different units cost the low frequencies no digits, but take a slower method.
    pub fn fourier_basis(&self) -> Result<FourierBasis> {
        self.if_resolved(FourierBasis::of(&self.laplacian()?, self.vertex_count())?)
    }

    /// Fails if rounding has left a frequency of this graph at 0 or below that should be above.
    pub(super) fn if_resolved(&self, basis: FourierBasis) -> Result<FourierBasis> {
        let zeros = match self.class {
            Laplacian::Combinatorial => self.components.iter().max().map_or(0, |last| last + 1),
            _ => 0,
        };
        ensure!(
            basis
                .frequencies
                .iter()
                .skip(zeros)
                .all(|&frequency| frequency > 0.0),
            Data,
            "the lowest frequency is lost in rounding, as correlations are too near 1; set a ridge"
        );
        Ok(basis)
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
