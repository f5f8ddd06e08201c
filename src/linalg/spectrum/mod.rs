//! The spectrum of a Laplacian: all of it, or its low end.
//!
//! The usual methods err by eps times the largest eigenvalue, which can be all of a small one. Two
//! things keep the small ones' digits. A *network* is a matrix of positive edge weights and loops of 0
//! or more; it is factored from those by the star-mesh transform, which subtracts nothing, and never
//! from its diagonal, in which a heavy edge swamps a light one. And for any matrix, a Rayleigh quotient
//! that is free of cancellation squares the error of an eigenvalue.
//!
//! | File | Job |
//! |---|---|
//! | `matrix` | The matrix, its Rayleigh quotients, and the rule for repeated eigenvalues |
//! | `eigenspace` | The standard basis of a repeated eigenvalue |
//! | `root` | A dense factor whose columns keep their own digits |
//! | `jacobi` | Eigenpairs from that factor |
//! | `whole` | Every eigenpair, by the usual method where that is enough |
//! | `lowest` | The lowest ones, by Lanczos, with a factor or with none |

mod eigenspace;
mod jacobi;
mod lowest;
mod matrix;
mod root;
mod whole;

pub(crate) use lowest::{estimate_lowest, lowest};
pub(crate) use matrix::{Eigenpairs, Network, SparseMatrix};
pub(crate) use whole::decompose;
