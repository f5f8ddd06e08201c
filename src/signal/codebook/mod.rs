//! All the transforms of a codec, learned for the way in which its encoder codes.
//!
//! An `encoder` describes that way, and its `modes` send each block of the `residuals` to a set.
//! `training` learns the sets of a `book`, `score` says what they save, and `header` writes them out.

mod batches;
mod book;
mod dump;
mod encoder;
mod header;
mod integers;
mod member;
mod modes;
mod offer;
mod path;
mod residuals;
mod score;
mod state;
mod tables;
mod training;
mod trigonometric;

pub use book::{Codebook, Slot};
pub use encoder::Encoder;
pub use residuals::Residuals;
pub use score::Score;
pub use trigonometric::Trigonometric;
