//! Reading a caller's dense symmetric matrix.

use super::asymmetry::{check_undirected, reconcile};
use super::role::Role;
use super::strides::{check_len, extent};
use crate::linalg::dense::for_each_lower;
use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

/// A penalty has no correlation scale, so each entry is its own, down to this share of the largest.
const LEAST_PENALTY_SCALE: f64 = 1e-10;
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

    /// Copies the matrix whose entry (i, j) is `source[i * stride + j]`.
    pub fn read(n: usize, source: &[f64], stride: usize, role: Role) -> Result<Self> {
        check_len(source.len(), Self::span(n, stride)?)?;
        let mut values = memory::with_capacity(n * n, WHAT)?;
        for i in 0..n {
            values.extend_from_slice(&source[i * stride..][..n]);
            let row = &mut values[i * n..];
            if role == Role::Penalty {
                row[i] = 0.0;
            }
            if let Some(j) = row.iter().position(|x| !x.is_finite()) {
                return Err(error!(
                    Data,
                    "{} entry ({}, {}) is {}; every entry must be finite",
                    role.name(),
                    At(i),
                    At(j),
                    row[j]
                ));
            }
        }
        let mut matrix = Self { n, values };
        if role.may_be_directed() {
            matrix.check_undirected(role)?;
        }
        matrix.symmetrize(role)?;
        Ok(matrix)
    }

    fn check_undirected(&self, role: Role) -> Result<()> {
        let n = self.n;
        let diagonal = self.diagonal();
        let pairs = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        let both_ways = |(i, j)| (i, j, [Some(self.get(i, j)), Some(self.get(j, i))]);
        check_undirected(&diagonal, pairs.map(both_ways), role)
    }

    /// For each vertex, the root of the size against which asymmetry is measured.
    fn deviations(&self, role: Role) -> Vec<f64> {
        if role == Role::Penalty {
            let largest = self.values.iter().map(|x| x.abs()).fold(0.0, f64::max);
            return vec![(LEAST_PENALTY_SCALE * largest).sqrt(); self.n];
        }
        (0..self.n).map(|v| self.get(v, v).abs().sqrt()).collect()
    }

    /// Averages an entry and its mirror image, or fills in the one that is absent.
    fn symmetrize(&mut self, role: Role) -> Result<()> {
        let n = self.n;
        let name = role.name();
        let deviation = self.deviations(role);
        let values = &mut self.values;
        let mut first_conflict: Option<(usize, usize)> = None;
        for_each_lower(n, |i, j| {
            let lower = values[i * n + j];
            let upper = values[j * n + i];
            if lower == upper {
                return;
            }
            let agreed = if lower != 0.0 && upper != 0.0 {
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

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.n).map(|v| self.get(v, v)).collect()
    }

    /// The entries above the diagonal that are not 0, sorted.
    pub fn upper(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        let places = (0..self.n).flat_map(|i| (i + 1..self.n).map(move |j| (i, j)));
        places
            .map(|(i, j)| (i, j, self.get(i, j)))
            .filter(|entry| entry.2 != 0.0)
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
