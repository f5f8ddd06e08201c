//! Linear algebra: the only layer that names faer, OpenBLAS or vector instructions.

pub(crate) mod cost;
pub(crate) mod dense;
pub(crate) mod eigen;
pub(crate) mod factor;
pub(crate) mod iterative;
pub(crate) mod lanes;
pub(crate) mod log_sum;
mod prefetch;
pub(crate) mod simd;
pub(crate) mod sparse;
pub(crate) mod spectrum;
mod tridiagonal;
pub(crate) mod wide;
