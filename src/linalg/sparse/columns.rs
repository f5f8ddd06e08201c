//! Triangular solves on a block of columns at a time, so that no n x n matrix is needed.
//!
//! The forward pass is x2 -= Y x1 at each node, and the backward pass x1 = M x1 - Y' x2.

use rand::{RngExt, SeedableRng};

use super::cholesky::Cholesky;
use super::front::Front;
use super::leaf_subtree::LeafSubtree;
use super::section::{Kernel, Node};
use crate::linalg::dense::{Update, multiply, upper_root, view, view_mut};
use crate::linalg::simd::{axpy, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;

/// Columns in a block: enough to repay reading the index lists, and a row still fits in registers.
pub(crate) const BLOCK: usize = 32;

type Row = [f64; BLOCK];

/// A block of columns, which are those of the inverse or random signals.
pub(crate) struct Columns<'a> {
    cholesky: &'a Cholesky<'a>,
    /// In the order of elimination.
    rows: Vec<Row>,
    /// Whether a row can be nonzero in the forward pass.
    reached: Vec<bool>,
    /// The rows of the front at hand.
    gathered: Vec<Row>,
}

impl<'a> Columns<'a> {
    /// A workspace for the matrix that `cholesky` last factored.
    pub fn new(cholesky: &'a Cholesky<'a>) -> Result<Self> {
        let n = cholesky.order().column_of.len();
        for section in cholesky.sections() {
            section.prepare_thread()?;
        }
        Ok(Self {
            cholesky,
            rows: memory::filled(n, [0.0; BLOCK], "columns of the inverse")?,
            reached: vec![false; n],
            gathered: Vec::new(),
        })
    }

    /// Each column's entry at a vertex.
    #[inline(always)]
    pub fn row(&self, vertex: usize) -> &Row {
        &self.rows[self.cholesky.order().column_of[vertex] as usize]
    }

    /// The k-th column's entry at a vertex.
    #[inline(always)]
    pub fn get(&self, vertex: usize, k: usize) -> f64 {
        // The remainder changes nothing, and spares a bounds check.
        self.row(vertex)[k % BLOCK]
    }

    /// Computes the columns of the inverse for the vertices from `first_vertex` on.
    pub fn solve(&mut self, first_vertex: usize) {
        self.rows.fill([0.0; BLOCK]);
        self.reached.fill(false);
        let unit_rows = self.cholesky.order().column_of[first_vertex..]
            .iter()
            .take(BLOCK);
        for (k, &row) in unit_rows.enumerate() {
            self.rows[row as usize][k] = 1.0;
            self.reached[row as usize] = true;
        }
        self.multiply_by_inverse();
    }

    /// Multiplies up to a block of vectors, which lie one after another, by the inverse.
    pub fn solve_in_place(&mut self, vectors: &mut [f64]) {
        let n = self.rows.len();
        let column_of = &self.cholesky.order().column_of;
        for (v, &row) in column_of.iter().enumerate() {
            self.rows[row as usize] =
                std::array::from_fn(|k| vectors.get(k * n + v).copied().unwrap_or(0.0));
        }
        self.reached.fill(true);
        self.multiply_by_inverse();
        let count = vectors.len() / n;
        for v in 0..n {
            for (k, &entry) in self.row(v)[..count].iter().enumerate() {
                vectors[k * n + v] = entry;
            }
        }
    }

    fn multiply_by_inverse(&mut self) {
        let Self {
            cholesky,
            rows,
            reached,
            gathered,
        } = self;
        for (node, factor) in cholesky.nodes() {
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => {
                    vectorized!(subtree_forward(subtree, node, factor, rows, reached));
                }
                Kernel::Front(front) => front_forward(front, node, factor, rows, reached, gathered),
                Kernel::LowerSection(_) => {}
            }
        }
        for (node, factor) in cholesky.nodes().rev() {
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => {
                    vectorized!(subtree_backward(subtree, node, factor, rows, |m| m));
                }
                Kernel::Front(front) => front_backward(front, node, factor, factor, rows, gathered),
                Kernel::LowerSection(_) => {}
            }
        }
    }

    /// Fills the block with random signals whose covariance is the inverse, the same for the same
    /// seed. That is the backward pass on white noise, with a square root of M in the place of M.
    pub fn draw(&mut self, seed: u64) -> Result<()> {
        let Self {
            cholesky,
            rows,
            gathered,
            ..
        } = self;
        fill_with_white_noise(rows.as_flattened_mut(), seed);
        let mut root = Vec::new();
        for (node, factor) in cholesky.nodes().rev() {
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => {
                    vectorized!(subtree_backward(subtree, node, factor, rows, f64::sqrt));
                }
                Kernel::Front(front) => {
                    let m = &factor[..front.pivots * front.pivots];
                    if root.len() < m.len() {
                        root = memory::filled(m.len(), 0.0, "random signals")?;
                    }
                    upper_root(m, front.pivots, &mut root);
                    front_backward(front, node, &root, factor, rows, gathered);
                }
                Kernel::LowerSection(_) => {}
            }
        }
        Ok(())
    }
}

