//! Sparse Cholesky factorisation with a selected inverse, for a pattern that is factored many times.
//!
//! The method is multifrontal. A node of the assembly tree eliminates a block of vertices (1)
//! against its boundary (2), keeps M = inverse(A11) and Y = A21 M, and hands the update matrix
//! A22 - Y A12 to its parent. Takahashi's recurrence runs the tree backwards: C21 = -C22 Y and
//! C11 = M - Y' C21.
//!
//! | File | Job |
//! |---|---|
//! | `rows` | The pattern in compressed rows |
//! | `fill` | A guess at the cost of a factor, before any ordering |
//! | `ordering` | A fill-reducing order and its elimination tree |
//! | `front` | A node that runs on dense kernels |
//! | `leaf_subtree` | A node of many short columns; on graphs as sparse as ours, most vertices |
//! | `assembly_tree` | Which columns form a node |
//! | `section` | The numerical passes over the nodes that one thread takes |
//! | `layout` | From the assembly tree to the sections' index lists |
//! | `cholesky` | The whole factor |
//! | `columns` | Whole columns of the inverse, and random signals |
//! | `solve` | One system |
//! | `star_mesh` | Another, slower factor, which keeps the digits of light edges beside heavy ones |

mod assembly_tree;
mod cholesky;
mod columns;
mod fill;
mod front;
mod layout;
mod leaf_subtree;
mod ordering;
mod rows;
mod section;
mod solve;
pub(super) mod star_mesh;
#[cfg(test)]
mod tests;

pub(crate) use cholesky::Cholesky;
pub(crate) use columns::{BLOCK, Columns};
pub(crate) use fill::{is_worth_ordering, rough_multiplications};
pub(crate) use ordering::Order;
pub(crate) use rows::{CompressedRows, Position, row_lengths};
pub(crate) use solve::Solve;
