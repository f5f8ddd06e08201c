//! Descent on a fixed pattern, in the variables of `coordinates`, with no weight below zero.
//!
//! The `state` holds the point and evaluates trials. A `step` chooses a `direction`, by L-BFGS unless
//! Newton's method has been asked for, and searches among `trials` along its projection.

mod direction;
mod state;
mod step;
#[cfg(test)]
mod tests;
mod trials;

pub(super) use state::{Descent, Legacy, Point};
