//! From the turns of a basis to the parameters of its path.
//!
//! A small change dL of the Laplacian turns vectors j and k by u_j' dL u_k / (f_j - f_k), where f are
//! the frequencies. So the angles are linear in the parameters, and the cost is about quadratic.

use super::turns::{Turns, pairs};
use crate::linalg::dense::{Update, mirror_lower, multiply_lower, prepare_thread, view, view_mut};
use crate::linalg::eigen;
use crate::linalg::simd::{axpy, dot, vectorized};
use crate::signal::codebook::path::Path;
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the curvature of a path";
/// Holding the slopes overstates the curvature, as the rate is concave. At 0.25 the steps overshoot.
const CURVATURE_SHARE: f64 = 0.6;
/// Added to each turn's curvature, in bits for each squared radian, so that none is free.
const DAMPING: f64 = 5.0;
/// A path's frequencies all differ, but a very light edge can bring two closer than rounding.
const LEAST_GAP: f64 = 1e-6;

/// A path with its Fourier basis.
pub(super) struct Spectrum {
    weights: Vec<f64>,
    frequencies: Vec<f64>,
    /// One after another, of either sign.
    pub vectors: Vec<f64>,
    /// The rows that the encoder keeps.
    kept: usize,
}

/// The cost near a path, as a function of the change in its parameters.
pub(super) struct Quadratic {
    pub gradient: Vec<f64>,
    pub hessian: Vec<f64>,
}

impl Spectrum {
    pub fn of(path: Path, kept: usize) -> Result<Self> {
        let n = path.loops.len();
        let mut laplacian = vec![0.0; n * n];
        for (v, entry) in path.loops.iter().enumerate() {
            laplacian[v * n + v] = *entry;
        }
        for (v, weight) in path.weights.iter().enumerate() {
            for (i, j) in [(v, v + 1), (v + 1, v)] {
                laplacian[i * n + i] += weight;
                laplacian[i * n + j] = -weight;
            }
        }
        let (frequencies, vectors) = eigen::decompose(&laplacian, n)?;
        Ok(Self {
            weights: path.weights,
            frequencies,
            vectors,
            kept,
        })
    }

    /// Visits, for each of the [`pairs`] in turn, the derivative of its angle in the parameters.
    #[inline(always)]
    fn for_each_derivative(&self, mut visit: impl FnMut(usize, &[f64])) {
        let n = self.frequencies.len();
        let mut derivative = vec![0.0; 2 * n - 1];
        for (pair, (j, k)) in pairs(n, self.kept).enumerate() {
            let (a, b) = (&self.vectors[j * n..][..n], &self.vectors[k * n..][..n]);
            let factor = -1.0 / (self.frequencies[k] - self.frequencies[j]).max(LEAST_GAP);
            let (in_weights, in_loops) = derivative.split_at_mut(n - 1);
            for v in 0..n - 1 {
                in_weights[v] = factor * self.weights[v] * (a[v] - a[v + 1]) * (b[v] - b[v + 1]);
            }
            for v in 0..n {
                in_loops[v] = factor * a[v] * b[v];
            }
            visit(pair, &derivative);
        }
    }

    /// The Gauss-Newton model. A turn that is at a maximum counts as if it were at a minimum.
    pub fn quadratic(&self, turns: &Turns) -> Result<Quadratic> {
        prepare_thread()?;
        let count = 2 * self.frequencies.len() - 1;
        let mut gradient = vec![0.0; count];
        let mut root = memory::with_capacity(count * turns.gradient.len(), WHAT)?;
        vectorized!(self.for_each_derivative(
            #[inline(always)]
            |pair, derivative| {
                axpy(&mut gradient, turns.gradient[pair], derivative);
                let factor = (CURVATURE_SHARE * turns.curvature[pair].abs() + DAMPING).sqrt();
                root.extend(derivative.iter().map(|entry| factor * entry));
            }
        ));
        let root = view(&root, count, turns.gradient.len(), count);
        let mut hessian = memory::filled(count * count, 0.0, WHAT)?;
        multiply_lower(
            view_mut(&mut hessian, count, count, count),
            Update::Replace,
            1.0,
            root,
            root.transpose(),
        );
        mirror_lower(&mut hessian, count, count);
        Ok(Quadratic { gradient, hessian })
    }

    /// The largest angle by which this change of the parameters would turn two vectors.
    pub fn largest_turn(&self, change: &[f64]) -> f64 {
        let mut largest: f64 = 0.0;
        vectorized!(self.for_each_derivative(
            #[inline(always)]
            |_, derivative| largest = largest.max(dot(derivative, change).abs())
        ));
        largest
    }
}

#[cfg(test)]
mod tests {
    use super::super::prior::path_with;
    use super::*;

    #[test]
    fn angles_match_differences() {
        const CHANGE: f64 = 1e-6;
        let parameters = [0.3, -0.5, 0.1, 1.0, -0.2, 0.0, 0.4];
        let spectrum = Spectrum::of(path_with(&parameters), 3).unwrap();
        let vector = |spectrum: &Spectrum, k: usize| spectrum.vectors[4 * k..][..4].to_vec();
        for changed in 0..parameters.len() {
            let mut moved = parameters;
            moved[changed] += CHANGE;
            let moved = Spectrum::of(path_with(&moved), 3).unwrap();
            let mut pairs = pairs(4, 3);
            spectrum.for_each_derivative(|_, derivative| {
                let (j, k) = pairs.next().unwrap();
                let along = |other: usize| dot(&vector(&moved, j), &vector(&spectrum, other));
                assert!((along(k) / along(j) / CHANGE - derivative[changed]).abs() < 1e-4);
            });
            assert!(pairs.next().is_none());
        }
    }
}
