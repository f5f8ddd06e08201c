//! Bounds for dominant graphs, from the candidates alone.
//!
//! Proof. A dominant Laplacian is a generalized one, so while every correlation is below 1, the bounds
//! of `best_forest` and `single_linkage` hold, on the correlation scale.
//!
//! Otherwise take the bound of `combinatorial` for the graph with its ground. Each edge of a spanning
//! tree leads from a different vertex towards the ground, and is no shorter than that vertex's
//! nearest neighbour, the ground included.

use crate::linalg::log_sum::LogSum;
use crate::model::{Class, Dominant, Problem};

pub(super) fn bound<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let best_score = problem
        .best_forest()
        .first()
        .map_or(0.0, |edge| edge.score());
    let log_pivots = if Dominant::least_gap_to_one(best_score) > 0.0 {
        as_generalized(problem)
    } else {
        from_nearest_neighbours(problem)
    };
    problem.n as f64 + log_pivots
}

fn as_generalized<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let log_variances = LogSum::of(problem.scale.vertex_terms.iter().copied());
    let gap = |score: f64| Dominant::least_gap_to_one(score);
    log_variances
        + if problem.constraints.acyclic {
            LogSum::of(
                problem
                    .leading_forest()
                    .iter()
                    .map(|edge| gap(edge.score()) * (1.0 + edge.score())),
            )
        } else {
            LogSum::of(problem.best_forest().iter().map(|edge| gap(edge.score())))
        }
}

fn from_nearest_neighbours<C: Class>(problem: &Problem<'_, C>) -> f64 {
    let mut nearest: Vec<f64> = problem
        .scale
        .vertex_terms
        .iter()
        .map(|variance| 0.5 * variance)
        .collect();
    problem.for_each_candidate(|pair| {
        for v in pair.vertices() {
            nearest[v] = nearest[v].min(C::spread(pair.value));
        }
    });
    LogSum::of(nearest)
}
