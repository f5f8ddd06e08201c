//! The input: a symmetric, finite matrix with no negative diagonal entry, dense or sparse.

mod accumulator;
mod dense;
mod moments;
mod samples;
mod triplets;

pub use accumulator::{Accumulator, BlockLayout};
pub(crate) use dense::SymmetricMatrix;
pub use moments::Kind;
pub(crate) use samples::extent;

use crate::graph::{self, Pair};
use crate::support::error::{Result, ensure};
use crate::support::limits;
use crate::support::memory;

/// Asymmetry up to this, on the correlation scale, is rounding and is averaged away.
const ASYMMETRY: f64 = 1e-6;

/// How alike each two vertices are. It need not be positive definite.
#[derive(Clone, Debug)]
pub struct Similarity {
    pub(crate) storage: Storage,
}

#[derive(Clone, Debug)]
pub(crate) enum Storage {
    Dense(SymmetricMatrix),
    /// The pairs are sorted, and none is zero.
    Sparse {
        diagonal: Vec<f64>,
        pairs: Vec<Pair>,
    },
}

impl Similarity {
    /// Copies the n x n matrix whose entry (i, j) is `s[i * stride + j]`. If one strict triangle is all
    /// zero, the other is mirrored. Asymmetry up to 1e-6 on the correlation scale is averaged.
    pub fn from_dense(n: usize, s: &[f64], stride: usize) -> Result<Self> {
        let matrix = SymmetricMatrix::read(n, s, stride, "similarity")?;
        (0..n).try_for_each(|v| check_diagonal(v, matrix.get(v, v)))?;
        Ok(Self {
            storage: Storage::Dense(matrix),
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match &self.storage {
            Storage::Dense(matrix) => matrix.n,
            Storage::Sparse { diagonal, .. } => diagonal.len(),
        }
    }

    /// Entry (i, j), or `None` outside the matrix.
    pub fn get(&self, i: usize, j: usize) -> Option<f64> {
        (i.max(j) < self.vertex_count()).then(|| self.entry(i, j))
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> f64 {
        match &self.storage {
            Storage::Dense(matrix) => matrix.get(i, j),
            Storage::Sparse { diagonal, .. } if i == j => diagonal[i],
            Storage::Sparse { pairs, .. } => {
                graph::position(pairs, &Pair::new(i, j, 0.0)).map_or(0.0, |k| pairs[k].value)
            }
        }
    }

    /// The n x n matrix.
    pub fn to_dense(&self) -> Result<Vec<f64>> {
        match &self.storage {
            Storage::Dense(matrix) => {
                memory::collect(matrix.values.iter().copied(), "a dense matrix")
            }
            Storage::Sparse { diagonal, pairs } => {
                let entries = pairs
                    .iter()
                    .map(|pair| (pair.i as usize, pair.j as usize, pair.value));
                expand(diagonal, entries)
            }
        }
    }
}

/// The symmetric matrix with this diagonal and these entries off it.
pub(crate) fn expand(
    diagonal: &[f64],
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> Result<Vec<f64>> {
    let n = diagonal.len();
    limits::check_dense(n)?;
    let mut matrix = memory::filled(n * n, 0.0, "a dense matrix")?;
    for (i, j, value) in diagonal
        .iter()
        .enumerate()
        .map(|(v, &value)| (v, v, value))
        .chain(entries)
    {
        (matrix[i * n + j], matrix[j * n + i]) = (value, value);
    }
    Ok(matrix)
}

fn check_diagonal(v: usize, value: f64) -> Result<()> {
    let v = crate::support::error::At(v);
    ensure!(
        value >= 0.0,
        Data,
        "similarity entry ({v}, {v}) is {value:?}, but the diagonal holds the variance of vertex {v}; it cannot be negative"
    );
    Ok(())
}

/// The mean of two readings of one entry, unless they differ by more than rounding. `scale` is the
/// product of the two vertices' standard deviations.
#[inline]
fn reconcile(a: f64, b: f64, scale: f64) -> Option<f64> {
    let close = (a - b).abs() <= ASYMMETRY * (1.0 + 1e-9) * scale.max(a.abs()).max(b.abs());
    close.then_some(if a == b { a } else { 0.5 * a + 0.5 * b })
}
