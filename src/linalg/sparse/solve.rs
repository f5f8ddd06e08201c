//! The solution of one system, by the two passes of `columns` on a single vector.

use super::cholesky::Cholesky;
use super::front::Front;
use super::leaf_subtree::LeafSubtree;
use super::section::{Kernel, Node};
use crate::linalg::simd::{axpy, dot, vectorized};

/// The workspace of a solve.
#[derive(Default)]
pub(crate) struct Solve {
    /// In the order of elimination.
    x: Vec<f64>,
    /// Its entries in the front at hand.
    gathered: Vec<f64>,
}

impl Solve {
    /// Multiplies `vector` by the inverse of the matrix that `cholesky` last factored.
    pub fn apply(&mut self, cholesky: &Cholesky<'_>, vector: &mut [f64]) {
        let column_of = &cholesky.order().column_of;
        self.x.resize(vector.len(), 0.0);
        for (&column, &entry) in column_of.iter().zip(&*vector) {
            self.x[column as usize] = entry;
        }
        for (node, factor) in cholesky.nodes() {
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => self.subtree_forward(subtree, node, factor),
                Kernel::Front(front) => vectorized!(self.front_forward(front, node, factor)),
                Kernel::LowerSection(_) => {}
            }
        }
        for (node, factor) in cholesky.nodes().rev() {
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => self.subtree_backward(subtree, node, factor),
                Kernel::Front(front) => vectorized!(self.front_backward(front, node, factor)),
                Kernel::LowerSection(_) => {}
            }
        }
        for (&column, entry) in column_of.iter().zip(vector) {
            *entry = self.x[column as usize];
        }
    }

    fn subtree_forward(&mut self, subtree: &LeafSubtree, node: &Node, factor: &[f64]) {
        let mut first_row = 0;
        for (k, len) in subtree.lens().enumerate() {
            let source = self.x[node.first_column + k];
            let rows = &subtree.rows[first_row..first_row + len];
            for (&row, y) in rows.iter().zip(&factor[first_row + k + 1..]) {
                self.x[row as usize] -= y * source;
            }
            first_row += len;
        }
    }

    fn subtree_backward(&mut self, subtree: &LeafSubtree, node: &Node, factor: &[f64]) {
        let mut first_row = subtree.rows.len();
        for (k, len) in subtree.lens().enumerate().rev() {
            first_row -= len;
            let rows = &subtree.rows[first_row..first_row + len];
            let mut sum = factor[first_row + k] * self.x[node.first_column + k];
            for (&row, y) in rows.iter().zip(&factor[first_row + k + 1..]) {
                sum -= y * self.x[row as usize];
            }
            self.x[node.first_column + k] = sum;
        }
    }

    #[inline(always)]
    fn front_forward(&mut self, front: &Front, node: &Node, factor: &[f64]) {
        let Front { pivots, boundary } = *front;
        let y = &factor[pivots * pivots..];
        self.gathered.clear();
        self.gathered.resize(boundary, 0.0);
        for (k, &source) in self.x[node.first_column..][..pivots].iter().enumerate() {
            axpy(&mut self.gathered, source, &y[k * boundary..][..boundary]);
        }
        for (&row, change) in node.boundary.iter().zip(&self.gathered) {
            self.x[row as usize] -= change;
        }
    }

    #[inline(always)]
    fn front_backward(&mut self, front: &Front, node: &Node, factor: &[f64]) {
        let Front { pivots, boundary } = *front;
        let (m, y) = factor.split_at(pivots * pivots);
        let own = node.first_column..node.first_column + pivots;
        self.gathered.clear();
        self.gathered.extend_from_slice(&self.x[own.clone()]);
        let on_boundary = node.boundary.iter().map(|&row| self.x[row as usize]);
        self.gathered.extend(on_boundary);
        let (x1, x2) = self.gathered.split_at(pivots);
        for (k, x) in self.x[own].iter_mut().enumerate() {
            *x = dot(x1, &m[k * pivots..]) - dot(x2, &y[k * boundary..]);
        }
    }
}
