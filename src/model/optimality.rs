//! The optimality condition of a pair, which has one form in every class.
//!
//! A pair's *spread* is half the variance of x_i - x_j, or half its effective resistance. At the
//! optimum no allowed pair has more spread under C than in the data, and every edge has the same.

use crate::graph::Pair;

/// The 2 x 2 block of C at the ends of a pair.
#[derive(Clone, Copy)]
pub(crate) struct PairCovariance {
    pub ii: f64,
    pub jj: f64,
    pub ij: f64,
}

impl PairCovariance {
    /// From the diagonal of C, and its entry at the pair.
    #[inline(always)]
    pub fn of<T>(pair: &Pair<T>, variances: &[f64], c_ij: f64) -> Self {
        Self {
            ii: variances[pair.i as usize],
            jj: variances[pair.j as usize],
            ij: c_ij,
        }
    }

    /// The block once the rows and columns of L are multiplied by these factors.
    #[inline]
    pub fn rescaled<T>(self, pair: &Pair<T>, factors: &[f64]) -> Self {
        let [d_i, d_j] = pair.vertices().map(|v| factors[v]);
        Self {
            ii: self.ii / (d_i * d_i),
            jj: self.jj / (d_j * d_j),
            ij: self.ij / (d_i * d_j),
        }
    }

    /// The pair's spread under C.
    #[inline(always)]
    pub fn spread(&self) -> f64 {
        0.5 * (self.ii + self.jj) - self.ij
    }

    /// How far the spread under C is above `target`, relative to it.
    #[inline(always)]
    pub fn violation(&self, target: f64) -> f64 {
        // The differences come first, as they are exact where the ends are tightly joined.
        let spread = 0.5 * ((self.ii - self.ij) + (self.jj - self.ij));
        (spread - target) / target
    }
}
