//! Critically sampled biorthogonal filter banks on bipartite graphs.
//!
//! With D the diagonal of L, Z = D^-1 L has a spectrum that is symmetric about 1. The low part of the
//! graph keeps h(Z) x, and the high part g(2 - Z) x. The filters are polynomials in A = I - Z, which
//! takes each part to the other, so they factor into lifting steps. Each step adds a multiple of A x
//! to one part, and is undone by subtracting it, whatever the graph.
//!
//! | File | Job |
//! |---|---|
//! | `filters` | The polynomials, and their lifting steps |
//! | `level` | One graph, split into its low and its high part |
//! | `lifting` | The steps on signals |
//! | `bank` | The levels together, and what can be read of them |
//! | `batches` | Many signals, side by side and on threads |
//! | `apply` | Analysis, synthesis, and the norms of the synthesis vectors |
//! | `fixed_point`, `integers` | The steps with whole multipliers, and the reversible transform |
//! | `construction` | A bank straight from a weighted graph |
//! | `graph_model` | The covariance that a graph stands for |
//! | `dense_band`, `sparse_band` | The similarity of a low band |
//! | `polish` | Moving the weights up the gradient of the coding gain |
//! | `learning` | A bank learned from a similarity, level after level |

mod apply;
mod bank;
mod batches;
mod construction;
mod dense_band;
mod filters;
mod fixed_point;
mod graph_model;
mod integers;
mod learning;
mod level;
mod lifting;
mod polish;
mod round_trip;
mod sparse_band;

pub use bank::{FilterBank, LevelGraph, Loops};
pub use construction::{NEWEST_FILTER_BANK_VERSION, filter_bank_on};
pub use filters::Filters;
