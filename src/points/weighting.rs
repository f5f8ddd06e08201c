//! From the lengths of the edges to their weights.

use crate::graph::Pair;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The Gaussian would underflow beyond 27 sigma, and the edge to an outlier vanish. Products of several
/// weights of this size are still normal doubles.
const LEAST_GAUSSIAN: f64 = 1e-30;

/// The weight of an edge of length d.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Weighting {
    /// 1 / d^2. Equal points count as half as far apart as the nearest points that differ, or as 1 apart
    /// if every edge has length 0. The weights have the same bits on every processor.
    #[default]
    InverseSquare,
    /// exp(-d^2 / sigma^2), and at least 1e-30.
    Gaussian {
        /// The width of the kernel, above 0. `None` is the median length of the edges between points
        /// that differ.
        sigma: Option<f64>,
    },
}

impl Weighting {
    pub(super) fn check(self) -> Result<()> {
        if let Self::Gaussian { sigma: Some(sigma) } = self {
            ensure!(
                sigma.is_finite() && sigma > 0.0,
                Argument,
                "sigma is {sigma:?}; use a finite value above 0, or the default"
            );
        }
        Ok(())
    }

    /// Replaces each pair's squared length by its weight.
    pub(super) fn apply(self, pairs: &mut [Pair<f64>]) -> Result<()> {
        match self {
            Self::InverseSquare => {
                let shortest = positive_values(pairs).reduce(f64::min);
                let of_equal_points = shortest.map_or(1.0, |square| square / 4.0);
                for pair in pairs {
                    pair.value = 1.0 / pair.value.max(of_equal_points);
                }
            }
            Self::Gaussian { sigma } => {
                let sigma = sigma.map_or_else(|| median_length(pairs), Ok)?;
                for pair in pairs {
                    // The square of sigma could leave the range of a double.
                    let exponent = pair.value / sigma / sigma;
                    pair.value = (-exponent).exp().max(LEAST_GAUSSIAN);
                }
            }
        }
        Ok(())
    }
}

fn positive_values(pairs: &[Pair<f64>]) -> impl Iterator<Item = f64> {
    let values = pairs.iter().map(|pair| pair.value);
    values.filter(|&value| value > 0.0)
}

/// The median of the lengths above 0, and of two middle ones the shorter. With none, any sigma serves.
fn median_length(pairs: &[Pair<f64>]) -> Result<f64> {
    let mut squares = memory::with_capacity(pairs.len(), "the lengths of the edges")?;
    squares.extend(positive_values(pairs));
    if squares.is_empty() {
        return Ok(1.0);
    }
    let middle = (squares.len() - 1) / 2;
    let (_, median, _) = squares.select_nth_unstable_by(middle, f64::total_cmp);
    Ok(median.sqrt())
}
