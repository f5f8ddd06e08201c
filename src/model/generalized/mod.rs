//! Generalized Laplacians: positive definite, with no positive entry off the diagonal.
//!
//! The class is closed under a change of units at each vertex, so the model's scale is the
//! *correlation scale*, r_ij = k_ij / sqrt(k_ii k_jj). By Theorem 1 of the paper only a pair with
//! r > 0 can be an edge. At the optimum c_ii = 1 and c_ij >= r_ij, with equality on the edges.

mod class_formulas;
mod correlation;
mod correlation_scale;
mod one_pair;
mod solver_formulas;

pub(crate) use correlation::Generalized;
