//! The means and scatter of samples, and the five similarities that follow from them.

use super::{Similarity, Storage, SymmetricMatrix};
use crate::linalg::dense::mirror_lower;
use crate::linalg::simd::axpy;
use crate::support::error::{At, Result, ensure};
use crate::support::limits;
use crate::support::memory;

/// The similarity of two vertices with samples a and b, N of each.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// <a, b> / N, not centred.
    SecondMoment,
    /// Centred, divided by N - 1.
    Covariance,
    /// <a, b> / (|a| |b|), not centred. A vertex of zeros gets a zero row.
    Cosine,
    /// The centred cosine. A constant vertex gets a zero row.
    Correlation,
    /// exp(-|a - b|^2 / sigma^2).
    Gaussian {
        /// The width of the kernel, above 0.
        sigma: f64,
    },
}

impl Kind {
    pub(super) fn is_raw(self) -> bool {
        matches!(self, Self::SecondMoment | Self::Cosine)
    }

    pub(super) fn is_normalized(self) -> bool {
        matches!(self, Self::Cosine | Self::Correlation)
    }

    pub(super) fn check(self, samples: f64) -> Result<()> {
        ensure!(
            samples >= 1.0,
            Argument,
            "there are no samples; pass at least one"
        );
        let centred = matches!(self, Self::Covariance | Self::Correlation);
        ensure!(
            !centred || samples >= 2.0,
            Argument,
            "a centred similarity needs 2 samples, not 1; pass more, or use the second moment"
        );
        if let Self::Gaussian { sigma } = self {
            ensure!(
                sigma.is_finite() && sigma > 0.0,
                Argument,
                "sigma is {sigma:?}; use a finite value above 0"
            );
        }
        Ok(())
    }
}

/// A vertex's mean is `origin + offset`; the two parts keep the digits that a large mean would cost.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    pub count: f64,
    pub origin: Vec<f64>,
    pub offset: Vec<f64>,
    /// Sums of products about the means; n x n, of which the lower triangle by columns counts.
    pub scatter: Vec<f64>,
}

impl Moments {
    pub fn empty(n: usize) -> Result<Self> {
        limits::check_dense(n)?;
        let scatter = memory::filled(n * n, 0.0, "a dense matrix")?;
        Ok(Self {
            count: 0.0,
            origin: vec![0.0; n],
            offset: vec![0.0; n],
            scatter,
        })
    }

    pub fn n(&self) -> usize {
        self.origin.len()
    }

    pub fn square_sum(&self, v: usize) -> f64 {
        self.scatter[v * self.n() + v]
    }

    /// Adds `weight` u u' to the scatter. What cancels to rounding error is 0, lest it become an edge.
    pub fn add_outer(&mut self, weight: f64, u: &[f64]) {
        for (j, column) in self.scatter.chunks_exact_mut(u.len()).enumerate() {
            let factor = weight * u[j];
            for (entry, u_i) in column[j..].iter_mut().zip(&u[j..]) {
                let (term, sum) = (factor * u_i, *entry + factor * u_i);
                *entry = if sum.abs() < 8.0 * f64::EPSILON * term.abs() {
                    0.0
                } else {
                    sum
                };
            }
        }
    }

    /// Takes in other samples, by the pairwise update of Chan, Golub and LeVeque. A failure changes nothing.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if other.count == 0.0 {
            return Ok(());
        }
        if self.count == 0.0 {
            self.origin.copy_from_slice(&other.origin);
            self.offset.copy_from_slice(&other.offset);
        }
        let (n, total) = (self.n(), self.count + other.count);
        let weight = self.count * other.count / total;
        let gap =
            |v: usize| (other.origin[v] - self.origin[v]) + (other.offset[v] - self.offset[v]);
        let gap: Vec<f64> = (0..n).map(gap).collect();
        for (v, gap) in gap.iter().enumerate() {
            check_range(
                v,
                2.0 * (self.square_sum(v) + other.square_sum(v) + weight * gap * gap),
            )?;
        }
        axpy(&mut self.scatter, 1.0, &other.scatter);
        self.add_outer(weight, &gap);
        axpy(&mut self.offset, other.count / total, &gap);
        self.count = total;
        Ok(())
    }

    /// `exact(i, j)` may supply a squared distance that the scatter would give with few digits.
    pub fn into_similarity(
        mut self,
        kind: Kind,
        exact: impl Fn(usize, usize) -> Option<f64>,
    ) -> Result<Similarity> {
        kind.check(self.count)?;
        let (n, count) = (self.n(), self.count);
        let mean: Vec<f64> = self
            .origin
            .iter()
            .zip(&self.offset)
            .map(|(a, b)| a + b)
            .collect();
        if kind.is_raw() && mean.iter().any(|&mean| mean != 0.0) {
            self.add_outer(count, &mean);
        }
        let squares: Vec<f64> = (0..n).map(|v| self.square_sum(v)).collect();
        squares
            .iter()
            .enumerate()
            .try_for_each(|(v, &square)| check_range(v, square))?;
        let inverse_norm: Vec<f64> = squares
            .iter()
            .map(|&s| if s > 0.0 { 1.0 / s.sqrt() } else { 0.0 })
            .collect();
        for (j, column) in self.scatter.chunks_exact_mut(n).enumerate() {
            let column = &mut column[j..];
            column[0] = column[0].max(0.0);
            match kind {
                Kind::SecondMoment | Kind::Covariance => {
                    let factor = 1.0 / if kind.is_raw() { count } else { count - 1.0 };
                    column.iter_mut().for_each(|s| *s *= factor);
                }
                Kind::Cosine | Kind::Correlation => {
                    for (s, inverse) in column.iter_mut().zip(&inverse_norm[j..]) {
                        *s = (*s * inverse_norm[j] * inverse).clamp(-1.0, 1.0);
                    }
                    column[0] = if squares[j] > 0.0 { 1.0 } else { 0.0 };
                }
                Kind::Gaussian { sigma } => {
                    column[0] = 1.0;
                    for (s, i) in column[1..].iter_mut().zip(j + 1..) {
                        let gap =
                            (self.origin[i] - self.origin[j]) + (self.offset[i] - self.offset[j]);
                        let square = (squares[i] - *s) + (squares[j] - *s) + count * gap * gap;
                        let cancelled = square < 1e-5 * (squares[i] + squares[j]);
                        let square = cancelled
                            .then(|| exact(i, j))
                            .flatten()
                            .unwrap_or(square.max(0.0));
                        *s = (-square / sigma / sigma).exp();
                    }
                }
            }
        }
        mirror_lower(&mut self.scatter, n, n);
        Ok(Similarity {
            storage: Storage::Dense(SymmetricMatrix {
                n,
                values: self.scatter,
            }),
        })
    }
}

fn check_range(v: usize, square_sum: f64) -> Result<()> {
    ensure!(
        square_sum.is_finite(),
        Data,
        "the squares of the samples of vertex {} overflow; scale them down",
        At(v)
    );
    Ok(())
}
