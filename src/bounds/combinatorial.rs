//! The bound for combinatorial graphs with c components, from the shortest forest alone.
//!
//! Proof. On a forest the optimum is the sum of 1 + log d over its n - c edges, less the logs of the
//! sizes of its components. Forests form a matroid, so Kruskal's first n - c edges have the least such
//! sum. The sizes have the greatest product when they are as equal as can be; if c is the number of
//! components of the candidates, they are known.
//!
//! On any other graph, replace each d by the longest edge on the path between its ends in the graph's
//! shortest forest. That raises no d, and gives squared distances of points in space. So the
//! objective with one vertex of each component grounded is at least n - c plus the log determinant of
//! their Gram matrix. Eliminating in Prim's order, each pivot is at least half the edge that reached
//! its vertex.

use crate::linalg::log_sum::LogSum;
use crate::model::{Class, Problem};
use crate::weights::log_component_sizes;

pub(super) fn bound<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let n = problem.n;
    let forest = problem.leading_forest();
    let share_of_distance = if problem.constraints.acyclic {
        2.0
    } else {
        1.0
    };
    let pivots = forest
        .iter()
        .map(|edge| share_of_distance * C::least_spread(edge.value));
    let log_sizes = if forest.len() == problem.best_forest().len() {
        log_component_sizes(n, forest)
    } else {
        log_equal_sizes(n, n - forest.len())
    };
    forest.len() as f64 + LogSum::of(pivots) - log_sizes
}

fn log_equal_sizes(n: usize, components: usize) -> f64 {
    let size = (n / components) as f64;
    let larger = (n % components) as f64;
    larger * (size + 1.0).ln() + (components as f64 - larger) * size.ln()
}
