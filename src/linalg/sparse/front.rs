//! A dense node of the assembly tree: a frontal matrix.

use crate::linalg::cost;
use crate::linalg::dense::{
    Update, inversion_scratch, invert_with_pauses, mirror_lower, multiply, multiply_lower, view,
    view_mut,
};
use crate::support::run::Run;

/// The entries in the lower triangle of a matrix, which is how update matrices are packed.
pub(super) fn packed_len(order: usize) -> usize {
    order * (order + 1) / 2
}

/// Its working array starts with a square matrix on the pivots, then the boundary, of which the
/// lower triangle counts. Its factor is M (pivots x pivots), then Y (boundary x pivots).
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// The columns that it eliminates.
    pub pivots: usize,
    /// The later columns that they touch.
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

    /// Estimated nanoseconds to eliminate and invert.
    pub fn cost(&self) -> f64 {
        let pivots = self.pivots as f64;
        let boundary = self.boundary as f64;
        let order = pivots + boundary;
        let multiplications = pivots * (0.75 * pivots * pivots + 1.5 * boundary * order);
        cost::front(order * order, multiplications)
    }

    pub fn clear(&self, work: &mut [f64]) {
        work[..self.order() * self.order()].fill(0.0);
    }

    /// The extend-add: adds a child's packed update matrix at the rows and columns `places`.
    pub fn add_child(&self, work: &mut [f64], places: &[u32], mut packed: &[f64]) {
        for (k, &j) in places.iter().enumerate() {
            let column = &mut work[j as usize * self.order()..][..self.order()];
            for (&i, x) in places[k..].iter().zip(packed) {
                column[i as usize] += x;
            }
            packed = &packed[places.len() - k..];
        }
    }

    /// Packs the rows and columns `places` of the inverse for a child.
    pub fn read_child(&self, work: &[f64], places: &[u32], mut packed: &mut [f64]) {
        for (k, &j) in places.iter().enumerate() {
            let column = &work[j as usize * self.order()..][..self.order()];
            for (&i, x) in places[k..].iter().zip(&mut *packed) {
                *x = column[i as usize];
            }
            packed = &mut packed[places.len() - k..];
        }
    }

    /// Writes the factor and the packed update matrix. Gives log det A11, or `None` unless A11 is
    /// positive definite.
    pub fn eliminate(
        &self,
        work: &mut [f64],
        factor: &mut [f64],
        mut update: &mut [f64],
        run: Run<'_>,
    ) -> Option<f64> {
        let Self { pivots, boundary } = *self;
        let order = self.order();
        let (matrix, scratch) = work.split_at_mut(order * order);
        let (m, y) = factor.split_at_mut(pivots * pivots);

        // M = inverse(A11).
        let log_det = invert_with_pauses(matrix, pivots, order, m, scratch, || run.heartbeat())?;
        if boundary == 0 {
            return Some(log_det);
        }

        // Y = A21 M.
        run.heartbeat();
        let (pivot_columns, boundary_columns) = matrix.split_at_mut(pivots * order);
        let a21 = view(&pivot_columns[pivots..], boundary, pivots, order);
        let m = view(m, pivots, pivots, pivots);
        multiply(
            view_mut(y, boundary, pivots, boundary),
            Update::Replace,
            1.0,
            a21,
            m,
        );

        // A22 -= Y A12.
        let a22 = view_mut(&mut boundary_columns[pivots..], boundary, boundary, order);
        let y = view(y, boundary, pivots, boundary);
        multiply_lower(a22, Update::Add, -1.0, y, a21.transpose());
        for (k, column) in boundary_columns.chunks_exact(order).enumerate() {
            update[..boundary - k].copy_from_slice(&column[pivots + k..]);
            update = &mut update[boundary - k..];
        }
        Some(log_det)
    }

    /// Fills the working array with the inverse, given its packed block C22 on the boundary.
    pub fn invert(&self, work: &mut [f64], factor: &[f64], mut packed_c22: &[f64]) {
        let Self { pivots, boundary } = *self;
        let order = self.order();
        let (m, y) = factor.split_at(pivots * pivots);
        let (pivot_columns, boundary_columns) = work[..order * order].split_at_mut(pivots * order);

        // C11 starts as M.
        for (column, m) in pivot_columns
            .chunks_exact_mut(order)
            .zip(m.chunks_exact(pivots))
        {
            column[..pivots].copy_from_slice(m);
        }
        if boundary == 0 {
            return;
        }

        for (k, column) in boundary_columns.chunks_exact_mut(order).enumerate() {
            column[pivots + k..].copy_from_slice(&packed_c22[..boundary - k]);
            packed_c22 = &packed_c22[boundary - k..];
        }
        mirror_lower(&mut boundary_columns[pivots..], boundary, order);

        // C21 = -C22 Y, then C11 -= Y' C21.
        let c22 = view(&boundary_columns[pivots..], boundary, boundary, order);
        let y = view(y, boundary, pivots, boundary);
        let (c11, mut c21) = view_mut(pivot_columns, order, pivots, order).split_at_row_mut(pivots);
        multiply(c21.as_mut(), Update::Replace, -1.0, c22, y);
        multiply_lower(c11, Update::Add, -1.0, y.transpose(), c21.as_ref());
    }
}
