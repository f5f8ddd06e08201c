//! Maximum cuts: Goemans and Williamson's algorithm for two parts, and local search for any number.

mod annealing;
mod partition;
mod sdp;
mod thoroughness;

pub(super) use partition::partition;
pub(crate) use thoroughness::Thoroughness;
