//! The member of a family that is nearest to a given graph.
//!
//! Let C0 be the inverse of the given Laplacian L0. The Kullback-Leibler divergence from its Gaussian model to that of L is
//!
//! (tr(C0 L) - log det L + log det L0 - n) / 2,
//!
//! which is half the objective with C0 as the similarity, plus a constant. So this is one run of `learn`, on the entries
//! of C0 at the pairs that may be edges.
//!
//! | File | Job |
//! |---|---|
//! | `model` | Those entries |
//! | `divergence` | The constant, also where L or L0 is singular |
//! | `nearest` | The entry point |

mod divergence;
mod inverse;
mod model;
mod nearest;

pub use nearest::approximate;
