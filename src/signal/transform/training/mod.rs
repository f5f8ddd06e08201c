//! Learning transforms from blocks.
//!
//! The graph with the best likelihood does not give the best transform. The likelihood is ruled by
//! the many high frequencies, which a codec quantises to zero, while the bits go to the few low ones.
//! `single` mends that by fitting a power of the second moment. `set` clusters the blocks as an
//! encoder would, and then moves each graph's weights down the gradient of the rate.

mod fitter;
mod member;
mod moments;
mod polish;
mod rate_distortion;
mod seeding;
mod set;
mod shrinkage;
mod single;
mod stock;
