//! Dense kernels from faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure as Shape};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Par};

use super::dense::{LogSum, Mat, MatMut, Update, view, view_mut};

pub(super) const NAME: &std::ffi::CStr = c"faer";

fn accum(update: Update) -> Accum {
    if update == Update::Add {
        Accum::Add
    } else {
        Accum::Replace
    }
}

/// C = alpha A B, or C += alpha A B.
pub(crate) fn multiply(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    matmul(c, accum(update), a, b, alpha, Par::Seq);
}

/// As [`multiply`] for a symmetric product. Only the lower triangle of C is sure to be computed.
pub(crate) fn multiply_lower(c: MatMut<'_>, update: Update, alpha: f64, a: Mat<'_>, b: Mat<'_>) {
    let full = Shape::Rectangular;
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
    );
}

/// The lower triangle of the inverse, by A = G G' and inverse(A) = inverse(G)' inverse(G).
pub(super) fn invert_lower(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    scratch: &mut [f64],
) -> Option<f64> {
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
    .ok()?;
    let mut log_det = LogSum::ZERO;
    (0..n).for_each(|k| log_det.add_log_of(a[k * stride + k]));
    invert_lower_triangular(view_mut(scratch, n, n, n), view(a, n, n, stride), Par::Seq);
    let (g, lower, upper) = (
        view(scratch, n, n, n),
        Shape::TriangularLower,
        Shape::TriangularUpper,
    );
    triangular::matmul(
        view_mut(inverse, n, n, n),
        lower,
        Accum::Replace,
        g.transpose(),
        upper,
        g,
        lower,
        1.0,
        Par::Seq,
    );
    Some(2.0 * log_det.total())
}
