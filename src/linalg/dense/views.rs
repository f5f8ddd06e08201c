//! Slices seen as matrices.

pub(crate) type Mat<'a> = faer::MatRef<'a, f64>;
pub(crate) type MatMut<'a> = faer::MatMut<'a, f64>;

/// What a product does with its destination.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Update {
    Replace,
    Add,
}

/// The `rows` x `cols` matrix whose columns start `stride` apart.
#[inline]
pub(crate) fn view(values: &[f64], rows: usize, cols: usize, stride: usize) -> Mat<'_> {
    Mat::from_column_major_slice_with_stride(values, rows, cols, stride)
}

/// As [`view`], to write to.
#[inline]
pub(crate) fn view_mut(values: &mut [f64], rows: usize, cols: usize, stride: usize) -> MatMut<'_> {
    MatMut::from_column_major_slice_with_stride_mut(values, rows, cols, stride)
}

/// Visits the strict lower triangle as `(i, j)`, in strips, so that the mirror entries stay in
/// cache.
#[inline(always)]
pub(crate) fn for_each_lower(n: usize, mut visit: impl FnMut(usize, usize)) {
    /// The doubles in a cache line.
    const STRIP: usize = 8;
    for first in (0..n).step_by(STRIP) {
        for i in first + 1..n {
            for j in first..(first + STRIP).min(i) {
                visit(i, j);
            }
        }
    }
}

/// Copies the lower triangle onto the upper.
pub(crate) fn mirror_lower(a: &mut [f64], n: usize, stride: usize) {
    for_each_lower(n, |i, j| a[i * stride + j] = a[j * stride + i]);
}
