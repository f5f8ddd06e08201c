//! Householder's reduction A = Q T Q' to tridiagonal form.
//!
//! It is most of the work of a large eigenproblem. It is ours and not faer's so that a run can stop
//! between two of its steps.

use super::dense::{Update, multiply, prepare_thread, view, view_mut};
use super::simd::{axpy, dot, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the eigenvectors";
/// Reflections are undone this many at a time, by matrix products. Wider blocks are no faster.
const BLOCK: usize = 64;
/// Partial sums in the pass over a column: two AVX2 registers, as the pass needs the others.
const LANES: usize = 8;
/// A column whose squares below the subdiagonal add up to less than this is taken to have none, lest
/// they underflow. The largest entry of the matrix is 1.
const NEGLIGIBLE: f64 = 1e-200;

pub(super) struct Tridiagonal {
    pub diagonal: Vec<f64>,
    /// The entry below each of those, and 0 for the last.
    pub below: Vec<f64>,
    /// Q is the product of the reflections I - u u', where u is column k from row k + 1 on.
    normals: Vec<f64>,
}

impl Tridiagonal {
    /// Of a symmetric n x n matrix whose largest entry is about 1.
    pub fn of(mut a: Vec<f64>, n: usize, run: Run<'_>) -> Result<Self> {
        let mut diagonal = vec![0.0; n];
        let mut below = vec![0.0; n];
        // A reflection takes v w' + w v' from the matrix. That is put off, so that one pass over the
        // matrix also finds its product with the next normal.
        let mut v = vec![0.0; n];
        let mut w = vec![0.0; n];
        let mut product = vec![0.0; n];
        for k in 0..n {
            run.fail_if_stopped(WHAT)?;
            let (column, later) = a[k * n..].split_at_mut(n);
            axpy(&mut column[k..], -v[k], &w[k..]);
            axpy(&mut column[k..], -w[k], &v[k..]);
            diagonal[k] = column[k];
            column[..=k].fill(0.0);
            below[k] = make_normal(&mut column[k + 1..]);

            let u = &*column;
            product.fill(0.0);
            vectorized!(
                for (j, column) in (k + 1..n).zip(later.chunks_exact_mut(n)) {
                    update_and_multiply(
                        &mut column[j..],
                        &v[j..],
                        &w[j..],
                        &u[j..],
                        &mut product[j..],
                    );
                }
            );
            v.copy_from_slice(u);
            w.copy_from_slice(&product);
            axpy(&mut w, -0.5 * dot(u, &product), u);
        }
        Ok(Self {
            diagonal,
            below,
            normals: a,
        })
    }

    /// Multiplies n vectors by Q, which takes the eigenvectors of T to those of A.
    pub fn turn_back(&self, vectors: &mut [f64], run: Run<'_>) -> Result<()> {
        prepare_thread()?;
        let n = self.diagonal.len();
        let mut overlaps = vec![0.0; BLOCK * BLOCK];
        let mut shares = memory::filled(n * BLOCK, 0.0, WHAT)?;
        for first in (0..n).step_by(BLOCK).rev() {
            run.fail_if_stopped(WHAT)?;
            let rows = n - first;
            let count = BLOCK.min(rows);
            let normals = view(&self.normals[first * n + first..], rows, count, n);
            let gram = view_mut(&mut overlaps, count, count, count);
            multiply(gram, Update::Replace, 1.0, normals.transpose(), normals);
            let before = view(&vectors[first..], rows, n, n).transpose();
            multiply(
                view_mut(&mut shares, n, count, n),
                Update::Replace,
                1.0,
                before,
                normals,
            );

            // The last reflection acts first, and changes what each earlier one sees of the vectors.
            for k in (0..count).rev() {
                let (earlier, own) = shares.split_at_mut(k * n);
                for (j, other) in earlier.chunks_exact_mut(n).enumerate() {
                    vectorized!(axpy(other, -overlaps[k * count + j], &own[..n]));
                }
            }
            let after = view_mut(&mut vectors[first..], rows, n, n);
            let shares = view(&shares, n, count, n).transpose();
            multiply(after, Update::Add, -1.0, normals, shares);
        }
        Ok(())
    }
}

/// Turns x into the u for which I - u u' leaves x one entry, its first, and gives that entry.
fn make_normal(x: &mut [f64]) -> f64 {
    let Some(&first) = x.first() else {
        return 0.0;
    };
    let rest = dot(&x[1..], &x[1..]);
    if rest < NEGLIGIBLE {
        x.fill(0.0);
        return first;
    }
    let length = (first * first + rest).sqrt().copysign(first);
    x[0] += length;
    let scale = 1.0 / (length * x[0]).sqrt();
    for entry in x {
        *entry *= scale;
    }
    -length
}

/// Takes v w' + w v' from one column of the lower triangle, and adds what that column and its mirror
/// image give to the product with u. Every slice starts at the column's diagonal entry.
#[inline(always)]
fn update_and_multiply(column: &mut [f64], v: &[f64], w: &[f64], u: &[f64], product: &mut [f64]) {
    let (own_v, own_w, own_u) = (v[0], w[0], u[0]);
    let step = |entry: &mut f64, product: &mut f64, v: f64, w: f64| {
        *entry -= own_v * w + own_w * v;
        *product += own_u * *entry;
    };
    let whole = column.len() / LANES;
    let mut sums = [0.0; LANES];
    let outputs = column
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(product.as_chunks_mut::<LANES>().0);
    let inputs = v
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(w.as_chunks::<LANES>().0)
        .zip(u.as_chunks::<LANES>().0);
    for ((entries, products), ((&v, &w), &u)) in outputs.zip(inputs) {
        let (mut new_entries, mut new_products) = (*entries, *products);
        for k in 0..LANES {
            step(&mut new_entries[k], &mut new_products[k], v[k], w[k]);
            sums[k] += new_entries[k] * u[k];
        }
        (*entries, *products) = (new_entries, new_products);
    }
    // Without the barrier the compiler narrows the loop above to match this reduction.
    let mut sum: f64 = std::hint::black_box(sums).iter().sum();
    for i in whole * LANES..column.len() {
        step(&mut column[i], &mut product[i], v[i], w[i]);
        sum += column[i] * u[i];
    }
    // The diagonal entry has been counted twice.
    product[0] += sum - column[0] * own_u;
}
