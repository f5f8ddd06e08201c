//! The input: a symmetric, finite matrix, dense or sparse.

use super::role::Role;
use super::symmetric_matrix::{SymmetricMatrix, WHAT, expand};
use crate::graph::{self, Pair};
use crate::support::error::Result;
use crate::support::memory;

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
        pairs: Vec<Pair<Entry>>,
    },
}

/// An entry s_ij of the caller's similarity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry(pub f64);

impl Similarity {
    /// Copies the n x n matrix whose entry (i, j) is `s[i * stride + j]`. A zero that faces a value
    /// is an absent entry, so one triangle is enough. Asymmetry up to 1e-4 on the correlation scale is
    /// averaged.
    pub fn from_dense(n: usize, s: &[f64], stride: usize) -> Result<Self> {
        let matrix = SymmetricMatrix::read(n, s, stride, Role::Similarity)?;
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

    /// Entry (i, j), which must be in the matrix.
    pub(crate) fn entry(&self, i: usize, j: usize) -> f64 {
        match &self.storage {
            Storage::Dense(matrix) => matrix.get(i, j),
            Storage::Sparse { diagonal, .. } if i == j => diagonal[i],
            Storage::Sparse { pairs, .. } => {
                graph::position(pairs, &Pair::between(i, j)).map_or(0.0, |k| pairs[k].value.0)
            }
        }
    }

    /// The n x n matrix.
    pub fn to_dense(&self) -> Result<Vec<f64>> {
        match &self.storage {
            Storage::Dense(matrix) => memory::collect(matrix.values.iter().copied(), WHAT),
            Storage::Sparse { diagonal, pairs } => {
                let entries = pairs
                    .iter()
                    .map(|pair| (pair.i as usize, pair.j as usize, pair.value.0));
                expand(diagonal, entries)
            }
        }
    }
}
