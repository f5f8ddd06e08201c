//! Descent on a fixed pattern, in the variables of `coordinates`, with no weight below zero.
//!
//! The `state` holds the point and evaluates trials. A `step` chooses a `direction`, by L-BFGS unless
//! Newton's method has been asked for, and makes a `line_search` along its projection.

mod direction;
mod line_search;
mod state;
mod step;

pub(super) use state::{Descent, Legacy, Point};
