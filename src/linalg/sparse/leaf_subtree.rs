//! A subtree of short columns at the bottom of the elimination tree, as one node.
//!
//! Dense kernels would spend their time on calls here, so the columns are eliminated one at a time
//! from precomputed index lists.

use super::front::packed_len;
use crate::linalg::log_sum::LogSum;

/// The most entries below the diagonal in a column. The index lists grow as its square, and near
/// this length the cost models of a column and of a front meet.
pub(super) const MAX_COLUMN_LEN: usize = 20;

// A rough model of a column's time, in the units of `Front::cost`.
const NANOSECONDS_PER_COLUMN: f64 = 8.0;
const NANOSECONDS_PER_PRODUCT: f64 = 0.6;

/// Its working array holds each column (the diagonal, then the entries below), then the packed
/// update matrix. Its factor has the same columns: 1 / pivot, then the entries over the pivot.
pub(super) struct LeafSubtree {
    /// The number of entries below the diagonal in each column.
    pub column_lens: Vec<u8>,
    /// Their rows, column after column.
    pub rows: Vec<u32>,
    /// For each column and each two of its rows b <= a, the place of entry (a, b) in the working
    /// array.
    pub targets: Vec<u32>,
}

/// Calls `$kernel::<LEN>` with the length as a constant when it is small, so that its loops unroll.
macro_rules! with_constant_len {
    ($len:expr, $kernel:ident $arguments:tt) => {
        with_constant_len!($len, $kernel $arguments, 1 2 3 4 5 6 7 8)
    };
    ($len:expr, $kernel:ident $arguments:tt, $($known:literal)*) => {
        match $len {
            $($known => $kernel::<$known> $arguments,)*
            _ => $kernel::<0> $arguments,
        }
    };
}

impl LeafSubtree {
    /// Estimated nanoseconds to eliminate and invert a column of this length.
    pub fn column_cost(len: usize) -> f64 {
        NANOSECONDS_PER_COLUMN + NANOSECONDS_PER_PRODUCT * (len * (len + 3)) as f64
    }

    pub fn factor_len(&self) -> usize {
        self.column_lens.len() + self.rows.len()
    }

    /// The number of entries below the diagonal in each column.
    #[inline(always)]
    pub fn lens(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.column_lens.iter().map(|&len| usize::from(len))
    }

    /// Writes the factor, and says whether every pivot was positive.
    pub fn eliminate(&self, work: &mut [f64], factor: &mut [f64], log_det: &mut LogSum) -> bool {
        let mut start = 0;
        let mut targets = &self.targets[..];
        for len in self.lens() {
            let pivot = work[start];
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            log_det.add_log_of(pivot);
            let column = &mut factor[start..=start + len];
            with_constant_len!(len, eliminate_column(work, start, column, targets));
            start += len + 1;
            targets = &targets[packed_len(len)..];
        }
        true
    }

    /// Fills the columns of the working array with the inverse, given its boundary block there.
    pub fn invert(&self, work: &mut [f64], factor: &[f64]) {
        let mut start = factor.len();
        let mut first_target = self.targets.len();
        for len in self.lens().rev() {
            start -= len + 1;
            first_target -= packed_len(len);
            let column = &factor[start..=start + len];
            let targets = &self.targets[first_target..];
            with_constant_len!(len, invert_column(work, start, column, targets));
        }
    }
}

/// With a the column below its pivot: y = a / pivot, and the later columns lose y a'.
/// `LEN` is the column's length, or 0 if only `column` knows it.
#[inline(always)]
fn eliminate_column<const LEN: usize>(
    work: &mut [f64],
    start: usize,
    column: &mut [f64],
    targets: &[u32],
) {
    let len = if LEN > 0 { LEN } else { column.len() - 1 };
    let mut targets = &targets[..packed_len(len)];
    let reciprocal = 1.0 / work[start];
    column[0] = reciprocal;
    let y = &mut column[1..=len];
    for (y, a) in y.iter_mut().zip(&work[start + 1..][..len]) {
        *y = a * reciprocal;
    }
    for b in 0..len {
        let a_b = work[start + 1 + b];
        for (y, &target) in y[b..].iter().zip(&targets[..len - b]) {
            work[target as usize] -= y * a_b;
        }
        targets = &targets[len - b..];
    }
}

/// Takahashi's recurrence for one column: below the diagonal -C22 y, and on it 1 / pivot + y' C22 y.
/// `LEN` is as in [`eliminate_column`].
#[inline(always)]
fn invert_column<const LEN: usize>(
    work: &mut [f64],
    start: usize,
    column: &[f64],
    targets: &[u32],
) {
    let len = if LEN > 0 { LEN } else { column.len() - 1 };
    let mut targets = &targets[..packed_len(len)];
    let y = &column[1..=len];
    // C22 y, so far. Only the lower triangle of C22 is stored, so each entry serves two rows.
    let mut product = [0.0; MAX_COLUMN_LEN];
    let product = &mut product[..len];
    let mut diagonal = column[0];
    for b in 0..len {
        let mut product_b = product[b] + work[targets[0] as usize] * y[b];
        let later_rows = product[b + 1..].iter_mut().zip(&y[b + 1..]);
        for ((product_a, y_a), &target) in later_rows.zip(&targets[1..len - b]) {
            let c_ab = work[target as usize];
            *product_a += c_ab * y[b];
            product_b += c_ab * y_a;
        }
        targets = &targets[len - b..];
        work[start + 1 + b] = -product_b;
        diagonal += y[b] * product_b;
    }
    work[start] = diagonal;
}
