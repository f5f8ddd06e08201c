//! Similarities from weighted samples with missing values.
//!
//! Each vertex has its own mean and variance, over all its values. A pair's correlation is the cosine
//! over the samples that it shares. Unlike a covariance over those samples, that cannot pass 1.
//!
//! | File | Job |
//! |---|---|
//! | `table` | The values and their weights |
//! | `margins` | What each vertex's own values give |
//! | `evidence` | How many samples a pair must share |
//! | `shared_sums` | Sums over the samples that a pair shares, by matrix products |
//! | `overlap` | Which samples those are, for the pairs that need a closer look |
//! | `entries` | From the sums to the similarity |

mod entries;
mod evidence;
mod margins;
mod overlap;
mod shared_sums;
mod table;

use super::kind::Kind;
use super::samples::Samples;
use super::similarity::{Similarity, Storage};
use super::symmetric_matrix::SymmetricMatrix;
use crate::linalg::dense::mirror_lower;
use crate::support::error::Result;
use crate::support::limits;
use evidence::LeastOverlap;
use table::Table;

impl Similarity {
    /// As [`Similarity::from_samples`], where NaN is a missing value and a sample of weight w counts
    /// as w repeats. No weights means ones.
    ///
    /// A pair is measured over the samples that hold both its vertices, and gets 0 if gaps leave it
    /// under two, or under the least overlap: a tenth of its sparser vertex's samples, and at most 30. A vertex needs one value, or two if the kind is centred.
    ///
    /// ```
    /// use lapfit::{Kind, Similarity};
    ///
    /// // Two vertices, five samples each.
    /// let x = [1.0, 2.0, f64::NAN, 4.0, 5.0, 2.0, 2.0, 6.0, f64::NAN, 6.0];
    /// let s = Similarity::from_incomplete_samples(2, 5, &x, 5, 1, None, Kind::Correlation)?;
    /// // About their means, the shared values are (-2, -1, 2) and (-2, -2, 2).
    /// assert!((s.get(0, 1).unwrap() - 10.0 / 108f64.sqrt()).abs() < 1e-12);
    /// # Ok::<(), lapfit::Error>(())
    /// ```
    pub fn from_incomplete_samples(
        n: usize,
        samples: usize,
        x: &[f64],
        vertex_stride: usize,
        sample_stride: usize,
        weights: Option<&[f64]>,
        kind: Kind,
    ) -> Result<Self> {
        Self::from_incomplete_samples_with_overlap(
            n,
            samples,
            x,
            vertex_stride,
            sample_stride,
            weights,
            kind,
            None,
        )
    }

    /// The same, with a least overlap of the caller's, in samples or their weights. `None` is the default.
    #[allow(clippy::too_many_arguments)]
    pub fn from_incomplete_samples_with_overlap(
        n: usize,
        samples: usize,
        x: &[f64],
        vertex_stride: usize,
        sample_stride: usize,
        weights: Option<&[f64]>,
        kind: Kind,
        min_overlap: Option<f64>,
    ) -> Result<Self> {
        limits::check_dense(n)?;
        // One sample may stand for many. Whether a vertex has enough is for its margin to say.
        let most_repeats = if samples == 0 { 0.0 } else { f64::INFINITY };
        kind.check(most_repeats)?;
        let data = Samples::new(n, samples, x, vertex_stride, sample_stride)?;
        let table = Table::new(data, weights)?;
        let margins = margins::of(&table, kind)?;
        let least = LeastOverlap::new(&table, &margins, min_overlap)?;
        if weights.is_none() && margins.iter().all(|margin| margin.is_complete) {
            return Self::from_samples(n, samples, x, vertex_stride, sample_stride, kind);
        }
        let mut values = match kind {
            Kind::Gaussian { sigma } => entries::gaussian(&table, &margins, sigma, &least)?,
            _ => entries::scaled_cosines(&table, &margins, kind, &least)?,
        };
        mirror_lower(&mut values, n, n);
        Ok(Self {
            storage: Storage::Dense(SymmetricMatrix { n, values }),
        })
    }
}
