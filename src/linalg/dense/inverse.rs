//! The inverse and the Cholesky root of a positive definite matrix.

use faer::Par;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};

use super::kernels::invert_lower;
use super::thread_end::on_live_thread;
use super::views::{mirror_lower, view, view_mut};
use crate::linalg::log_sum::LogSum;
use crate::linalg::simd::{dot, vectorized};

/// Up to this order the back end's set-up costs more than its kernels save.
const MAX_SWEPT_ORDER: usize = 16;

/// Doubles of scratch space that [`invert`] needs.
pub(crate) fn inversion_scratch(n: usize) -> usize {
    if n <= MAX_SWEPT_ORDER { 0 } else { n * n }
}

/// Writes the inverse of a symmetric matrix to `inverse` (n x n, both triangles) and returns
/// log det A, or `None` unless A is positive definite. Reads and destroys the lower triangle of `a`.
pub(crate) fn invert(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    scratch: &mut [f64],
) -> Option<f64> {
    invert_with_pauses(a, n, stride, inverse, scratch, || ())
}

/// The same, with a call of `pause` between the stages of a large one.
pub(crate) fn invert_with_pauses(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    scratch: &mut [f64],
    pause: impl Fn(),
) -> Option<f64> {
    match n {
        ..=4 => vectorized!(sweep::<4>(a, n, stride, inverse)),
        5..=8 => vectorized!(sweep::<8>(a, n, stride, inverse)),
        9..=MAX_SWEPT_ORDER => vectorized!(sweep::<MAX_SWEPT_ORDER>(a, n, stride, inverse)),
        _ => {
            let log_det = invert_lower(a, n, stride, inverse, scratch, pause)?;
            mirror_lower(inverse, n, n);
            log_det.is_finite().then_some(log_det)
        }
    }
}

/// The symmetric sweep operator, which turns A into -inverse(A) one pivot at a time. Columns are
/// padded to `N` entries, so that each update is a few whole vector instructions.
#[inline(always)]
fn sweep<const N: usize>(a: &[f64], n: usize, stride: usize, inverse: &mut [f64]) -> Option<f64> {
    let mut swept = [[0.0; N]; N];
    for j in 0..n {
        for i in j..n {
            swept[j][i] = a[j * stride + i];
            swept[i][j] = a[j * stride + i];
        }
    }
    let mut log_det = LogSum::ZERO;
    for p in 0..n {
        let column = swept[p];
        let pivot = column[p];
        if !(pivot > 0.0 && pivot.is_finite()) {
            return None;
        }
        log_det.add_log_of(pivot);
        let reciprocal = 1.0 / pivot;
        let scaled = column.map(|x| x * reciprocal);
        for j in 0..n {
            swept[j] = std::array::from_fn(|i| swept[j][i] - column[j] * scaled[i]);
            swept[j][p] = scaled[j];
        }
        swept[p] = scaled;
        swept[p][p] = -reciprocal;
    }
    for (out, column) in inverse.chunks_exact_mut(n).zip(&swept[..n]) {
        for (out, x) in out.iter_mut().zip(column) {
            *out = -x;
        }
    }
    Some(log_det.total())
}

/// Writes an upper triangular U with U' U = A, for an A that is positive definite. Where rounding
/// fails a pivot, its row is left at zero.
pub(crate) fn upper_root(a: &[f64], n: usize, root: &mut [f64]) {
    root[..n * n].fill(0.0);
    vectorized!(for j in 0..n {
        let (earlier_columns, column) = root[..(j + 1) * n].split_at_mut(j * n);
        for (i, earlier) in earlier_columns.chunks_exact(n).enumerate() {
            if earlier[i] > 0.0 {
                column[i] = (a[j * n + i] - dot(&earlier[..i], column)) / earlier[i];
            }
        }
        column[j] = (a[j * n + j] - dot(&column[..j], column)).max(0.0).sqrt();
    });
}

/// Solves X U' U = `columns` in place, for an n x n root from [`upper_root`], which it spoils. A column whose
/// pivot failed gets zeros.
pub(crate) fn divide_by_square(columns: &mut [f64], root: &mut [f64], n: usize) {
    for pivot in root[..n * n]
        .iter_mut()
        .step_by(n + 1)
        .filter(|pivot| **pivot == 0.0)
    {
        *pivot = f64::INFINITY;
    }
    let rows = columns.len() / n;
    let upper = view(root, n, n, n);
    let mut transposed = view_mut(columns, rows, n, rows).transpose_mut();
    on_live_thread(|| {
        solve_lower_triangular_in_place(upper.transpose(), transposed.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(upper, transposed, Par::Seq);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_pivot_leaves_its_column_out_of_a_regression() {
        // The second variable is a copy of the first.
        let (block, mut root) = ([4.0, 4.0, 0.0, 4.0, 4.0, 0.0, 0.0, 0.0, 1.0], [0.0; 9]);
        let mut columns = [8.0, 4.0, 8.0, 4.0, 3.0, 5.0];
        upper_root(&block, 3, &mut root);
        divide_by_square(&mut columns, &mut root, 3);
        assert_eq!(columns, [2.0, 1.0, 0.0, 0.0, 3.0, 5.0]);
    }

    /// That of a Markov chain is tridiagonal.
    #[test]
    fn a_large_inverse_is_right_and_pauses() {
        let (n, r) = (2100usize, 0.9f64);
        let mut a: Vec<f64> = (0..n * n)
            .map(|at| r.powi((at / n).abs_diff(at % n) as i32))
            .collect();
        let (mut inverse, mut scratch) = (vec![f64::NAN; n * n], vec![f64::NAN; n * n]);
        let pauses = std::cell::Cell::new(0);
        let log_det = invert_with_pauses(&mut a, n, n, &mut inverse, &mut scratch, || {
            pauses.set(pauses.get() + 1)
        });
        assert!((log_det.unwrap() - (n - 1) as f64 * (1.0 - r * r).ln()).abs() < 1e-9);
        for (at, entry) in inverse.iter().enumerate() {
            let expected = match (at / n).abs_diff(at % n) {
                0 if at == 0 || at == n * n - 1 => 1.0,
                0 => 1.0 + r * r,
                1 => -r,
                _ => 0.0,
            };
            assert!((entry * (1.0 - r * r) - expected).abs() < 1e-11);
        }
        assert!(pauses.get() >= if cfg!(feature = "openblas") { 1 } else { 20 });
    }
}
