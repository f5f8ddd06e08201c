//! The means and scatter of samples, and the five similarities that follow from them.

use super::kind::Kind;
use super::similarity::{Similarity, Storage};
use super::symmetric_matrix::{SymmetricMatrix, WHAT};
use crate::linalg::dense::mirror_lower;
use crate::linalg::simd::axpy;
use crate::support::error::{At, Result, ensure};
use crate::support::{limits, memory};

/// A sum below this share of its terms is a few rounding errors, and nothing else.
pub(super) const ROUNDING_SHARE: f64 = 8.0 * f64::EPSILON;
/// A squared distance below this share of the sums of squares has lost five digits in the scatter.
pub(super) const CANCELLED_SHARE: f64 = 1e-5;

/// The error of a squared distance from the scatter, as a share of the sums of squares.
const DISTANCE_ERROR: f64 = 16.0 * f64::EPSILON;
/// A kernel's entry may be off by this much, which is about the default tolerance of a fit.
const KERNEL_ERROR: f64 = 1e-7;
/// A smaller sum of squares may have lost digits to underflow.
const LEAST_EXACT_SQUARES: f64 = 1e-290;
/// The least positive double. It stands for a sum of squares that underflowed, so that a sum of 0
/// always means a constant vertex.
const UNDERFLOWED: f64 = f64::from_bits(1);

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
        Ok(Self {
            count: 0.0,
            origin: vec![0.0; n],
            offset: vec![0.0; n],
            scatter: memory::filled(n * n, 0.0, WHAT)?,
        })
    }

    /// A copy, or an error where `clone` would abort.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            count: self.count,
            origin: self.origin.clone(),
            offset: self.offset.clone(),
            scatter: memory::collect(self.scatter.iter().copied(), WHAT)?,
        })
    }

    pub fn n(&self) -> usize {
        self.origin.len()
    }

    pub fn square_sum(&self, v: usize) -> f64 {
        self.scatter[v * self.n() + v]
    }

    /// Records that a vertex is not constant, though its squares may have underflowed.
    pub fn mark_as_varying(&mut self, v: usize) {
        let at = v * self.n() + v;
        self.scatter[at] = self.scatter[at].max(UNDERFLOWED);
    }

    /// Adds `weight` u u' to the scatter. What cancels to rounding error is 0, lest it become an
    /// edge.
    pub fn add_outer(&mut self, weight: f64, u: &[f64]) {
        for (j, column) in self.scatter.chunks_exact_mut(u.len()).enumerate() {
            let factor = weight * u[j];
            for (entry, u_i) in column[j..].iter_mut().zip(&u[j..]) {
                let term = factor * u_i;
                let sum = *entry + term;
                *entry = if sum.abs() < ROUNDING_SHARE * term.abs() {
                    0.0
                } else {
                    sum
                };
            }
        }
    }

    /// Takes in other samples, by the pairwise update of Chan, Golub and LeVeque. A failure changes
    /// nothing.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if other.count == 0.0 {
            return Ok(());
        }
        if self.count == 0.0 {
            self.origin.copy_from_slice(&other.origin);
            self.offset.copy_from_slice(&other.offset);
        }
        let total = self.count + other.count;
        let weight = self.count * other.count / total;
        let gap =
            |v: usize| (other.origin[v] - self.origin[v]) + (other.offset[v] - self.offset[v]);
        let mean_gaps: Vec<f64> = (0..self.n()).map(gap).collect();
        for (v, gap) in mean_gaps.iter().enumerate() {
            let merged_squares = self.square_sum(v) + other.square_sum(v) + weight * gap * gap;
            // Twice, so that the sums of products are in range too, whatever their rounding.
            check_range(v, 2.0 * merged_squares)?;
        }
        axpy(&mut self.scatter, 1.0, &other.scatter);
        self.add_outer(weight, &mean_gaps);
        for v in (0..self.n()).filter(|&v| mean_gaps[v] != 0.0) {
            self.mark_as_varying(v);
        }
        axpy(&mut self.offset, other.count / total, &mean_gaps);
        self.count = total;
        Ok(())
    }

    /// `exact_distance(i, j, unit)` may supply a squared distance, in that unit, where the scatter
    /// would give few of its digits.
    pub fn into_similarity(
        mut self,
        kind: Kind,
        exact_distance: impl Fn(usize, usize, f64) -> Option<f64>,
    ) -> Result<Similarity> {
        kind.check(self.count)?;
        let n = self.n();
        if kind.is_raw() {
            self.undo_centring();
        }
        let squares: Vec<f64> = (0..n).map(|v| self.square_sum(v)).collect();
        for (v, &square_sum) in squares.iter().enumerate() {
            check_range(v, square_sum)?;
            ensure!(
                !kind.is_normalized() || square_sum <= 0.0 || square_sum >= LEAST_EXACT_SQUARES,
                Data,
                "the squares of the samples of vertex {} underflow; scale them up",
                At(v)
            );
        }
        match kind {
            Kind::SecondMoment => self.divide_scatter(self.count),
            Kind::Covariance => self.divide_scatter(self.count - 1.0),
            Kind::Cosine | Kind::Correlation => self.normalize_scatter(&squares),
            Kind::Gaussian { sigma } => self.apply_kernel(sigma, &squares, exact_distance)?,
        }
        mirror_lower(&mut self.scatter, n, n);
        let matrix = SymmetricMatrix {
            n,
            values: self.scatter,
        };
        Ok(Similarity {
            storage: Storage::Dense(matrix),
        })
    }

    /// Makes the scatter the sums of products about 0.
    fn undo_centring(&mut self) {
        let means: Vec<f64> = self
            .origin
            .iter()
            .zip(&self.offset)
            .map(|(a, b)| a + b)
            .collect();
        if means.iter().any(|&mean| mean != 0.0) {
            self.add_outer(self.count, &means);
        }
        for v in (0..self.n()).filter(|&v| means[v] != 0.0) {
            self.mark_as_varying(v);
        }
    }

    fn divide_scatter(&mut self, divisor: f64) {
        let n = self.n();
        let factor = 1.0 / divisor;
        for (j, column) in self.scatter.chunks_exact_mut(n).enumerate() {
            // Rounding can leave a constant vertex a little below 0.
            column[j] = column[j].max(0.0);
            for entry in &mut column[j..] {
                *entry *= factor;
            }
        }
    }

    /// Makes the scatter cosines. A vertex with no spread gets a zero row.
    fn normalize_scatter(&mut self, squares: &[f64]) {
        let inverse_norm = |&square: &f64| {
            if square > 0.0 {
                1.0 / square.sqrt()
            } else {
                0.0
            }
        };
        let inverse_norms: Vec<f64> = squares.iter().map(inverse_norm).collect();
        for (j, column) in self.scatter.chunks_exact_mut(squares.len()).enumerate() {
            for (entry, other) in column[j..].iter_mut().zip(&inverse_norms[j..]) {
                *entry = (*entry * inverse_norms[j] * other).clamp(-1.0, 1.0);
            }
            column[j] = if squares[j] > 0.0 { 1.0 } else { 0.0 };
        }
    }

    /// Makes the scatter the Gaussian kernel of the distances.
    fn apply_kernel(
        &mut self,
        sigma: f64,
        squares: &[f64],
        exact_distance: impl Fn(usize, usize, f64) -> Option<f64>,
    ) -> Result<()> {
        let in_widths = |square: f64| square / sigma / sigma;
        // Each product that underflows loses up to the least double.
        let underflow_error = 4.0 * self.count * UNDERFLOWED;
        for (j, column) in self.scatter.chunks_exact_mut(squares.len()).enumerate() {
            column[j] = 1.0;
            for (i, entry) in column.iter_mut().enumerate().skip(j + 1) {
                let mean_gap =
                    (self.origin[i] - self.origin[j]) + (self.offset[i] - self.offset[j]);
                let centred = (squares[i] - *entry) + (squares[j] - *entry);
                let distance = (centred + self.count * mean_gap * mean_gap).max(0.0);
                let both_squares = squares[i] + squares[j];
                let error = DISTANCE_ERROR * both_squares + underflow_error;
                // The kernel is steepest at the least distance that the error allows.
                let is_doubtful = in_widths(error) > KERNEL_ERROR
                    && in_widths(distance - error)
                        < in_widths(error).min(1.0).ln() - KERNEL_ERROR.ln();
                let has_cancelled = distance < CANCELLED_SHARE * both_squares;
                let exact = if is_doubtful || has_cancelled {
                    exact_distance(i, j, sigma)
                } else {
                    None
                };
                ensure!(
                    exact.is_some() || !is_doubtful,
                    Data,
                    "the distance between vertices {} and {} is lost in the rounding of the accumulator's \
                     sums, as sigma is so small beside the samples; use a larger sigma, or build the \
                     similarity from the samples themselves",
                    At(j),
                    At(i)
                );
                *entry = (-exact.unwrap_or(in_widths(distance))).exp();
            }
        }
        Ok(())
    }
}

pub(super) fn check_range(v: usize, square_sum: f64) -> Result<()> {
    ensure!(
        square_sum.is_finite(),
        Data,
        "the squares of the samples of vertex {} overflow; scale them down",
        At(v)
    );
    Ok(())
}
