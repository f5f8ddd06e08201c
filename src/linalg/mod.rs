//! Linear algebra: the only layer that names faer, OpenBLAS or vector instructions.

pub(crate) mod dense;
pub(crate) mod eigen;
mod eigenspace;
mod jacobi;
pub(crate) mod lanes;
pub(crate) mod log_sum;
pub(crate) mod lowest;
pub(crate) mod simd;
pub(crate) mod sparse;
