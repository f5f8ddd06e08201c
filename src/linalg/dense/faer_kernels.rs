//! Dense kernels from faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure as Shape};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Par};

use super::thread_end::on_live_thread;
use super::views::{Mat, MatMut, Update, view, view_mut};
use crate::linalg::log_sum::LogSum;

pub(crate) const BACKEND: &std::ffi::CStr = c"faer";

/// Up to this order a whole stage of an inverse takes under a tenth of a second.
const MAX_UNBROKEN_ORDER: usize = 2048;
/// Wide enough for products at full speed. At 5,000 rows one takes about that tenth.
const STRIP: usize = 192;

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
    if n > MAX_UNBROKEN_ORDER {
        return invert_in_strips(
            view_mut(a, n, n, stride),
            view_mut(inverse, n, n, n),
            view_mut(scratch, n, n, n),
            pause,
        );
    }
    factor_in_place(view_mut(a, n, n, stride))?;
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

/// Replaces the lower triangle by its Cholesky factor, if it has one.
fn factor_in_place(a: MatMut<'_>) -> Option<()> {
    on_live_thread(|| {
        let mut column = MemBuffer::new(cholesky_in_place_scratch::<f64>(
            a.nrows(),
            Par::Seq,
            Default::default(),
        ));
        let stack = MemStack::new(&mut column);
        cholesky_in_place(a, Default::default(), Par::Seq, stack, Default::default())
            .ok()
            .map(drop)
    })
}

/// The three stages of [`invert_lower`], each for a strip of columns at a time, with a pause after every strip.
fn invert_in_strips(
    mut a: MatMut<'_>,
    mut inverse: MatMut<'_>,
    mut inverse_root: MatMut<'_>,
    pause: impl Fn(),
) -> Option<f64> {
    let n = a.nrows();
    let strips = || {
        (0..n)
            .step_by(STRIP)
            .map(|first| (first, STRIP.min(n - first)))
    };
    for (first, width) in strips() {
        let (mut pivots, _, mut below, rest) = a
            .as_mut()
            .get_mut(first.., first..)
            .split_at_mut(width, width);
        factor_in_place(pivots.as_mut())?;
        on_live_thread(|| {
            solve_lower_triangular_in_place(
                pivots.as_ref(),
                below.as_mut().transpose_mut(),
                Par::Seq,
            )
        });
        multiply_lower(
            rest,
            Update::Add,
            -1.0,
            below.as_ref(),
            below.as_ref().transpose(),
        );
        pause();
    }
    for (first, width) in strips() {
        let mut columns = inverse_root.as_mut().get_mut(first.., first..first + width);
        columns.fill(0.0);
        columns.as_mut().diagonal_mut().fill(1.0);
        on_live_thread(|| {
            solve_lower_triangular_in_place(a.as_ref().get(first.., first..), columns, Par::Seq)
        });
        pause();
    }
    for (first, width) in strips() {
        let rest = inverse_root.as_ref().get(first.., first..);
        let columns = inverse.as_mut().get_mut(first.., first..first + width);
        let full = Shape::Rectangular;
        on_live_thread(|| {
            triangular::matmul(
                columns,
                full,
                Accum::Replace,
                rest.transpose(),
                Shape::TriangularUpper,
                rest.get(.., ..width),
                full,
                1.0,
                Par::Seq,
            )
        });
        pause();
    }
    Some(2.0 * LogSum::of((0..n).map(|k| a[(k, k)])))
}
