//! Two ways to write the change of the whole inverse C when L changes by D on a few vertices A.
//!
//! Each takes the changed `block` C_AA, and leaves a matrix M in its place.

use crate::linalg::dense::{Update, divide_by_square, multiply, upper_root, view, view_mut};

/// C -= C[:, A] M C[A, :], where M = D - D C_AA D.
pub(super) fn as_woodbury(
    block: &mut [f64],
    delta: &[f64],
    size: usize,
    stride: usize,
    scratch: &mut [f64],
) {
    let d = view(delta, size, size, stride);
    multiply(
        view_mut(scratch, size, size, size),
        Update::Replace,
        1.0,
        view(block, size, size, stride),
        d,
    );
    block.copy_from_slice(delta);
    multiply(
        view_mut(block, size, size, stride),
        Update::Add,
        -1.0,
        d,
        view(scratch, size, size, size),
    );
}

/// C += X M X', where M is the change of C_AA, and X regresses every vertex on A. X replaces the
/// `columns` C[:, A].
///
/// A nearly singular L has huge entries in C. The error of this form grows as they do, and that of
/// Woodbury's as their cube.
pub(super) fn as_regression(
    columns: &mut [f64],
    vertices: &[usize],
    block: &mut [f64],
    stride: usize,
    root: &mut [f64],
    old_block: &mut [f64],
) {
    let size = vertices.len();
    let n = columns.len() / size;
    for (b, column) in columns.chunks_exact(n).enumerate() {
        for (a, &v) in vertices.iter().enumerate() {
            old_block[b * size + a] = column[v];
            block[b * stride + a] -= column[v];
        }
    }

    upper_root(old_block, size, root);
    divide_by_square(columns, root, size);
}
