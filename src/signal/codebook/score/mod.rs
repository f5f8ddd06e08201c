//! What a codebook saves, by a model of the encoder.
//!
//! The model quantises each block under every transform on offer, and takes the one with the least
//! squared error plus lambda times bits. `syntax` turns levels into symbols, and `code` prices those.
//! Nothing here is smooth, and training does not use it, so a score is no echo of the training's rate.

mod code;
mod coding;
mod saving;
mod syntax;

pub use saving::Score;
