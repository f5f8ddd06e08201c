//! The covariance of a definite Laplacian, as one vertex after another becomes known.
//!
//! Knowing vertex s takes u u' from the covariance C, where u is the column of s over the root of c_ss.

use crate::linalg::factor::{Factor, MMatrix};
use crate::linalg::simd::axpy;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the choice of sensors";

pub(super) struct Conditioned {
    factor: Factor,
    /// The u of each vertex that has become known.
    updates: Vec<Vec<f64>>,
    /// The diagonal of C, which is rounding at those vertices.
    pub variances: Vec<f64>,
}

impl Conditioned {
    /// `vertices` are the graph's own numbers for the rows of the matrix, for messages to name.
    pub fn new(matrix: &MMatrix, vertices: &[u32], run: Run<'_>) -> Result<Self> {
        let mut factor = Factor::of_model(matrix, |row| vertices[row] as usize, run)?;
        Ok(Self {
            variances: factor.selected_inverse(matrix, run)?.variances,
            factor,
            updates: Vec::new(),
        })
    }

    /// The row sums of C, before any vertex is known.
    pub fn row_sums(&self, run: Run<'_>) -> Result<Vec<f64>> {
        let mut sums = memory::filled(self.variances.len(), 1.0, WHAT)?;
        self.factor.solve(&mut sums, run)?;
        Ok(sums)
    }

    /// The u of a vertex. Its squared length is what the summed variance would fall by.
    pub fn update_for(&self, v: usize, run: Run<'_>) -> Result<Vec<f64>> {
        let mut column = memory::filled(self.variances.len(), 0.0, WHAT)?;
        column[v] = 1.0;
        self.factor.solve(&mut column, run)?;
        for update in &self.updates {
            axpy(&mut column, -update[v], update);
        }
        let deviation = column[v].sqrt();
        for entry in &mut column {
            *entry /= deviation;
        }
        Ok(column)
    }

    /// Makes a vertex known, given its u.
    pub fn condition(&mut self, update: Vec<f64>) {
        for (variance, entry) in self.variances.iter_mut().zip(&update) {
            *variance -= entry * entry;
        }
        self.updates.push(update);
    }
}
