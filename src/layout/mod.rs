//! Places in the plane for the vertices of a graph.
//!
//! Each edge gets a length that falls with its weight, and d_ij is the length of the shortest path. A
//! component's places x minimise the stress, the sum of (|x_i - x_j| - d_ij)^2 / d_ij^2. In a large one, a
//! vertex has terms only for its nearest vertices and for some pivots, each of which stands for its region
//! (Ortmann, Klimenta and Brandes's sparse stress model).

mod distances;
mod drawing;
mod lengths;
mod packing;
mod pivot_mds;
mod separation;
mod stress;

pub use drawing::layout;
