//! The correction for a step that raises the whole diagonal alike.
//!
//! Where correlations reach across the graph, the curvature along that step grows with n, and every edge
//! has a small part in it. So each move of the edges comes with the move of the whole diagonal that
//! cancels it: one step of block elimination, T' before the blocks of the preconditioner and T after.

use crate::linalg::simd::{dot, sum, vectorized};

pub(super) struct CommonMode {
    /// For each edge, its row sum in the Hessian's columns of the vertex terms, over the sum of those columns.
    shares: Vec<f64>,
}

impl CommonMode {
    /// From the row sums in those columns, at the vertices and at the edges.
    pub fn new(at_vertices: &[f64], mut at_edges: Vec<f64>) -> Self {
        let curvature = sum(at_vertices);
        for row_sum in &mut at_edges {
            *row_sum /= curvature;
        }
        Self { shares: at_edges }
    }

    /// Takes from `edge_q`, which has been multiplied by `factor` and the `scales`, the part that the
    /// vertices' gradient explains.
    pub fn before_edges(&self, vertex_q: &[f64], factor: f64, scales: &[f64], edge_q: &mut [f64]) {
        vectorized!({
            let common = factor * sum(vertex_q);
            for (q, (scale, share)) in edge_q.iter_mut().zip(scales.iter().zip(&self.shares)) {
                *q -= common * scale * share;
            }
        });
    }

    /// Adds to the vertices' step what cancels that of the edges.
    pub fn after_edges(&self, edge_step: &[f64], vertex_step: &mut [f64]) {
        let common = vectorized!(dot(edge_step, &self.shares));
        for step in vertex_step {
            *step -= common;
        }
    }
}
