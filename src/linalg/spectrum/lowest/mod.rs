//! The lowest eigenpairs of a sparse symmetric matrix, by Lanczos passes on a shifted inverse.
//!
//! A pass starts from a random vector, orthogonal to every eigenvector that is locked, and locks those
//! that converge. It sees one copy of a repeated eigenvalue, so passes go on until one shows that
//! nothing low is left. Where eigenvalues crowd, the shift moves up to them; the signs of the pivots
//! prove that it has passed none that is not locked. Last, every pair is checked against the matrix.
//!
//! | File | Job |
//! |---|---|
//! | `shifted_inverse` | The factor at a shift, and its inertia |
//! | `locked` | The eigenpairs so far |
//! | `lanczos` | One Krylov space and its Ritz pairs |
//! | `solver` | The passes and the shifts |

mod lanczos;
mod locked;
mod shifted_inverse;
mod solver;

pub(crate) use solver::Eigensolver;
