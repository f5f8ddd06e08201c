//! An approximate inverse of the Hessian in the vertex terms, which is C squared entry by entry.
//!
//! Between near vertices that inverse is about L / 2. But the optimum of strongly tied data has
//! correlations that reach across the whole graph, and on smooth vectors L / 2 is then wrong by a
//! factor that grows with the size. Once the Hessian's row sums are known, they mend that.

use crate::graph::Pair;

/// The weight of the block against the edge block, while the row sums are unknown. It was tuned on
/// textures.
const FIRST_WEIGHT: f64 = 1.5;
/// With them the block scales by the variance, but by no less than this.
const LEAST_VARIANCE: f64 = 0.5;

/// The matrix D B D, where D is diagonal and B has the pattern of L.
pub(super) struct VertexBlock {
    /// For each vertex, the sum of its squared covariances with all the vertices. It may be empty.
    pub row_sums: Vec<f64>,
    scales: Vec<f64>,
    /// B: its diagonal, then its entries on the pairs.
    entries: Vec<f64>,
    scaled: Vec<f64>,
}

impl VertexBlock {
    pub fn new(n: usize, pair_count: usize) -> Self {
        Self {
            row_sums: Vec::new(),
            scales: vec![0.0; n],
            entries: vec![0.0; n + pair_count],
            scaled: vec![0.0; n],
        }
    }

    pub fn update<T>(&mut self, pairs: &[Pair<T>], laplacian: &[f64], inverse: &[f64]) {
        if !self.row_sums.is_empty() {
            return self.fit_to_row_sums(pairs, laplacian, inverse);
        }
        for (scale, (l, c)) in self.scales.iter_mut().zip(laplacian.iter().zip(inverse)) {
            // The Hessian is about 2 C where ties are strong (l c is large), and C where weak.
            *scale = (FIRST_WEIGHT * l / (2.0 * l * c - 1.0).max(1.0)).sqrt();
        }
        self.entries.copy_from_slice(laplacian);
    }

    /// Here D is the identity. B is about L / 2 off its diagonal, and takes the row sums to a vector of ones as the true inverse
    /// does. As they are positive, B is positive definite.
    fn fit_to_row_sums<T>(&mut self, pairs: &[Pair<T>], laplacian: &[f64], inverse: &[f64]) {
        let n = self.scales.len();
        let (diagonal, off_diagonal) = self.entries.split_at_mut(n);
        diagonal.fill(1.0);
        self.scales.fill(1.0);
        let ends = pairs.iter().map(Pair::ends);
        for ((i, j), (b, l)) in ends.zip(off_diagonal.iter_mut().zip(&laplacian[n..])) {
            *b = l / (inverse[i] + inverse[j]).max(2.0 * LEAST_VARIANCE);
            diagonal[i] -= *b * self.row_sums[j];
            diagonal[j] -= *b * self.row_sums[i];
        }
        for (b, row_sum) in diagonal.iter_mut().zip(&self.row_sums) {
            *b /= row_sum;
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
