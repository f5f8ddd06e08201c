//! Dense kernels from the system's OpenBLAS, with 32-bit indices.

use cblas_sys::{
    CBLAS_LAYOUT::CblasColMajor, CBLAS_TRANSPOSE, CBLAS_UPLO::CblasLower, cblas_dgemm, cblas_dsyrk,
};
use libc::{c_char, c_int};
use openblas_src as _;

use super::views::{Mat, MatMut, Update};
use crate::linalg::log_sum::LogSum;

pub(crate) const BACKEND: &std::ffi::CStr = c"openblas";

fn int(size: impl TryInto<c_int>) -> c_int {
    size.try_into()
        .ok()
        .expect("the size limits keep dimensions within 32 bits")
}

/// How BLAS must read a view that has unit stride in one direction: the flag and the leading dimension.
fn layout(a: Mat<'_>) -> (CBLAS_TRANSPOSE, c_int) {
    if a.row_stride() == 1 && a.col_stride() >= a.nrows() as isize {
        (CBLAS_TRANSPOSE::CblasNoTrans, int(a.col_stride().max(1)))
    } else {
        assert!(a.col_stride() == 1 && a.row_stride() >= a.ncols() as isize);
        (CBLAS_TRANSPOSE::CblasTrans, int(a.row_stride().max(1)))
    }
}

/// Checks the shapes of C = A B, and gives C's leading dimension and BLAS's beta.
fn destination(c: &MatMut<'_>, update: Update, a: Mat<'_>, b: Mat<'_>) -> (c_int, f64) {
    assert!(c.nrows() == a.nrows() && c.ncols() == b.ncols() && a.ncols() == b.nrows());
    assert!(c.row_stride() == 1 && c.col_stride() >= c.nrows() as isize);
    (
        int(c.col_stride().max(1)),
        if update == Update::Add { 1.0 } else { 0.0 },
    )
}

/// C = alpha A B, or C += alpha A B.
pub(crate) fn multiply(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    let (ldc, beta) = destination(&c, update, a, b);
    let (flag_a, lda) = layout(a);
    let (flag_b, ldb) = layout(b);
    let (m, n, k) = (int(c.nrows()), int(c.ncols()), int(a.ncols()));
    let (a, b, c) = (a.as_ptr(), b.as_ptr(), c.as_ptr_mut());
    // SAFETY: the shapes and strides passed are those of live views, checked above; C is borrowed uniquely.
    unsafe {
        cblas_dgemm(
            CblasColMajor,
            flag_a,
            flag_b,
            m,
            n,
            k,
            alpha,
            a,
            lda,
            b,
            ldb,
            beta,
            c,
            ldc,
        )
    }
}

/// As [`multiply`] for a symmetric product. Only the lower triangle of C is sure to be computed.
pub(crate) fn multiply_lower(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    let gram = a.as_ptr() == b.as_ptr()
        && a.row_stride() == b.col_stride()
        && a.col_stride() == b.row_stride();
    if !gram {
        return multiply(c, update, alpha, a, b);
    }
    assert!(c.nrows() == c.ncols());
    let (ldc, beta) = destination(&c, update, a, b);
    let (flag, lda) = layout(a);
    let (n, k) = (int(c.nrows()), int(a.ncols()));
    // SAFETY: as in `multiply`.
    unsafe {
        cblas_dsyrk(
            CblasColMajor,
            CblasLower,
            flag,
            n,
            k,
            alpha,
            a.as_ptr(),
            lda,
            beta,
            c.as_ptr_mut(),
            ldc,
        )
    }
}

/// The lower triangle of the inverse, by Cholesky. It calls `pause` after the factorisation.
pub(crate) fn invert_lower(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    _scratch: &mut [f64],
    pause: impl Fn(),
) -> Option<f64> {
    let inverse = &mut inverse[..n * n];
    for (j, column) in inverse.chunks_exact_mut(n).enumerate() {
        column[j..].copy_from_slice(&a[j * stride..][j..n]);
    }
    let lower = b'L' as c_char;
    let order = int(n);
    let mut info = 0;
    // SAFETY: `inverse` holds exactly the n x n matrix described, and the other pointers are to locals.
    unsafe { lapack_sys::dpotrf_(&lower, &order, inverse.as_mut_ptr(), &order, &mut info) };
    if info != 0 {
        return None;
    }
    let log_det = 2.0 * LogSum::of((0..n).map(|k| inverse[k * n + k]));
    pause();
    // SAFETY: as for dpotrf.
    unsafe { lapack_sys::dpotri_(&lower, &order, inverse.as_mut_ptr(), &order, &mut info) };
    (info == 0).then_some(log_det)
}
