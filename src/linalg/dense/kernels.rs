//! The back end that this build uses.

#[cfg(not(feature = "openblas"))]
pub(crate) use super::faer_kernels::{BACKEND, invert_lower, multiply, multiply_lower};
#[cfg(feature = "openblas")]
pub(crate) use super::openblas_kernels::{BACKEND, invert_lower, multiply, multiply_lower};
