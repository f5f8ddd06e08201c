//! The eigenpairs that have converged.

use crate::linalg::simd::{axpy, dot, vectorized};
use crate::linalg::spectrum::eigenspace;
use crate::linalg::spectrum::matrix::{SparseMatrix, WHAT};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// A vector that keeps this share of its length in a pass of Gram-Schmidt needs no second pass.
const SAFE_SHARE: f64 = 0.7;
/// After this many passes nothing but rounding error is left to remove.
const MAX_PASSES: usize = 4;

/// A vector, with its share of the memory budget.
pub(super) struct Vector<'a> {
    pub entries: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> Vector<'a> {
    pub fn zeros(n: usize, run: Run<'a>) -> Result<Self> {
        Ok(Self {
            _memory: run.reserve(size_of::<f64>() * n, WHAT)?,
            entries: memory::filled(n, 0.0, WHAT)?,
        })
    }

    pub fn add(&mut self, factor: f64, other: &Self) {
        vectorized!(axpy(&mut self.entries, factor, &other.entries));
    }

    pub fn dot(&self, other: &Self) -> f64 {
        vectorized!(dot(&self.entries, &other.entries))
    }

    /// Makes it a unit vector that is orthogonal to the orthonormal `others`, and gives the length of
    /// that part of it. If there is none it stays 0.
    pub fn orthonormalise<'b>(&mut self, others: impl Iterator<Item = &'b Self> + Clone) -> f64
    where
        'a: 'b,
    {
        let mut length = self.dot(self).sqrt();
        for _ in 0..MAX_PASSES {
            for other in others.clone() {
                self.add(-self.dot(other), other);
            }
            let length_before = std::mem::replace(&mut length, self.dot(self).sqrt());
            if length >= SAFE_SHARE * length_before {
                break;
            }
        }
        let factor = if length > 0.0 { 1.0 / length } else { 0.0 };
        for entry in &mut self.entries {
            *entry *= factor;
        }
        length
    }
}

pub(super) struct Locked<'a> {
    /// Ascending.
    pub values: Vec<f64>,
    /// Orthonormal, in the order of the values.
    pub vectors: Vec<Vector<'a>>,
}

impl<'a> Locked<'a> {
    pub fn insert(&mut self, value: f64, vector: Vector<'a>) {
        let place = self.count_up_to(value);
        self.values.insert(place, value);
        self.vectors.insert(place, vector);
    }

    pub fn count_up_to(&self, value: f64) -> usize {
        self.values.partition_point(|&locked| locked <= value)
    }

    /// Takes their part out of `x`.
    pub fn remove_from(&self, x: &mut [f64]) {
        for vector in &self.vectors {
            let share = vectorized!(dot(x, &vector.entries));
            vectorized!(axpy(x, -share, &vector.entries));
        }
    }

    /// The first `count` vectors, one after another. Those of a repeated eigenvalue are put in the
    /// standard basis of their space, but for the known zeros.
    pub fn leading_vectors(
        &self,
        count: usize,
        matrix: &SparseMatrix,
        run: Run<'_>,
    ) -> Result<Vec<f64>> {
        let n = matrix.n();
        let zeros = matrix.known_zeros().min(count);
        // The basis depends on every copy, those past the count too.
        let mut end = zeros;
        for copies in eigenspace::multiplicities(matrix, &self.values[zeros..]) {
            if end < count {
                end += copies;
            }
        }
        let mut vectors = memory::with_capacity(end * n, WHAT)?;
        for vector in &self.vectors[..end] {
            vectors.extend_from_slice(&vector.entries);
        }
        eigenspace::standardise_copies(
            matrix,
            &self.values[zeros..end],
            &mut vectors[zeros * n..],
            run,
        )?;
        vectors.truncate(count * n);
        Ok(vectors)
    }
}
