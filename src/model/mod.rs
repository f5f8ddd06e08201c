//! The problem, and all that depends on the class of Laplacian.
//!
//! With K = S - penalty + ridge I, the objective is -log det L + tr(K L), and C is the inverse of
//! L. The later layers work on the *model's scale*, and know the class only through [`Class`],
//! or in the weight solver, [`Solvable`].

mod class;
mod dense_rows;
mod generalized;
mod grounded;
mod optimality;
mod prim;
mod problem;
mod scale;
mod solvable;
mod statistics;
mod variance;

pub(crate) use class::{Class, End};
pub(crate) use dense_rows::DenseRows;
pub(crate) use generalized::Generalized;
pub(crate) use grounded::{Combinatorial, Dominant};
pub(crate) use optimality::PairCovariance;
pub(crate) use problem::Problem;
pub(crate) use solvable::Solvable;
pub(crate) use statistics::Candidate;
