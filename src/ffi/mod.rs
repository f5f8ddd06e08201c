//! The C interface. Each function converts its arguments, makes one call, and converts the answer.
//!
//! The doc comments here are the text of `include/lapfit.h`, and `cbindgen.toml` holds its opening. That
//! states the caller's side of the contract once: a handle is NULL or live, and an array is NULL or as long
//! as its sizes say. Handles arrive as `Option<&T>`, which has the layout of a pointer.

#![allow(non_camel_case_types)]

// The header follows this order, which the blank lines keep from the formatter.
mod guard;

mod similarity;

mod sample_type;

mod accumulator;

mod family;

mod options;

mod learn;

mod result;

mod matrices;

mod evaluate;

mod topology;

mod weighted_graph;

mod approximation;

mod uses;

mod points;

mod layout;

mod blocks;

mod transform;

mod transform_learn;

mod transform_use;

mod encoder;

mod residuals;

mod codebook;

mod filter_bank;

mod storage;

mod arguments;

#[cfg(test)]
mod tests;
