//! The first vectors of the graph Fourier transform, with no n x n matrix.

use super::fourier::FourierBasis;
use super::graph::Graph;
use super::network::matrix_of;
use super::weighted_graph::WeightedGraph;
use crate::input::{self, Options, Role};
use crate::linalg::spectrum::{self, SparseMatrix};
use crate::support::error::{Result, ensure, error};
use crate::support::limits;
use crate::support::run::{Run, with_run};

/// Up to this many vertices the whole transform takes a few milliseconds.
const SMALL_GRAPH: usize = 256;
/// It is also the faster way to more than one vector in this many.
const DENSE_SHARE: usize = 5;
/// Where rounding defeats Lanczos, the whole transform serves up to this many vertices. Its slower
/// method then takes some tens of seconds.
const MAX_FALLBACK_VERTICES: usize = 2048;

impl Graph {
    /// The first `count` frequencies and vectors of [`Self::fourier_basis`]. The frequencies are right
    /// to 1e-7 of their size.
    ///
    /// It takes a sparse factor of L and about 4 `count` + 80 vectors. Where that factor would fill in, or does
    /// not fit in memory, it takes only products with L, and about 7 `count` + 120 vectors.
    ///
    /// If `count` splits a repeated frequency and leaves out more than 32 of its copies, its vectors
    /// are orthonormal eigenvectors, but need not be those of the whole transform.
    pub fn lowest_frequencies(&self, count: usize) -> Result<FourierBasis> {
        self.lowest_frequencies_with(count, &Options::new())
    }

    /// The same, under limits as in [`Self::fourier_basis_with`].
    pub fn lowest_frequencies_with(&self, count: usize, options: &Options) -> Result<FourierBasis> {
        self.if_resolved(self.weighted.lowest_frequencies_with(count, options)?)
    }
}

impl WeightedGraph {
    /// As [`Graph::lowest_frequencies`].
    pub fn lowest_frequencies(&self, count: usize) -> Result<FourierBasis> {
        self.lowest_frequencies_with(count, &Options::new())
    }

    /// As [`Graph::lowest_frequencies_with`].
    pub fn lowest_frequencies_with(&self, count: usize, options: &Options) -> Result<FourierBasis> {
        let matrix = self.spectral_matrix()?;
        with_run(&options.run, |run| lowest(&matrix, count, run))
            .map(FourierBasis::with_no_negative)
    }
}

impl FourierBasis {
    /// As [`Graph::lowest_frequencies`], for any symmetric matrix, read as by
    /// [`Similarity::from_triplets`](crate::Similarity::from_triplets). A directed Laplacian is an error.
    pub fn lowest_from_triplets(
        n: usize,
        i: &[usize],
        j: &[usize],
        value: &[f64],
        count: usize,
    ) -> Result<Self> {
        Self::lowest_from_triplets_with(n, i, j, value, count, &Options::new())
    }

    /// The same, under limits as in [`Graph::fourier_basis_with`].
    pub fn lowest_from_triplets_with(
        n: usize,
        i: &[usize],
        j: &[usize],
        value: &[f64],
        count: usize,
        options: &Options,
    ) -> Result<Self> {
        let (diagonal, pairs) = input::read_triplets(n, i, j, value, Role::Laplacian)?;
        let upper = pairs
            .iter()
            .map(|pair| (pair.i as usize, pair.j as usize, pair.value.0));
        let matrix = matrix_of(&diagonal, upper)?;
        with_run(&options.run, |run| lowest(&matrix, count, run))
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

fn lowest(matrix: &SparseMatrix, count: usize, run: Run<'_>) -> Result<FourierBasis> {
    let n = matrix.n();
    check_frequency_count(n, count)?;
    if count == 0 {
        return Ok(FourierBasis {
            frequencies: Vec::new(),
            vectors: Vec::new(),
        });
    }
    let is_dense_faster =
        n <= SMALL_GRAPH || (count > n / DENSE_SHARE && n <= limits::MAX_DENSE_VERTICES);
    if !is_dense_faster {
        match spectrum::lowest(matrix, count, run)? {
            Some(pairs) => return FourierBasis::with_fixed_signs(pairs, n),
            None if n <= MAX_FALLBACK_VERTICES => {}
            None => {
                return Err(error!(
                    Data,
                    "the lowest {count} frequencies are lost in each other's rounding; bring the vertices to \
                     similar units, keep the Laplacian in double precision, or ask for fewer"
                ));
            }
        }
    }
    let mut basis = FourierBasis::whole(matrix, run)?;
    basis.frequencies.truncate(count);
    basis.vectors.truncate(count * n);
    Ok(basis)
}
