//! Dense matrices in column-major order.

#[cfg(not(feature = "openblas"))]
mod faer_kernels;
mod inverse;
mod kernels;
#[cfg(feature = "openblas")]
#[allow(unsafe_code)]
mod openblas_kernels;
mod packing_buffer;
mod thread_end;
mod views;

pub(crate) use inverse::{
    divide_by_square, inversion_scratch, invert, invert_with_pauses, upper_root,
};
pub(crate) use kernels::{BACKEND, multiply, multiply_lower};
pub(crate) use packing_buffer::prepare_thread;
pub(crate) use thread_end::on_live_thread;
pub(crate) use views::{Mat, Update, for_each_lower, mirror_lower, view, view_mut};
