//! An approximate inverse Hessian, the initial matrix of L-BFGS.
//!
//! With b_e the incidence vector of an edge, the Hessian's entry for edges e and f is
//! (b_e' C b_f)^2, and for vertices it is c_ij^2. The `vertex_block` is inverted by about L / 2. The
//! edge block starts from its diagonal, the squared effective resistances, with two corrections: a
//! `whitening` of `parallel_edges`, and, in dense graphs, one for the `stars` of edges at a vertex.
//! A step that the whitening has made long needs its `projection` on the bounds.

mod initial_matrix;
mod measured_overlaps;
mod parallel_edges;
mod projection;
mod stars;
mod vertex_block;
mod whitening;

pub(super) use initial_matrix::Preconditioner;
