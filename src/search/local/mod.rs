//! Iterated local search on a graph whose whole inverse is at hand.
//!
//! A `survey` of the graph suggests `moves`. Each is judged by a `trial`, which edits the `shape` and
//! refits the weights in a `window` on the move's `neighbourhood`. The numbers that steer the search
//! were tuned on the reference data, and its costs are the model's nanoseconds.

mod iterated;
mod low_rank;
mod moves;
mod neighbourhood;
mod patience;
mod shape;
mod state;
mod survey;
mod trial;
mod whole_inverse;
mod window;

pub(super) use iterated::search;
