//! A sum of many logarithms.

use std::ops::Range;

/// While the product stays in here, no factor of the same range can overflow or underflow it.
const SAFE_PRODUCTS: Range<f64> = 1e-150..1e150;

/// A sum of logarithms, kept as a product so that few logarithms are taken.
#[derive(Clone, Copy)]
pub(crate) struct LogSum {
    sum: f64,
    product: f64,
}

impl LogSum {
    pub const ZERO: Self = Self {
        sum: 0.0,
        product: 1.0,
    };

    /// The sum of the logarithms of `factors`.
    pub fn of(factors: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Self::ZERO;
        for factor in factors {
            sum.add_log_of(factor);
        }
        sum.total()
    }

    #[inline(always)]
    pub fn add_log_of(&mut self, factor: f64) {
        self.product *= factor;
        if !SAFE_PRODUCTS.contains(&self.product) {
            self.sum = self.total();
            self.product = 1.0;
        }
    }

    #[inline(always)]
    pub fn total(&self) -> f64 {
        self.sum + self.product.ln()
    }
}
