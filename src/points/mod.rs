//! Graphs and similarities on the nearest neighbours of points.
//!
//! Pairs of points are ordered by their squared distance, summed over the coordinates in turn, and then by
//! their indices. Everything rests on one search: the first k pairs that leave each group of points. With
//! each point in a group of its own, those are its neighbours. With the components as groups and k = 1,
//! they are a round of Borůvka's algorithm.
//!
//! The k-d tree and the matrix products only rule pairs out, by a lower bound that holds in floating point.
//! So the graph depends on neither, nor on the processor or the number of threads.

mod cloud;
mod kd_tree;
mod knn;
mod pairs;
mod products;
mod search;
mod shortlist;
mod weighting;

pub use knn::{knn_graph, knn_similarity};
pub use weighting::Weighting;
