//! Lower bounds on the objective, each beside its proof, and the best of them.
//!
//! Most rest on duality. In the generalized class, take any positive definite Z with a unit diagonal
//! and z_ij >= r_ij on the allowed pairs. For every L of the class on those pairs,
//! tr(R L) >= tr(Z L), as l_ij <= 0, and -log det L + tr(Z L) >= n + log det Z. Such a value is called
//! a *dual value*. In the grounded classes, Z is the Gram matrix of points whose squared distances are
//! at most d on the allowed pairs, with the grounded vertex at the origin.

mod best;
mod best_forest;
mod combinatorial;
mod dominant;
mod near_optimum;
mod omitted;
mod on_topology;
mod rounding;
mod single_linkage;

pub(crate) use best::{best, proves_optimal};
pub(crate) use omitted::Omitted;
