//! Whole columns of the inverse, a block at a time, so that no n x n matrix is needed.

use rand::{RngExt, SeedableRng};

use super::front::Front;
use super::leaf_subtree::LeafSubtree;
use super::{Cholesky, Kernel, Node};
use crate::linalg::dense::{Update, multiply, upper_root, view, view_mut};
use crate::linalg::simd::{axpy, vectorized};
use crate::support::error::Result;

/// Columns in a block.
pub(crate) const BLOCK: usize = 32;

type Row = [f64; BLOCK];

/// Consecutive columns of the inverse, with rows in elimination order.
pub(crate) struct Columns<'a> {
    factor: &'a Cholesky<'a>,
    rows: Vec<Row>,
    /// Whether a row can be nonzero in the forward pass.
    reached: Vec<bool>,
    gathered: Vec<Row>,
}

impl Cholesky<'_> {
    /// A workspace for columns of the inverse of the matrix last factored.
    pub fn columns(&self) -> Result<Columns<'_>> {
        let n = self.place.len();
        self.branches
            .iter()
            .chain([&self.trunk])
            .try_for_each(|part| part.prepare_thread())?;
        let rows = crate::support::memory::filled(n, [0.0; BLOCK], "columns of the inverse")?;
        Ok(Columns {
            factor: self,
            rows,
            reached: vec![false; n],
            gathered: Vec::new(),
        })
    }
}

impl Columns<'_> {
    /// The entry in row `vertex` of the block's k-th column.
    #[inline(always)]
    pub fn get(&self, vertex: usize, k: usize) -> f64 {
        self.rows[self.factor.place[vertex] as usize][k % BLOCK]
    }

    pub fn row(&self, vertex: usize) -> &Row {
        &self.rows[self.factor.place[vertex] as usize]
    }

    /// Fills the block with random signals whose covariance is the inverse, the same for the same seed.
    /// Backward, x1 = G noise - Y' x2 with G G' = M.
    pub fn draw(&mut self, seed: u64) -> Result<()> {
        let Self {
            factor: whole,
            rows,
            gathered,
            ..
        } = self;
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        // Uniform, with variance 1.
        let noise = |bits: u16| (f64::from(bits) - 32767.5) * (3f64.sqrt() / 32768.0);
        for four in rows.as_flattened_mut().as_chunks_mut::<4>().0 {
            let bits: u64 = rng.random();
            *four = std::array::from_fn(|k| noise((bits >> (16 * k)) as u16));
        }
        let mut root = Vec::new();
        for (node, factor) in whole.nodes().rev() {
            match &node.kernel {
                Kernel::LeafSubtree(twig) => {
                    vectorized!(twig_backward(twig, node.first, factor, rows, f64::sqrt))
                }
                Kernel::Front(front) => {
                    let k = front.pivots;
                    if root.len() < k * k {
                        root = crate::support::memory::filled(k * k, 0.0, "random signals")?;
                    }
                    upper_root(&factor[..k * k], k, &mut root);
                    front_backward(front, node, &root, factor, rows, gathered);
                }
                Kernel::Branch(_) => {}
            }
        }
        Ok(())
    }

    /// Computes the columns of the vertices from `first` on.
    pub fn solve(&mut self, first: usize) {
        let Self {
            factor: whole,
            rows,
            reached,
            gathered,
        } = self;
        rows.fill([0.0; BLOCK]);
        reached.fill(false);
        for (k, &row) in whole.place[first..].iter().take(BLOCK).enumerate() {
            (rows[row as usize][k], reached[row as usize]) = (1.0, true);
        }
        // Forward, x2 -= Y x1; then backward, x1 = M x1 - Y' x2.
        for (node, factor) in whole.nodes() {
            match &node.kernel {
                Kernel::LeafSubtree(twig) => {
                    vectorized!(twig_forward(twig, node.first, factor, rows, reached))
                }
                Kernel::Front(front) => front_forward(front, node, factor, rows, reached, gathered),
                Kernel::Branch(_) => {}
            }
        }
        for (node, factor) in whole.nodes().rev() {
            match &node.kernel {
                Kernel::LeafSubtree(twig) => {
                    vectorized!(twig_backward(twig, node.first, factor, rows, |m| m))
                }
                Kernel::Front(front) => front_backward(front, node, factor, factor, rows, gathered),
                Kernel::Branch(_) => {}
            }
        }
    }
}

#[inline(always)]
fn twig_forward(
    twig: &LeafSubtree,
    first: usize,
    factor: &[f64],
    x: &mut [Row],
    reached: &mut [bool],
) {
    let mut start = 0;
    for (k, len) in twig.lens.iter().map(|&len| usize::from(len)).enumerate() {
        if reached[first + k] {
            let source = x[first + k];
            for (&row, y) in twig.rows[start..start + len]
                .iter()
                .zip(&factor[start + k + 1..])
            {
                axpy(&mut x[row as usize], -y, &source);
                reached[row as usize] = true;
            }
        }
        start += len;
    }
}

#[inline(always)]
fn twig_backward(
    twig: &LeafSubtree,
    first: usize,
    factor: &[f64],
    x: &mut [Row],
    own: impl Fn(f64) -> f64,
) {
    let mut start = twig.rows.len();
    for (k, len) in twig
        .lens
        .iter()
        .map(|&len| usize::from(len))
        .enumerate()
        .rev()
    {
        start -= len;
        let mut sum = [0.0; BLOCK];
        axpy(&mut sum, own(factor[start + k]), &x[first + k]);
        for (&row, y) in twig.rows[start..start + len]
            .iter()
            .zip(&factor[start + k + 1..])
        {
            axpy(&mut sum, -y, &x[row as usize]);
        }
        x[first + k] = sum;
    }
}

fn front_forward(
    front: &Front,
    node: &Node,
    factor: &[f64],
    x: &mut [Row],
    reached: &mut [bool],
    x2: &mut Vec<Row>,
) {
    let (k, u) = (front.pivots, front.boundary);
    if u == 0 || !reached[node.first..][..k].contains(&true) {
        return;
    }
    x2.resize(u, [0.0; BLOCK]);
    let x1 = view(x[node.first..].as_flattened(), BLOCK, k, BLOCK);
    let y = view(&factor[k * k..], u, k, u);
    multiply(
        view_mut(x2.as_flattened_mut(), BLOCK, u, BLOCK),
        Update::Replace,
        1.0,
        x1,
        y.transpose(),
    );
    for (&row, change) in node.boundary.iter().zip(&*x2) {
        axpy(&mut x[row as usize], -1.0, change);
        reached[row as usize] = true;
    }
}

/// `own` takes the place of M.
fn front_backward(
    front: &Front,
    node: &Node,
    own: &[f64],
    factor: &[f64],
    x: &mut [Row],
    gathered: &mut Vec<Row>,
) {
    let (k, u) = (front.pivots, front.boundary);
    gathered.clear();
    gathered.extend_from_slice(&x[node.first..][..k]);
    gathered.extend(node.boundary.iter().map(|&row| x[row as usize]));
    let (x1, x2) = view(gathered.as_flattened(), BLOCK, k + u, BLOCK).split_at_col(k);
    let mut out = view_mut(x[node.first..].as_flattened_mut(), BLOCK, k, BLOCK);
    multiply(out.as_mut(), Update::Replace, 1.0, x1, view(own, k, k, k));
    if u > 0 {
        multiply(out, Update::Add, -1.0, x2, view(&factor[k * k..], u, k, u));
    }
}
