//! Dense matrices in column-major order.

pub(crate) use super::backend::{multiply, multiply_lower};
pub(crate) use super::scratch::prepare_thread;
use super::simd::{dot, vectorized};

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

#[inline]
pub(crate) fn view_mut(values: &mut [f64], rows: usize, cols: usize, stride: usize) -> MatMut<'_> {
    MatMut::from_column_major_slice_with_stride_mut(values, rows, cols, stride)
}

/// Visits the strict lower triangle as `(i, j)`, in tiles, so that the mirror entries stay in cache.
#[inline(always)]
pub(crate) fn for_each_lower(n: usize, mut visit: impl FnMut(usize, usize)) {
    const TILE: usize = 8;
    for first in (0..n).step_by(TILE) {
        for i in first + 1..n {
            for j in first..(first + TILE).min(i) {
                visit(i, j);
            }
        }
    }
}

/// Copies the lower triangle onto the upper.
pub(crate) fn mirror_lower(a: &mut [f64], n: usize, stride: usize) {
    for_each_lower(n, |i, j| a[i * stride + j] = a[j * stride + i]);
}

/// A sum of logarithms, kept as a product so that few logarithms are taken.
#[derive(Clone, Copy)]
pub(crate) struct LogSum {
    sum: f64,
    product: f64,
}

impl LogSum {
    pub const ZERO: Self = Self {
        sum: 0.0,
        product: 1.0,
    };

    #[inline(always)]
    pub fn add_log_of(&mut self, factor: f64) {
        self.product *= factor;
        if !(1e-150..1e150).contains(&self.product) {
            *self = Self {
                sum: self.total(),
                product: 1.0,
            };
        }
    }

    #[inline(always)]
    pub fn total(&self) -> f64 {
        self.sum + self.product.ln()
    }
}

/// Up to this order the back end's set-up costs more than its kernels save.
const SMALL: usize = 16;

/// Doubles of scratch space that [`invert`] needs.
pub(crate) fn inversion_scratch(n: usize) -> usize {
    if n <= SMALL { 0 } else { n * n }
}

/// Writes the inverse of a symmetric matrix to `inverse` (n x n, both triangles) and returns log det A,
/// or `None` unless A is positive definite. Reads and destroys the lower triangle of `a`.
pub(crate) fn invert(
    a: &mut [f64],
    n: usize,
    stride: usize,
    inverse: &mut [f64],
    scratch: &mut [f64],
) -> Option<f64> {
    match n {
        ..=4 => vectorized!(sweep::<4>(a, n, stride, inverse)),
        5..=8 => vectorized!(sweep::<8>(a, n, stride, inverse)),
        9..=SMALL => vectorized!(sweep::<SMALL>(a, n, stride, inverse)),
        _ => {
            let log_det = super::backend::invert_lower(a, n, stride, inverse, scratch)?;
            mirror_lower(inverse, n, n);
            log_det.is_finite().then_some(log_det)
        }
    }
}

/// Writes an upper triangular U with U' U = A, for an A that is positive definite. Where rounding fails a
/// pivot, its row is left at zero.
pub(crate) fn upper_root(a: &[f64], n: usize, root: &mut [f64]) {
    root[..n * n].fill(0.0);
    vectorized!(for j in 0..n {
        let (earlier, column) = root[..(j + 1) * n].split_at_mut(j * n);
        for (i, other) in earlier
            .chunks_exact(n)
            .enumerate()
            .filter(|(i, other)| other[*i] > 0.0)
        {
            column[i] = (a[j * n + i] - dot(&other[..i], column)) / other[i];
        }
        column[j] = (a[j * n + j] - dot(&column[..j], column)).max(0.0).sqrt();
    });
}

/// The symmetric sweep operator, which turns A into -inverse(A) one pivot at a time.
#[inline(always)]
fn sweep<const N: usize>(a: &[f64], n: usize, stride: usize, inverse: &mut [f64]) -> Option<f64> {
    let mut m = [[0.0; N]; N];
    for j in 0..n {
        for i in j..n {
            (m[j][i], m[i][j]) = (a[j * stride + i], a[j * stride + i]);
        }
    }
    let mut log_det = LogSum::ZERO;
    for p in 0..n {
        let column = m[p];
        if !(column[p] > 0.0 && column[p].is_finite()) {
            return None;
        }
        log_det.add_log_of(column[p]);
        let reciprocal = 1.0 / column[p];
        let scaled = column.map(|x| x * reciprocal);
        for j in 0..n {
            m[j] = std::array::from_fn(|i| m[j][i] - column[j] * scaled[i]);
            m[j][p] = scaled[j];
        }
        m[p] = scaled;
        m[p][p] = -reciprocal;
    }
    for (out, column) in inverse.chunks_exact_mut(n).zip(&m[..n]) {
        out.iter_mut().zip(column).for_each(|(out, x)| *out = -x);
    }
    Some(log_det.total())
}
