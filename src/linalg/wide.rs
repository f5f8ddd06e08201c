//! Twice the precision of a double, for terms that cancel.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The sum of a double and of what its rounding has lost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wide {
    pub rounded: f64,
    lost: f64,
}

impl Wide {
    /// By Knuth's formula for the error of a sum.
    #[inline(always)]
    fn sum_of(a: f64, b: f64) -> Self {
        let rounded = a + b;
        let from_b = rounded - a;
        Self {
            rounded,
            lost: (a - (rounded - from_b)) + (b - from_b),
        }
    }
}

impl From<f64> for Wide {
    #[inline(always)]
    fn from(rounded: f64) -> Self {
        Self { rounded, lost: 0.0 }
    }
}

impl Neg for Wide {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            rounded: -self.rounded,
            lost: -self.lost,
        }
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = Self::sum_of(self.rounded, other.rounded);
        Self::sum_of(sum.rounded, sum.lost + (self.lost + other.lost))
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Wide {
    type Output = Self;
    /// A fused multiply-add gives the error of the product.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.rounded * other.rounded;
        let error = self.rounded.mul_add(other.rounded, -product);
        let cross = self.rounded * other.lost + self.lost * other.rounded;
        Self::sum_of(product, error + cross)
    }
}

impl Div for Wide {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let first = self.rounded / other.rounded;
        let remainder = self - other * first.into();
        Self::sum_of(first, remainder.rounded / other.rounded)
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
