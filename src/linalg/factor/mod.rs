//! The factor of one Laplacian, to solve with and to read the inverse from.
//!
//! A Cholesky factor errs as if each diagonal entry had been rounded, which loses a light edge or loop beside a
//! heavy one. One solve tells what that can cost. Where it is too much, a network is factored again by the
//! star-mesh transform, which is slower but subtracts nothing.
//!
//! | File | Job |
//! |---|---|
//! | `matrix` | The Laplacian, and its inverse on its own pattern |
//! | `by_stars` | Solves and the inverse from the star-mesh transform |
//! | `definite` | The choice between the two factors, and the calls that serve both |

mod by_stars;
mod definite;
mod matrix;

pub(crate) use definite::{Factor, first_singular_vertex};
pub(crate) use matrix::{Link, MMatrix, SelectedInverse};
