//! The weights of a block from the dual problem: maximise log det C, where no pair of the block has more
//! spread than in the data, and in the generalized class c_ii = 1. At its optimum C is the inverse of L.
//!
//! The primal descent pays for every edge, and for the fill between them. The dual works on a dense
//! matrix whatever the graph, and is well conditioned where the correlations are moderate. So it takes
//! over when the plan says that the edges are many. It has two kinds of `ascent`: `sweeps` of one
//! `regression` for each vertex, and `quasi_newton` steps for when most pairs are edges. Neither gives
//! a Laplacian with exact zeros, so the `search` makes one now and then, and gets its `certificate`.

mod ascent;
mod certificate;
mod point;
mod quasi_newton;
mod regression;
mod search;
mod single_linkage;
mod soft_stars;
mod sweeps;

pub(super) use certificate::Certified;
pub(super) use search::search;
