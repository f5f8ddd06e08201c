//! The ways to turn samples into a similarity.

use crate::support::error::{Result, ensure};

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
    /// Whether it is taken about 0, and not about the means.
    pub(super) fn is_raw(self) -> bool {
        matches!(self, Self::SecondMoment | Self::Cosine)
    }

    /// Whether it is taken about the means, which use up one sample.
    pub(super) fn is_centred(self) -> bool {
        matches!(self, Self::Covariance | Self::Correlation)
    }

    /// Whether it is the same in any units.
    pub(super) fn is_normalized(self) -> bool {
        matches!(self, Self::Cosine | Self::Correlation)
    }

    /// Fails unless it is defined for this many samples.
    pub(super) fn check(self, samples: f64) -> Result<()> {
        ensure!(
            samples >= 1.0,
            Argument,
            "there are no samples; pass at least one"
        );
        ensure!(
            !self.is_centred() || samples >= 2.0,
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