/// Uniform numbers with mean 0 and variance 1, four from each random word.
fn fill_with_white_noise(values: &mut [f64], seed: u64) {
    const HALF_RANGE: f64 = 32768.0;
    let uniform = |bits: u16| (f64::from(bits) - (HALF_RANGE - 0.5)) * (3f64.sqrt() / HALF_RANGE);
    let mut rng = Rng::seed_from_u64(seed);
    for four in values.as_chunks_mut::<4>().0 {
        let word: u64 = rng.random();
        *four = std::array::from_fn(|k| uniform((word >> (16 * k)) as u16));
    }
}

#[inline(always)]
fn subtree_forward(
    subtree: &LeafSubtree,
    node: &Node,
    factor: &[f64],
    x: &mut [Row],
    reached: &mut [bool],
) {
    let mut first_row = 0;
    for (k, len) in subtree.lens().enumerate() {
        let column = node.first_column + k;
        if reached[column] {
            let source = x[column];
            let rows = &subtree.rows[first_row..first_row + len];
            let y = &factor[first_row + k + 1..];
            for (&row, y) in rows.iter().zip(y) {
                axpy(&mut x[row as usize], -y, &source);
                reached[row as usize] = true;
            }
        }
        first_row += len;
    }
}

/// `in_place_of_m` maps each 1 / pivot to the number that takes its place.
#[inline(always)]
fn subtree_backward(
    subtree: &LeafSubtree,
    node: &Node,
    factor: &[f64],
    x: &mut [Row],
    in_place_of_m: impl Fn(f64) -> f64,
) {
    let mut first_row = subtree.rows.len();
    for (k, len) in subtree.lens().enumerate().rev() {
        let column = node.first_column + k;
        first_row -= len;
        let rows = &subtree.rows[first_row..first_row + len];
        let m = factor[first_row + k];
        let y = &factor[first_row + k + 1..];
        let mut sum = [0.0; BLOCK];
        axpy(&mut sum, in_place_of_m(m), &x[column]);
        for (&row, y) in rows.iter().zip(y) {
            axpy(&mut sum, -y, &x[row as usize]);
        }
        x[column] = sum;
    }
}

/// The rows of x are the columns of the dense views here, so each product is transposed.
fn front_forward(
    front: &Front,
    node: &Node,
    factor: &[f64],
    x: &mut [Row],
    reached: &mut [bool],
    changes: &mut Vec<Row>,
) {
    let Front { pivots, boundary } = *front;
    if boundary == 0 || !reached[node.first_column..][..pivots].contains(&true) {
        return;
    }
    changes.resize(boundary, [0.0; BLOCK]);
    let x1 = view(x[node.first_column..].as_flattened(), BLOCK, pivots, BLOCK);
    let y = view(&factor[pivots * pivots..], boundary, pivots, boundary);
    let product = view_mut(changes.as_flattened_mut(), BLOCK, boundary, BLOCK);
    multiply(product, Update::Replace, 1.0, x1, y.transpose());
    for (&row, change) in node.boundary.iter().zip(&*changes) {
        axpy(&mut x[row as usize], -1.0, change);
        reached[row as usize] = true;
    }
}

/// `m` starts with M, or with the matrix that takes its place.
fn front_backward(
    front: &Front,
    node: &Node,
    m: &[f64],
    factor: &[f64],
    x: &mut [Row],
    gathered: &mut Vec<Row>,
) {
    let Front { pivots, boundary } = *front;
    gathered.clear();
    gathered.extend_from_slice(&x[node.first_column..][..pivots]);
    gathered.extend(node.boundary.iter().map(|&row| x[row as usize]));
    let (x1, x2) = view(gathered.as_flattened(), BLOCK, front.order(), BLOCK).split_at_col(pivots);
    let mut out = view_mut(
        x[node.first_column..].as_flattened_mut(),
        BLOCK,
        pivots,
        BLOCK,
    );
    multiply(
        out.as_mut(),
        Update::Replace,
        1.0,
        x1,
        view(m, pivots, pivots, pivots),
    );
    if boundary > 0 {
        let y = view(&factor[pivots * pivots..], boundary, pivots, boundary);
        multiply(out, Update::Add, -1.0, x2, y);
    }
}
