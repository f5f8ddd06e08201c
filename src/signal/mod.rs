//! What is built from learned graphs.

mod transform;

pub use transform::{Axis, Blocks, Choice, Form, IntegerKernel, Selection, Transform};
