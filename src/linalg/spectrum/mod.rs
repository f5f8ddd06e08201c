//! The spectrum of a Laplacian: all of it, or its low end.

mod eigenspace;
mod jacobi;
mod lowest;
mod matrix;
mod whole;

pub(crate) use lowest::Eigensolver;
pub(crate) use matrix::SparseMatrix;
pub(crate) use whole::decompose_accurately;
