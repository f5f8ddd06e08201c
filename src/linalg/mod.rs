//! Linear algebra: the only module that names faer, OpenBLAS or vector instructions.

#[cfg(not(feature = "openblas"))]
#[path = "faer_backend.rs"]
mod backend;
#[cfg(feature = "openblas")]
#[path = "openblas_backend.rs"]
#[allow(unsafe_code)]
mod backend;
pub(crate) mod dense;
pub(crate) mod eigen;
#[allow(unsafe_code)]
mod scratch;
pub(crate) mod simd;
pub(crate) mod sparse;

/// The name of the dense back end.
pub(crate) const BACKEND: &std::ffi::CStr = backend::NAME;
