//! Combinatorial and diagonally dominant Laplacians, which are one problem: edge weights on a
//! grounded graph.
//!
//! With d_ij = k_ii + k_jj - 2 k_ij, tr(K L) of a combinatorial L is the sum of w_ij d_ij. On a
//! component of m vertices its pseudo-determinant is m times the determinant with one vertex
//! grounded. The gradient in w_ij is d_ij less the effective resistance, so at the optimum no allowed
//! pair has more resistance than d, and every edge has the same.
//!
//! A dominant L is a combinatorial one with a further vertex, the ground, whose variance is zero and
//! whose edges are the loops. Neither class survives a change of units at one vertex, so the model's
//! scale is one common factor.

mod combinatorial;
mod common_scale;
mod dominant;
mod one_pair;

pub(crate) use combinatorial::Combinatorial;
pub(crate) use dominant::Dominant;
