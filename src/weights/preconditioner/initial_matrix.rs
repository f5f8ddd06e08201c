//! The preconditioner, put together from its parts.

use std::marker::PhantomData;

use super::projection::Projection;
use super::stars::Stars;
use super::vertex_block::VertexBlock;
use super::whitening::Whitening;
use super::{measured_overlaps, parallel_edges};
use crate::linalg::sparse::Cholesky;
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::run::Run;

pub(in crate::weights) struct Preconditioner<C> {
    n: usize,
    vertex_block: VertexBlock,
    /// For each edge, 1 / sqrt(curvature), or 0 if it is held at its bound.
    edge_scales: Vec<f64>,
    whitening: Whitening,
    whitened: Vec<f64>,
    projection: Projection,
    /// Empty unless the graph is dense.
    stars: Stars,
    fewest_edges_for_stars: usize,
    class: PhantomData<C>,
}

impl<C: Solvable> Preconditioner<C> {
    pub fn new(n: usize, pairs: &[Candidate<C>], fewest_edges_for_stars: usize) -> Self {
        Self {
            n,
            vertex_block: VertexBlock::new(n, pairs.len()),
            edge_scales: vec![0.0; pairs.len()],
            whitening: Whitening::new(parallel_edges::estimate::<C>(n, pairs)),
            whitened: vec![0.0; pairs.len()],
            projection: Projection::default(),
            stars: Stars::default(),
            fewest_edges_for_stars,
            class: PhantomData,
        }
    }

    /// Measures the overlaps under the matrix that is factored.
    pub fn measure_overlaps(
        &mut self,
        pairs: &[Candidate<C>],
        factor: &Cholesky<'_>,
        run: Run<'_>,
    ) -> Result<()> {
        self.whitening =
            Whitening::new(measured_overlaps::measure::<C>(self.n, pairs, factor, run)?);

        Ok(())
    }

    /// Takes the row sums of the Hessian's block of the vertex terms.
    pub fn set_row_sums(&mut self, row_sums: Vec<f64>) {
        self.vertex_block.row_sums = row_sums;
    }

    /// Forgets the row sums, which rounding may have spoilt. Says whether that is a change.
    pub fn fall_back(&mut self) -> bool {
        !std::mem::take(&mut self.vertex_block.row_sums).is_empty()
    }

    pub fn is_dense(&self) -> bool {
        !self.stars.is_empty()
    }

    /// Follows a new point, with L and C on the pattern.
    pub fn update(
        &mut self,
        pairs: &[Candidate<C>],
        is_free: &[bool],
        laplacian: &[f64],
        inverse: &[f64],
    ) {
        let n = self.n;
        self.whitening.update(is_free);
        if !C::IS_SINGULAR {
            self.vertex_block.update(pairs, laplacian, inverse);
        }

        // Half of its value at the optimum is a floor, so that an edge that is far too heavy takes
        // no wild step.
        let (variances, covariances) = inverse.split_at(n);
        let resistance = |k: usize, pair: &Candidate<C>| {
            let c = PairCovariance::of(pair, variances, covariances[k]);
            (c.ii + c.jj - 2.0 * c.ij).max(C::spread(pair.value))
        };
        for (k, (pair, scale)) in pairs.iter().zip(&mut self.edge_scales).enumerate() {
            let one_if_free = f64::from(u8::from(is_free[k]));
            *scale = C::curvature_correction(pair.value) * one_if_free / resistance(k, pair);
        }

        self.stars.clear(n);
        if is_free.iter().filter(|&&is_free| is_free).count() < self.fewest_edges_for_stars {
            return;
        }
        for (k, pair) in pairs.iter().enumerate().filter(|&(k, _)| is_free[k]) {
            let weight = -laplacian[n + k];
            let resistance = resistance(k, pair);
            let scale = self.edge_scales[k] * C::coupling(pair.value).sqrt();
            let overlaps = pair
                .vertices()
                .map(|v| scale * mean_transfer_resistance(weight, resistance, laplacian[v]));
            self.stars.add(k, pair, overlaps);
        }
    }

    /// Makes up at their parallel edges for the weights that a step has taken below zero.
    pub fn project(&mut self, weights: &mut [f64]) {
        if !self.whitening.is_identity() {
            self.projection
                .apply(&mut self.whitening, &self.edge_scales, weights);
        }
    }

    /// `product` = `factor` M q.
    pub fn apply(&mut self, pairs: &[Candidate<C>], q: &[f64], factor: f64, product: &mut [f64]) {
        let (vertex_q, edge_q) = q.split_at(self.n);
        let (vertex_product, edge_product) = product.split_at_mut(self.n);
        if C::IS_SINGULAR {
            vertex_product.fill(0.0);
        } else {
            self.vertex_block
                .apply(pairs, vertex_q, factor, vertex_product);
        }

        // The edge block is D G' S G D, with the scales D, the whitening G and the stars' inverse S.
        let whitened = if self.stars.is_empty() {
            &mut *edge_product
        } else {
            &mut self.whitened[..]
        };
        for (x, (scale, q)) in whitened.iter_mut().zip(self.edge_scales.iter().zip(edge_q)) {
            *x = factor * scale * q;
        }
        self.whitening.apply(whitened);
        if !self.stars.is_empty() {
            self.stars.solve(&self.whitened, edge_product);
        }
        self.whitening.apply_transposed(edge_product);
        for (x, scale) in edge_product.iter_mut().zip(&self.edge_scales) {
            *x *= scale;
        }
    }
}

/// The weighted mean of b_e' C b_f over the other edges f at one end of e, where L has `l_vv`. It
/// follows from the conservation of current: what does not leave by e leaves by the others.
#[inline(always)]
fn mean_transfer_resistance(weight: f64, resistance: f64, l_vv: f64) -> f64 {
    /// Keeps the mean tame at a vertex that has next to no other edge.
    const LEAST_OTHER_WEIGHT: f64 = 0.5;
    let other_weight = (l_vv - weight).max(LEAST_OTHER_WEIGHT);
    ((1.0 - weight * resistance) / other_weight).clamp(0.0, 0.5 * resistance)
}
