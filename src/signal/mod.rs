//! What is built from graphs, and done with them.

mod codebook;
mod filter_bank;
mod side_by_side;
mod transform;
mod uses;

pub use codebook::{Codebook, Encoder, Residuals, Score, Slot, Trigonometric};
pub use filter_bank::{
    FilterBank, Filters, LevelGraph, Loops, NEWEST_FILTER_BANK_VERSION, filter_bank_on,
};
pub(crate) use transform::GraphBasis;
pub use transform::{Axis, Blocks, Choice, Form, IntegerKernel, Selection, Transform};
pub use uses::{
    DEFAULT_FILTER_TOLERANCE, Interpolation, Response, choose_sensors, denoise, filter,
    interpolate, interpolate_with_variances,
};
