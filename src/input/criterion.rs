//! The extended Bayesian information criterion of Foygel and Drton.

use crate::support::error::{Result, ensure};

/// Far above any real figure, and far enough below overflow.
const LARGEST: f64 = 1e100;

/// samples * objective + edges * (log samples + 4 gamma log n).
#[derive(Clone, Copy)]
pub(crate) struct Criterion {
    samples: f64,
    per_edge: f64,
}

impl Criterion {
    pub fn new(samples: f64, gamma: f64, n: usize) -> Result<Self> {
        ensure!(
            (1.0..=LARGEST).contains(&samples),
            Argument,
            "samples is {samples:?}; pass the number of samples behind the similarity, from 1 to {LARGEST:e}"
        );
        ensure!(
            (0.0..=LARGEST).contains(&gamma),
            Argument,
            "gamma is {gamma:?}; use a value from 0, which is BIC, to {LARGEST:e}. 0.25 to 0.5 is usual"
        );
        Ok(Self {
            samples,
            per_edge: samples.ln() + 4.0 * gamma * (n as f64).ln(),
        })
    }

    pub fn of(self, objective: f64, edges: usize) -> f64 {
        self.samples * objective + self.per_edge * edges as f64
    }
}
