//! Block transforms: the eigenvectors of a graph on a block's pixels, or the products of those of
//! a path across and a path down.
//!
//! Pixel (x, y) of a block is vertex x * height + y.

mod apply;
mod batch;
mod blocks;
mod definition;
mod graph_basis;
mod kernel;
mod kernel_rows;
mod kernel_search;
mod order;
mod restore;
mod tables;
mod training;

pub use blocks::Blocks;
pub use definition::{Axis, Choice, Form, Selection, Transform};
pub(crate) use graph_basis::GraphBasis;
pub use kernel::IntegerKernel;
pub(super) use tables::check_name;
