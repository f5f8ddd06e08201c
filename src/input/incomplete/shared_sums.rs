//! Weighted sums over the samples that each pair shares. With 0 for what is not seen, they are matrix
//! products.

use super::margins::Centring;
use super::table::Table;
use crate::input::samples::CHUNK;
use crate::input::symmetric_matrix::WHAT;
use crate::linalg::dense::{Mat, Update, multiply, multiply_lower, prepare_thread, view, view_mut};
use crate::linalg::simd::vectorized;
use crate::support::error::Result;
use crate::support::memory;

/// Each is n x n by columns, of the centred values z and the weights w.
pub(super) struct SharedSums {
    /// Of w z_i z_j, in the lower triangle.
    pub products: Vec<f64>,
    /// Of w z_i^2, at (i, j).
    pub squares: Vec<f64>,
    /// Of w, in the lower triangle; empty unless asked for.
    pub weights: Vec<f64>,
}

/// The factors of the products for one chunk, a vertex after another. All are 0 where it is not seen.
struct Factors {
    /// sqrt(w) z
    values: Vec<f64>,
    /// sqrt(w) z^2
    squares: Vec<f64>,
    /// sqrt(w)
    roots: Vec<f64>,
}

impl Factors {
    #[inline(always)]
    fn set_vertex(&mut self, v: usize, values: &[f64], roots: &[f64], centring: Centring) {
        let len = values.len();
        let outputs = self.values[v * len..]
            .iter_mut()
            .zip(&mut self.squares[v * len..])
            .zip(&mut self.roots[v * len..]);
        for (((value, square), seen_root), (&x, &root)) in outputs.zip(values.iter().zip(roots)) {
            *seen_root = if x.is_nan() { 0.0 } else { root };
            let z = if *seen_root > 0.0 {
                centring.apply(x)
            } else {
                0.0
            };
            *value = root * z;
            *square = *value * z;
        }
    }
}

/// A factor with a row for each vertex.
fn by_vertex(factor: &[f64], n: usize, len: usize) -> Mat<'_> {
    view(factor, len, n, len).transpose()
}

impl SharedSums {
    pub fn of(table: &Table<'_>, centrings: &[Centring], with_weights: bool) -> Result<Self> {
        prepare_thread()?;
        let n = table.vertex_count();
        let mut sums = Self {
            products: memory::filled(n * n, 0.0, WHAT)?,
            squares: memory::filled(n * n, 0.0, WHAT)?,
            weights: memory::filled(if with_weights { n * n } else { 0 }, 0.0, WHAT)?,
        };
        let longest = table.sample_count().min(CHUNK);
        let buffer = || memory::filled(n * longest, 0.0, "centring the samples");
        let mut factors = Factors {
            values: buffer()?,
            squares: buffer()?,
            roots: buffer()?,
        };
        let mut scratch = [0.0; CHUNK];
        let mut roots = Vec::with_capacity(longest);
        for chunk in table.chunks() {
            roots.clear();
            roots.extend(chunk.clone().map(|t| table.weight(t).sqrt()));
            for (v, &centring) in centrings.iter().enumerate() {
                let values = table.values(v, &chunk, &mut scratch);
                vectorized!(factors.set_vertex(v, values, &roots, centring));
            }
            sums.add(&factors, n, chunk.len());
        }
        Ok(sums)
    }

    fn add(&mut self, factors: &Factors, n: usize, len: usize) {
        let values = by_vertex(&factors.values, n, len);
        let squares = by_vertex(&factors.squares, n, len);
        let roots = by_vertex(&factors.roots, n, len);
        let sum = view_mut(&mut self.products, n, n, n);
        multiply_lower(sum, Update::Add, 1.0, values, values.transpose());
        let sum = view_mut(&mut self.squares, n, n, n);
        multiply(sum, Update::Add, 1.0, squares, roots.transpose());
        if !self.weights.is_empty() {
            let sum = view_mut(&mut self.weights, n, n, n);
            multiply_lower(sum, Update::Add, 1.0, roots, roots.transpose());
        }
    }
}
