//! A subtree of short columns, eliminated one column at a time from index lists.

use crate::linalg::dense::LogSum;

/// The most entries below the diagonal in a twig's column.
pub(super) const MAX_LEN: usize = 20;

/// Its working array holds each column (the diagonal, then the entries below), then the packed boundary
/// matrix. Its factor has the same columns: 1 / pivot, then the entries divided by the pivot.
#[derive(Default)]
pub(super) struct LeafSubtree {
    /// The number of entries below the diagonal in each column.
    pub lens: Vec<u8>,
    /// Their rows, column after column.
    pub rows: Vec<u32>,
    /// For each column and each two of its rows b <= a, the place of entry (a, b) in the working array.
    pub targets: Vec<u32>,
}

/// Calls `$kernel::<LEN>` with the length as a constant when it is small, so that its loops unroll.
macro_rules! by_len {
    ($len:expr, $kernel:ident $arguments:tt) => {
        by_len!($len, $kernel $arguments, 1 2 3 4 5 6 7 8)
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
        8.0 + 0.6 * (len * (len + 3)) as f64
    }

    /// Whether every pivot was positive.
    pub fn eliminate(&self, work: &mut [f64], factor: &mut [f64], log_det: &mut LogSum) -> bool {
        let (mut start, mut targets) = (0, &self.targets[..]);
        for len in self.lens.iter().map(|&len| usize::from(len)) {
            let pivot = work[start];
            if !(pivot > 0.0 && pivot.is_finite()) {
                return false;
            }
            log_det.add_log_of(pivot);
            by_len!(
                len,
                eliminate_column(work, start, &mut factor[start..=start + len], targets)
            );
            start += len + 1;
            targets = &targets[super::packed_len(len)..];
        }
        true
    }

    /// Fills the columns of the working array with the inverse, given its boundary matrix there.
    pub fn invert(&self, work: &mut [f64], factor: &[f64]) {
        let (mut start, mut first_target) = (factor.len(), self.targets.len());
        for len in self.lens.iter().rev().map(|&len| usize::from(len)) {
            start -= len + 1;
            first_target -= super::packed_len(len);
            by_len!(
                len,
                invert_column(
                    work,
                    start,
                    &factor[start..=start + len],
                    &self.targets[first_target..]
                )
            );
        }
    }
}

/// `LEN` is the column's length, or 0 if only `column` knows it.
#[inline(always)]
fn eliminate_column<const LEN: usize>(
    work: &mut [f64],
    start: usize,
    column: &mut [f64],
    targets: &[u32],
) {
    let len = if LEN > 0 { LEN } else { column.len() - 1 };
    let mut targets = &targets[..super::packed_len(len)];
    let reciprocal = 1.0 / work[start];
    column[0] = reciprocal;
    let y = &mut column[1..=len];
    y.iter_mut()
        .zip(&work[start + 1..][..len])
        .for_each(|(y, a)| *y = a * reciprocal);
    for b in 0..len {
        let entry = work[start + 1 + b];
        y[b..]
            .iter()
            .zip(&targets[..len - b])
            .for_each(|(y, &target)| work[target as usize] -= y * entry);
        targets = &targets[len - b..];
    }
}

#[inline(always)]
fn invert_column<const LEN: usize>(
    work: &mut [f64],
    start: usize,
    column: &[f64],
    targets: &[u32],
) {
    let len = if LEN > 0 { LEN } else { column.len() - 1 };
    let mut targets = &targets[..super::packed_len(len)];
    let y = &column[1..=len];
    let mut product = [0.0; MAX_LEN];
    let product = &mut product[..len];
    let mut diagonal = column[0];
    for b in 0..len {
        let mut sum = product[b] + work[targets[0] as usize] * y[b];
        for ((out, y_a), &target) in product[b + 1..]
            .iter_mut()
            .zip(&y[b + 1..])
            .zip(&targets[1..len - b])
        {
            let c = work[target as usize];
            *out += c * y[b];
            sum += c * y_a;
        }
        targets = &targets[len - b..];
        work[start + 1 + b] = -sum;
        diagonal += y[b] * sum;
    }
    work[start] = diagonal;
}
