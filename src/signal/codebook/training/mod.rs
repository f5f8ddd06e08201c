//! Learning a codebook.
//!
//! Each member is a path across and a path down, and the unknowns are their weights and loops. The
//! objective is a smooth `rate` of the blocks, each under the transforms that suit it, plus a `prior`
//! that ties the sets to each other and to the codec's own transforms.
//!
//! A round makes a `survey` of the blocks, which gives the rate's derivatives in the `turns` of each
//! basis. `newton` carries those over to a path's parameters, and each `hierarchy` of paths takes one
//! Gauss-Newton step. The `model` holds all the hierarchies, `rounds` is the main loop, and `learning`
//! is the call.

mod hierarchy;
mod learning;
mod model;
mod newton;
mod prior;
mod rate;
mod rounds;
mod survey;
mod turns;
