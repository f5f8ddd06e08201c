//! Dense matrices in column-major order.

#[cfg(not(feature = "openblas"))]
mod faer_kernels;
mod inverse;
mod kernels;
#[cfg(feature = "openblas")]
#[allow(unsafe_code)]
mod openblas_kernels;
#[allow(unsafe_code)]
mod packing_buffer;
mod views;

pub(crate) use inverse::{inversion_scratch, invert, upper_root};
pub(crate) use kernels::{BACKEND, multiply, multiply_lower};
pub(crate) use packing_buffer::prepare_thread;
pub(crate) use views::{Update, for_each_lower, mirror_lower, view, view_mut};
