//! A polynomial that stays small on the upper part of the spectrum, and grows as fast as any can below it.

/// Added to the polynomial, it makes the operator positive definite, as an inverse is.
pub(super) const OFFSET: f64 = 2.0;

/// Chebyshev's polynomial, with `edge` in the place of 1 and `top` in the place of -1.
#[derive(Clone, Copy)]
pub(super) struct Chebyshev {
    pub edge: f64,
    pub top: f64,
    /// Odd, so that an eigenvalue above the top cannot pass for a low one.
    pub degree: usize,
}

impl Chebyshev {
    pub fn radius(self) -> f64 {
        0.5 * (self.top - self.edge)
    }

    /// Below the edge, the polynomial is the hyperbolic cosine of its degree times this.
    pub fn growth_rate(self, eigenvalue: f64) -> f64 {
        let depth = (self.edge - eigenvalue).max(0.0) / self.radius();
        // This is acosh(1 + depth), in a form that keeps the digits of a small depth.
        2.0 * (0.5 * depth).sqrt().asinh()
    }

    /// A bound below the values of all the eigenvalues that are this low.
    pub fn value_at(self, eigenvalue: f64) -> f64 {
        if eigenvalue >= self.edge {
            return f64::NEG_INFINITY;
        }
        OFFSET + (self.degree as f64 * self.growth_rate(eigenvalue)).cosh()
    }

    /// Infinite if the value does not tell.
    pub fn eigenvalue_of(self, value: f64) -> f64 {
        if value <= OFFSET + 1.0 {
            return f64::INFINITY;
        }
        let rate = (value - OFFSET).acosh() / self.degree as f64;
        self.edge - 2.0 * (0.5 * rate).sinh().powi(2) * self.radius()
    }
}
