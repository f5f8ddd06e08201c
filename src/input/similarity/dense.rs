//! Reading a caller's dense symmetric matrix.

use super::{extent, reconcile};
use crate::linalg::dense::for_each_lower;
use crate::support::error::{At, Result, ensure, error};
use crate::support::limits;
use crate::support::memory;

/// Finite and exactly symmetric, with both triangles stored.
#[derive(Clone, Debug)]
pub(crate) struct SymmetricMatrix {
    pub n: usize,
    pub values: Vec<f64>,
}

impl SymmetricMatrix {
    /// The number of elements that a caller's n x n matrix spans.
    pub fn span(n: usize, stride: usize) -> Result<usize> {
        ensure!(
            stride >= n,
            Argument,
            "the stride is {stride}, less than n = {n}; pass n for a contiguous matrix"
        );
        limits::check_dense(n)?;
        extent::<f64>(&[(n, stride), (n, 1)])
    }

    pub fn read(n: usize, source: &[f64], stride: usize, what: &str) -> Result<Self> {
        super::samples::check_len(source.len(), Self::span(n, stride)?)?;
        let mut values = memory::with_capacity(n * n, "a dense matrix")?;
        let (mut has_lower, mut has_upper) = (false, false);
        for i in 0..n {
            let row = &source[i * stride..][..n];
            if let Some(j) = row.iter().position(|x| !x.is_finite()) {
                let (value, i, j) = (row[j], At(i), At(j));
                return Err(error!(
                    Data,
                    "{what} entry ({i}, {j}) is {value}; every entry must be finite"
                ));
            }
            has_lower = has_lower || row[..i].iter().any(|&x| x != 0.0);
            has_upper = has_upper || row[i + 1..].iter().any(|&x| x != 0.0);
            values.extend_from_slice(row);
        }
        let deviation: Vec<f64> = (0..n).map(|v| values[v * n + v].abs().sqrt()).collect();
        let mut conflict: Option<(usize, usize)> = None;
        for_each_lower(n, |i, j| {
            let (lower, upper) = (values[i * n + j], values[j * n + i]);
            if lower != upper {
                let both = has_lower && has_upper;
                match if both {
                    reconcile(lower, upper, deviation[i] * deviation[j])
                } else {
                    Some(lower + upper)
                } {
                    Some(value) => (values[i * n + j], values[j * n + i]) = (value, value),
                    None => conflict = Some(conflict.map_or((j, i), |first| first.min((j, i)))),
                }
            }
        });
        if let Some((i, j)) = conflict {
            let (upper, lower, i, j) = (values[i * n + j], values[j * n + i], At(i), At(j));
            return Err(error!(
                Data,
                "the {what} is not symmetric: entry ({i}, {j}) is {upper:?} but entry ({j}, {i}) is {lower:?}; \
                 average it with its transpose, or pass one triangle"
            ));
        }
        Ok(Self { n, values })
    }

    #[inline]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        self.values[i * self.n + j]
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.values[i * self.n..][..self.n]
    }
}
