//! A bank straight from a weighted graph, with no fit: version 1 of the construction.
//!
//! Each level normalises the graph of the low band, finds a heavy cut, lifts across the cut's edges, and
//! then eliminates the high part to get the next graph. At least half the vertices go at each level, and
//! each that stays keeps a few edges, so the work of all levels is linear in the first graph.
//!
//! **Decoders rebuild these banks, so no bit of a result may ever change.** That rules out any change to
//! a constant, to the order of a sum, or to how a tie is broken. A better construction gets a new version.
//! For the same bits on every processor, nothing here uses more than sums, products, quotients and square
//! roots, and every sort has a total order. tests/c/same_bits.cpp holds the hashes.
//!
//! The savings that the comments quote are means over six clouds, from 0.25 to 2 bits a point at order 2.
//!
//! | File | Job |
//! |---|---|
//! | `band` | The graph of a low band, with its weights normalised |
//! | `cut` | Which edges a level uses |
//! | `split` | The two parts, and each high vertex's strongest links to the low one |
//! | `weights` | The weights of the level |
//! | `coarsening` | The graph of the next low band |
//! | `levels` | Level after level |

mod band;
mod coarsening;
mod cut;
mod levels;
mod split;
mod weights;

pub use levels::{NEWEST_FILTER_BANK_VERSION, filter_bank_on};
