//! The solver's variables on a fixed pattern.
//!
//! They are n vertex terms u, then the edge weights w >= 0. The class gives each pair a *coupling*:
//! l_ij = -w_e, and l_ii = u_i + the sum of coupling_e w_e over the pairs at i. In a singular class
//! one vertex term grounds the block, and none of them moves.

use crate::linalg::simd::{dot, larger, largest, sum, sum_by, vectorized};
use crate::model::{Candidate, PairCovariance, Solvable};

pub(super) struct Coordinates<C: Solvable> {
    pub n: usize,
    /// Sorted.
    pub pairs: Vec<Candidate<C>>,
    pub couplings: Vec<f64>,
    /// The usual size of each variable in a singular class, where they can be far apart; else empty.
    pub units: Vec<f64>,
    /// The gradient of tr(K L), which is linear.
    trace_slopes: Vec<f64>,
}

impl<C: Solvable> Coordinates<C> {
    pub fn new(n: usize, pairs: Vec<Candidate<C>>) -> Self {
        let mut trace_slopes = Vec::with_capacity(n + pairs.len());
        trace_slopes.resize(n, C::VERTEX_TRACE_SLOPE);
        trace_slopes.extend(pairs.iter().map(|pair| C::edge_trace_slope(pair.value)));
        let couplings = pairs.iter().map(|pair| C::coupling(pair.value)).collect();
        let mut units = Vec::new();
        if C::IS_SINGULAR {
            units.resize(n, 1.0);
            units.extend(pairs.iter().map(|pair| C::bridge_weight(pair.value)));
        }
        Self {
            n,
            pairs,
            couplings,
            units,
            trace_slopes,
        }
    }

    /// tr(K L) at the point `x`.
    pub fn trace(&self, x: &[f64]) -> f64 {
        vectorized!(dot(&self.trace_slopes, x))
    }

    /// Writes L at the point `x`: its diagonal, then its entries on the pairs.
    pub fn write_laplacian(&self, x: &[f64], laplacian: &mut [f64]) {
        let (vertex_terms, weights) = x.split_at(self.n);
        let (diagonal, off_diagonal) = laplacian.split_at_mut(self.n);
        diagonal.copy_from_slice(vertex_terms);
        let coupled_pairs = self.pairs.iter().zip(&self.couplings);
        for ((pair, coupling), (l, w)) in coupled_pairs.zip(off_diagonal.iter_mut().zip(weights)) {
            *l = -w;
            diagonal[pair.i as usize] += coupling * w;
            diagonal[pair.j as usize] += coupling * w;
        }
    }

    /// Moves the point `x` so that each row and column of L is multiplied by its factor.
    pub fn rescale(&self, x: &mut [f64], factors: &[f64]) {
        let (vertex_terms, weights) = x.split_at_mut(self.n);
        for (u, d) in vertex_terms.iter_mut().zip(factors) {
            *u *= d * d;
        }
        for ((pair, coupling), w) in self.pairs.iter().zip(&self.couplings).zip(weights) {
            let (i, j) = pair.ends();
            let shift = coupling * *w * (factors[i] - factors[j]);
            vertex_terms[i] += shift * factors[i];
            vertex_terms[j] -= shift * factors[j];
            *w *= factors[i] * factors[j];
        }
    }

    /// Gives the point `x` the vertex terms that an optimum with its weights would have.
    pub fn match_vertices_to_weights(&self, x: &mut [f64]) {
        let (vertex_terms, weights) = x.split_at_mut(self.n);
        vertex_terms.fill(C::LONE_DIAGONAL);
        for (pair, w) in self.pairs.iter().zip(&*weights) {
            let drop = C::vertex_drop_per_weight(pair.value) * w;
            vertex_terms[pair.i as usize] -= drop;
            vertex_terms[pair.j as usize] -= drop;
        }
        if C::IS_SINGULAR {
            // Grounding the tightest place firmly keeps the variances small, and so their differences accurate.
            let (k, &heaviest) = weights
                .iter()
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(b.1))
                .expect("a block has pairs");
            vertex_terms[self.pairs[k].i as usize] = heaviest;
        }
    }

    /// The change in the objective that the gradient predicts for a `step`, at a point with this inverse.
    pub fn slope(&self, inverse: &[f64], step: &[f64]) -> f64 {
        let Self {
            n,
            pairs,
            couplings,
            ..
        } = self;
        let (variances, covariances) = inverse.split_at(*n);
        let (vertex_steps, edge_steps) = step.split_at(*n);
        let mut slope = sum_by(variances, vertex_steps, |c_ii, step| {
            C::vertex_gradient(c_ii) * step
        });
        for (k, pair) in pairs.iter().enumerate() {
            let c = PairCovariance::of(pair, variances, covariances[k]);
            let violation = c.violation(C::spread(pair.value));
            slope += C::edge_gradient(pair.value, couplings[k], violation, c) * edge_steps[k];
        }
        slope
    }

    /// It is about 1 at the optimum. A singular class has no variances of its own, so there it is that of a
    /// pair's difference, over its target.
    pub fn largest_variance(&self, inverse: &[f64]) -> f64 {
        let (variances, covariances) = inverse.split_at(self.n);
        if !C::IS_SINGULAR {
            return vectorized!(largest(variances));
        }
        let ratio = |(pair, &c_ij): (&Candidate<C>, &f64)| {
            PairCovariance::of(pair, variances, c_ij).spread() / C::spread(pair.value)
        };
        self.pairs
            .iter()
            .zip(covariances)
            .map(ratio)
            .fold(0.0, larger)
    }

    /// What the ground of a singular class adds to the log determinant at the point `x`.
    pub fn log_ground(&self, x: &[f64]) -> f64 {
        if C::IS_SINGULAR {
            sum(&x[..self.n]).ln()
        } else {
            0.0
        }
    }
}
