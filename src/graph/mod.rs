//! Lists of vertex pairs, and the plain graph algorithms on them. There are no statistics here.

mod adjacency;
mod bisection;
mod breadth_first;
mod colouring;
mod cut_vertices;
mod forest;
mod pair;
mod pair_lists;
mod ranking;
mod union_find;

pub(crate) use adjacency::{Adjacency, degrees};
pub(crate) use bisection::{bisect, split_evenly};
pub(crate) use breadth_first::{Visit, breadth_first, breadth_first_order};
pub(crate) use colouring::{colour_greedily, colour_with};
pub(crate) use cut_vertices::BlockSearch;
pub(crate) use forest::maximum_forest;
pub use pair::Edge;
pub(crate) use pair::{Pair, Score, Scored, Weight};
pub(crate) use pair_lists::{
    check_ends, contains, position, read_edges, read_pairs, sort, values_in,
};
pub(crate) use ranking::{Ranking, rank_key, tie_width};
pub(crate) use union_find::UnionFind;
