//! What is built from learned graphs.

mod codebook;
mod filter_bank;
mod transform;

pub use codebook::{Codebook, Encoder, Residuals, Score, Slot, Trigonometric};
pub use filter_bank::{FilterBank, Filters, LevelGraph, Loops};
pub(crate) use transform::GraphBasis;
pub use transform::{Axis, Blocks, Choice, Form, IntegerKernel, Selection, Transform};
