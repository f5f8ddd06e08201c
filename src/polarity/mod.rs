//! The signs of the vertices that make the most correlation positive.
//!
//! Flipping vertices by signs s turns r_ij into s_i s_j r_ij. The sum of the positive ones is a constant
//! plus half the *agreement*, the sum of s_i s_j r_ij over all pairs. Maximising that is a maximum cut with
//! signed weights, and hard in general. A component is *balanced* if some signs make all its pairs
//! positive; any spanning tree then gives them.
//!
//! The objective of a tree is a constant plus the sum of log(1 - r_ij^2) over its edges, whatever their
//! signs. So the best tree with signed edges is the maximum spanning tree of |r|, and a tree is balanced.

mod correlations;
mod forest;
mod multilevel;
mod polarize;
mod search;
mod signing;

pub use polarize::{Polarized, polarize};
