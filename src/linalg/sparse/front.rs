//! A dense node of the assembly tree.

use crate::linalg::dense::{
    Update, inversion_scratch, invert, mirror_lower, multiply, multiply_lower, view, view_mut,
};

/// Its working array starts with a square matrix on the pivots, then the boundary, of which the lower
/// triangle counts. Its factor is M (pivots x pivots), then Y (boundary x pivots).
#[derive(Clone, Copy)]
pub(super) struct Front {
    pub pivots: usize,
    pub boundary: usize,
}

impl Front {
    pub fn order(&self) -> usize {
        self.pivots + self.boundary
    }

    pub fn factor_len(&self) -> usize {
        self.order() * self.pivots
    }

    pub fn work_len(&self) -> usize {
        self.order() * self.order() + inversion_scratch(self.pivots)
    }

    /// Estimated nanoseconds to eliminate and invert: calls, moving the matrix, and arithmetic.
    pub fn cost(&self) -> f64 {
        let (k, u) = (self.pivots as f64, self.boundary as f64);
        600.0 + 1.5 * (k + u) * (k + u) + k * (1.5 * k * k + 3.0 * u * (k + u)) / 60.0
    }

    pub fn clear(&self, work: &mut [f64]) {
        work[..self.order() * self.order()].fill(0.0);
    }

    /// Adds a child's packed boundary matrix at the rows and columns `places`.
    pub fn add_child(&self, work: &mut [f64], places: &[u32], mut packed: &[f64]) {
        for (b, &j) in places.iter().enumerate() {
            let column = &mut work[j as usize * self.order()..][..self.order()];
            places[b..]
                .iter()
                .zip(packed)
                .for_each(|(&i, x)| column[i as usize] += x);
            packed = &packed[places.len() - b..];
        }
    }

    /// Packs the rows and columns `places` for a child.
    pub fn read_child(&self, work: &[f64], places: &[u32], mut packed: &mut [f64]) {
        for (b, &j) in places.iter().enumerate() {
            let column = &work[j as usize * self.order()..][..self.order()];
            places[b..]
                .iter()
                .zip(&mut *packed)
                .for_each(|(&i, x)| *x = column[i as usize]);
            packed = &mut packed[places.len() - b..];
        }
    }

    /// Gives log det A11, or `None` unless A11 is positive definite.
    pub fn eliminate(
        &self,
        work: &mut [f64],
        factor: &mut [f64],
        mut packed: &mut [f64],
    ) -> Option<f64> {
        let (k, u, f) = (self.pivots, self.boundary, self.order());
        let (a, scratch) = work.split_at_mut(f * f);
        let (m, y) = factor.split_at_mut(k * k);
        let log_det = invert(a, k, f, m, scratch)?;
        if u > 0 {
            let (left, right) = a.split_at_mut(k * f);
            let a21 = view(&left[k..], u, k, f);
            multiply(
                view_mut(y, u, k, u),
                Update::Replace,
                1.0,
                a21,
                view(m, k, k, k),
            );
            multiply_lower(
                view_mut(&mut right[k..], u, u, f),
                Update::Add,
                -1.0,
                view(y, u, k, u),
                a21.transpose(),
            );
            for (b, column) in right.chunks_exact(f).enumerate() {
                packed[..u - b].copy_from_slice(&column[k + b..]);
                packed = &mut packed[u - b..];
            }
        }
        Some(log_det)
    }

    /// Fills the working array with the inverse, given its packed boundary block.
    pub fn invert(&self, work: &mut [f64], factor: &[f64], mut packed: &[f64]) {
        let (k, u, f) = (self.pivots, self.boundary, self.order());
        let (m, y) = factor.split_at(k * k);
        let (left, right) = work[..f * f].split_at_mut(k * f);
        left.chunks_exact_mut(f)
            .zip(m.chunks_exact(k))
            .for_each(|(c, m)| c[..k].copy_from_slice(m));
        if u > 0 {
            for (b, column) in right.chunks_exact_mut(f).enumerate() {
                column[k + b..].copy_from_slice(&packed[..u - b]);
                packed = &packed[u - b..];
            }
            mirror_lower(&mut right[k..], u, f);
            let y = view(y, u, k, u);
            let (c11, mut c21) = view_mut(left, f, k, f).split_at_row_mut(k);
            multiply(
                c21.as_mut(),
                Update::Replace,
                -1.0,
                view(&right[k..], u, u, f),
                y,
            );
            multiply_lower(c11, Update::Add, -1.0, y.transpose(), c21.as_ref());
        }
    }
}
