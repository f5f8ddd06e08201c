//! Reading a caller's dense symmetric matrix.

use super::strides::{check_len, extent};
use crate::linalg::dense::for_each_lower;
use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

/// Asymmetry up to this, on the correlation scale, is rounding and is averaged away. The last
/// factor keeps the documented limit itself inside.
const MAX_ASYMMETRY: f64 = 1e-6 * (1.0 + 1e-9);
pub(super) const WHAT: &str = "a dense matrix";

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

    /// Copies the matrix whose entry (i, j) is `source[i * stride + j]`. Messages call it `name`.
    pub fn read(n: usize, source: &[f64], stride: usize, name: &str) -> Result<Self> {
        check_len(source.len(), Self::span(n, stride)?)?;
        let mut values = memory::with_capacity(n * n, WHAT)?;
        let mut has_lower = false;
        let mut has_upper = false;
        for i in 0..n {
            let row = &source[i * stride..][..n];
            if let Some(j) = row.iter().position(|x| !x.is_finite()) {
                return Err(error!(
                    Data,
                    "{name} entry ({}, {}) is {}; every entry must be finite",
                    At(i),
                    At(j),
                    row[j]
                ));
            }
            has_lower = has_lower || row[..i].iter().any(|&x| x != 0.0);
            has_upper = has_upper || row[i + 1..].iter().any(|&x| x != 0.0);
            values.extend_from_slice(row);
        }
        let mut matrix = Self { n, values };
        matrix.symmetrize(has_lower && has_upper, name)?;
        Ok(matrix)
    }

    /// Averages the two triangles if both were filled in, and else mirrors the one that was.
    fn symmetrize(&mut self, has_both_triangles: bool, name: &str) -> Result<()> {
        let n = self.n;
        let deviation: Vec<f64> = (0..n).map(|v| self.get(v, v).abs().sqrt()).collect();
        let values = &mut self.values;
        let mut first_conflict: Option<(usize, usize)> = None;
        for_each_lower(n, |i, j| {
            let lower = values[i * n + j];
            let upper = values[j * n + i];
            if lower == upper {
                return;
            }
            let agreed = if has_both_triangles {
                reconcile(lower, upper, deviation[i] * deviation[j])
            } else {
                Some(lower + upper)
            };
            if let Some(value) = agreed {
                values[i * n + j] = value;
                values[j * n + i] = value;
            } else if first_conflict.is_none_or(|first| (j, i) < first) {
                first_conflict = Some((j, i));
            }
        });
        let Some((i, j)) = first_conflict else {
            return Ok(());
        };
        let (upper, lower) = (self.get(i, j), self.get(j, i));
        let (i, j) = (At(i), At(j));
        Err(error!(
            Data,
            "the {name} is not symmetric: entry ({i}, {j}) is {upper:?} but entry ({j}, {i}) is \
             {lower:?}; average it with its transpose, or pass one triangle"
        ))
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

/// The mean of two readings of one entry, unless they differ by more than rounding. `scale` is the
/// product of the two vertices' standard deviations.
#[inline]
pub(super) fn reconcile(a: f64, b: f64, scale: f64) -> Option<f64> {
    if a == b {
        return Some(a);
    }
    let is_close = (a - b).abs() <= MAX_ASYMMETRY * scale.max(a.abs()).max(b.abs());
    is_close.then_some(0.5 * a + 0.5 * b)
}

/// The symmetric n x n matrix with this diagonal and these entries off it.
pub(crate) fn expand(
    diagonal: &[f64],
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> Result<Vec<f64>> {
    let n = diagonal.len();
    limits::check_dense(n)?;
    let mut matrix = memory::filled(n * n, 0.0, WHAT)?;
    for (v, &value) in diagonal.iter().enumerate() {
        matrix[v * n + v] = value;
    }
    for (i, j, value) in entries {
        matrix[i * n + j] = value;
        matrix[j * n + i] = value;
    }
    Ok(matrix)
}
