//! Components of a least size.
//!
//! Splitting a graph into connected groups of given sizes is NP-hard, so this makes several tries.
//! Each first guess at the groups is merged down to their number, repaired and polished.
//!
//! | File | Job |
//! |---|---|
//! | `grouping` | Labels on a graph, and the graph of the groups |
//! | `spectral`, `k_means` | A first guess from the lowest eigenvectors |
//! | `tree_cut` | One from a spanning forest, for sizes with little slack |
//! | `merging` | Down to the number of groups |
//! | `transfers` | Moving vertices: to fill small groups, and to keep more score |
//! | `detours` | Whether a vertex can leave its group in one piece |
//! | `sized_forest` | A forest of large trees, under a limit on degree or a rule too |

mod detours;
mod grouping;
mod k_means;
mod merging;
mod sized_forest;
mod spectral;
mod transfers;
mod tree_cut;

pub(crate) use grouping::{Grouper, Grouping};
pub(super) use sized_forest::{Persistence, sized_forest};
pub(crate) use spectral::Embedding;
pub(super) use tree_cut::cut_forest;
