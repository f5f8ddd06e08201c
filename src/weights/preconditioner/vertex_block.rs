//! An approximate inverse of the Hessian in the vertex terms, which is C squared entry by entry.

use crate::graph::Pair;
use crate::model::{Candidate, Solvable};

/// The weight of the safe block against the edge block. It was tuned on textures.
const SAFE_WEIGHT: f64 = 1.5;
/// The share of the tree's form in the bold block. It was tuned on pixel graphs.
const TREE_SHARE: f64 = 0.25;
/// The bold block scales by the variance, but by no less than this.
const LEAST_VARIANCE: f64 = 0.5;

/// The matrix D B D, where D is diagonal and B has the pattern of L.
pub(super) struct VertexBlock {
    /// The bold B is closer than L, but is not sure to be positive definite.
    pub is_bold: bool,
    scales: Vec<f64>,
    /// B: its diagonal, then its entries on the pairs.
    entries: Vec<f64>,
    scaled: Vec<f64>,
}

impl VertexBlock {
    pub fn new(n: usize, pair_count: usize) -> Self {
        Self {
            is_bold: false,
            scales: vec![0.0; n],
            entries: vec![0.0; n + pair_count],
            scaled: vec![0.0; n],
        }
    }

    pub fn update<C: Solvable>(
        &mut self,
        pairs: &[Candidate<C>],
        laplacian: &[f64],
        inverse: &[f64],
    ) {
        for (scale, (l, c)) in self.scales.iter_mut().zip(laplacian.iter().zip(inverse)) {
            let square = if self.is_bold {
                1.0 / c.max(LEAST_VARIANCE)
            } else {
                // The Hessian is about 2 C where ties are strong (l c is large), and C where weak.
                SAFE_WEIGHT * l / (2.0 * l * c - 1.0).max(1.0)
            };
            *scale = square.sqrt();
        }
        self.entries.copy_from_slice(laplacian);
        if self.is_bold {
            self.blend_in_tree_form::<C>(pairs);
        }
    }

    /// On a tree the inverse is known exactly. L / 2 falls far short of that form on loose clusters,
    /// and the form overshoots on cycles, so this turns L into a blend of the two.
    fn blend_in_tree_form<C: Solvable>(&mut self, pairs: &[Candidate<C>]) {
        let (diagonal, off_diagonal) = self.entries.split_at_mut(self.scales.len());
        for l in diagonal.iter_mut() {
            *l *= 0.5 + 0.5 * TREE_SHARE;
        }
        for (pair, l) in pairs.iter().zip(off_diagonal) {
            let tree_entry = C::tree_hessian_inverse(pair.value, TREE_SHARE * *l);
            *l = tree_entry + 0.5 * (1.0 - TREE_SHARE) * *l;
            diagonal[pair.i as usize] += tree_entry;
            diagonal[pair.j as usize] += tree_entry;
        }
    }

    /// `product` = `factor` D B D q.
    pub fn apply<T>(&mut self, pairs: &[Pair<T>], q: &[f64], factor: f64, product: &mut [f64]) {
        let (diagonal, off_diagonal) = self.entries.split_at(self.scales.len());
        let x = &mut self.scaled[..];
        for (x, (scale, q)) in x.iter_mut().zip(self.scales.iter().zip(q)) {
            *x = factor * scale * q;
        }
        for (product, (b, x)) in product.iter_mut().zip(diagonal.iter().zip(&*x)) {
            *product = b * x;
        }
        for ((i, j), b) in pairs.iter().map(Pair::ends).zip(off_diagonal) {
            product[i] += b * x[j];
            product[j] += b * x[i];
        }
        for (product, scale) in product.iter_mut().zip(&self.scales) {
            *product *= scale;
        }
    }
}
