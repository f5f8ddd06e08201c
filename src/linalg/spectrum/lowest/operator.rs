//! A function of the matrix whose largest eigenvalues are the matrix's lowest.

use super::chebyshev::Chebyshev;
use super::locked::Locked;
use crate::support::error::Result;

pub(super) trait Operator {
    fn function(&self) -> Function;

    /// Writes the operator times `x`, which is orthogonal to the `locked` vectors. The product's part along those
    /// may be anything. Says whether it was found.
    fn apply(&mut self, x: &[f64], product: &mut [f64], locked: &Locked<'_>) -> Result<bool>;
}

/// What an operator makes of an eigenvalue of the matrix. That is called its *value* there.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Inverse { shift: f64 },
    Filter(Chebyshev),
}

impl Function {
    /// A bound below the values of all the eigenvalues that are this low and not locked.
    pub fn value_at(self, eigenvalue: f64) -> f64 {
        match self {
            Self::Inverse { shift } => 1.0 / (eigenvalue - shift),
            Self::Filter(polynomial) => polynomial.value_at(eigenvalue),
        }
    }

    /// Infinite if the value does not tell.
    pub fn eigenvalue_of(self, value: f64) -> f64 {
        match self {
            Self::Inverse { shift } => shift + 1.0 / value,
            Self::Filter(polynomial) => polynomial.eigenvalue_of(value),
        }
    }

    /// Whether a Ritz pair with this value and residual is an eigenpair, to within `tolerance`.
    pub fn has_converged(self, value: f64, residual: f64, tolerance: f64) -> bool {
        let eigenvalue = self.eigenvalue_of(value);
        match self {
            Self::Inverse { .. } => {
                let distance = 1.0 / value;
                residual.abs() * distance * distance <= tolerance * eigenvalue.abs().max(distance)
            }
            Self::Filter(_) => eigenvalue.is_finite() && residual.abs() <= tolerance * value,
        }
    }
}
