//! The first vectors of the graph Fourier transform, with no n x n matrix.

use super::fourier::FourierBasis;
use super::graph::Graph;
use super::null_space;
use crate::input::{self, Role};
use crate::linalg::spectrum::{Eigensolver, SparseMatrix};
use crate::support::error::{Result, ensure, error};
use crate::support::limits;
use crate::support::run::{RunSettings, with_run};

/// Up to this many vertices the whole transform takes a few milliseconds.
const SMALL_GRAPH: usize = 256;
/// It is also the faster way to more than one vector in this many.
const DENSE_SHARE: usize = 5;
/// Of a vector's residual, beside its frequency. It leaves close frequencies' vectors about as well
/// separated as the dense method does.
const TOLERANCE: f64 = 1e-13;
/// The labels of the components, and the sums that find them.
const BYTES_PER_VERTEX: usize = 48;

impl Graph {
    /// The first `count` frequencies and vectors of [`Self::fourier_basis`]. It takes a sparse factor
    /// of L, and about 4 `count` + 80 vectors. The frequencies are right to 1e-7 of their size.
    ///
    /// If `count` splits a repeated frequency and leaves out more than 32 of its copies, its vectors
    /// are orthonormal eigenvectors, but need not be those of the whole transform.
    pub fn lowest_frequencies(&self, count: usize) -> Result<FourierBasis> {
        self.if_resolved(lowest(&self.diagonal, self.off_diagonal(), count)?)
    }
}

impl FourierBasis {
    /// As [`Graph::lowest_frequencies`], for any symmetric matrix, read as by
    /// [`Similarity::from_triplets`](crate::Similarity::from_triplets).
    pub fn lowest_from_triplets(
        n: usize,
        i: &[usize],
        j: &[usize],
        value: &[f64],
        count: usize,
    ) -> Result<Self> {
        let (diagonal, pairs) = input::read_triplets(n, i, j, value, Role::Laplacian)?;
        let upper = pairs
            .iter()
            .map(|pair| (pair.i as usize, pair.j as usize, pair.value.0));
        lowest(&diagonal, upper, count)
    }
}

/// Fails unless a graph of `n` vertices has `count` frequencies.
pub(crate) fn check_frequency_count(n: usize, count: usize) -> Result<()> {
    ensure!(
        count <= n,
        Argument,
        "count is {count}, but {n} vertices have {n} frequencies; ask for no more"
    );
    Ok(())
}

/// The entries above the diagonal are sorted.
fn lowest(
    diagonal: &[f64],
    upper: impl ExactSizeIterator<Item = (usize, usize, f64)> + Clone,
    count: usize,
) -> Result<FourierBasis> {
    let n = diagonal.len();
    check_frequency_count(n, count)?;
    if count == 0 {
        return FourierBasis::with_fixed_signs(Vec::new(), Vec::new(), n);
    }
    if n <= SMALL_GRAPH || (count > n / DENSE_SHARE && n <= limits::MAX_DENSE_VERTICES) {
        let mut basis = FourierBasis::of(&input::expand(diagonal, upper)?, n)?;
        basis.frequencies.truncate(count);
        basis.vectors.truncate(count * n);
        return Ok(basis);
    }
    let found = with_run(&RunSettings::default(), |run| {
        let _memory = run.reserve(BYTES_PER_VERTEX * n, "the components")?;
        let components = null_space::components_if_combinatorial(diagonal, upper.clone());
        let solver = Eigensolver::new(SparseMatrix::new(diagonal, upper)?, run)?;
        solver.lowest(count, TOLERANCE, components.as_deref(), run)
    })?;
    let pairs = found.ok_or_else(|| {
        error!(
            Data,
            "the lowest {count} frequencies are lost in each other's rounding; bring the vertices to \
             similar units, or ask for fewer"
        )
    })?;
    FourierBasis::with_fixed_signs(pairs.values, pairs.vectors, n)
}
