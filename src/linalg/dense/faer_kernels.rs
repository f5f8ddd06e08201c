//! Dense kernels from faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure as Shape};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Par};

use super::thread_end::on_live_thread;
use super::views::{Mat, MatMut, Update, view, view_mut};
use crate::linalg::log_sum::LogSum;

pub(crate) const BACKEND: &std::ffi::CStr = c"faer";

fn accum(update: Update) -> Accum {
    if update == Update::Add {
        Accum::Add
    } else {
        Accum::Replace
    }
}

/// C = alpha A B, or C += alpha A B.
pub(crate) fn multiply(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    on_live_thread(|| matmul(c, accum(update), a, b, alpha, Par::Seq));
}

/// As [`multiply`] for a symmetric product. Only the lower triangle of C is sure to be computed.
pub(crate) fn multiply_lower(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    let full = Shape::Rectangular;
    on_live_thread(|| {
        triangular::matmul(
            c,
            Shape::TriangularLower,
            accum(update),
            a,
            full,
            b,
            full,
            alpha,
            Par::Seq,
        )
    });
}

/// The lower triangle of the inverse, by A = G G' and inverse(A) = inverse(G)' inverse(G). It calls
/// `pause` between those three stages.
pub(crate) fn invert_lower(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    scratch: &mut [f64],
    pause: impl Fn(),
) -> Option<f64> {
    on_live_thread(|| {
        let mut column = MemBuffer::new(cholesky_in_place_scratch::<f64>(
            n,
            Par::Seq,
            Default::default(),
        ));
        let stack = MemStack::new(&mut column);
        cholesky_in_place(
            view_mut(a, n, n, stride),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .ok()
    })?;
    let log_det = 2.0 * LogSum::of((0..n).map(|k| a[k * stride + k]));
    pause();
    on_live_thread(|| {
        invert_lower_triangular(view_mut(scratch, n, n, n), view(a, n, n, stride), Par::Seq)
    });
    pause();
    let inverse_root = view(scratch, n, n, n);
    on_live_thread(|| {
        triangular::matmul(
            view_mut(inverse, n, n, n),
            Shape::TriangularLower,
            Accum::Replace,
            inverse_root.transpose(),
            Shape::TriangularUpper,
            inverse_root,
            Shape::TriangularLower,
            1.0,
            Par::Seq,
        )
    });
    Some(log_det)
}
