//! The cost model of the solver's stages, in the nanoseconds of `linalg::cost`. An *evaluation* is the cost
//! of a sparse factor with its selected inverse, which the factor itself tells. Each number is the nanoseconds
//! for one item, or the evaluations, that a stage takes. They need only be right to a factor of two.

use crate::linalg::cost::dense_inverse;

/// The forest of a topology, and its split into blocks.
pub(super) fn split(n: usize, pairs: usize) -> f64 {
    40.0 * n as f64 + 10.0 * pairs as f64
}

/// Analysing a pattern, and setting a descent up on it.
pub(super) fn setup(variables: usize, evaluation: f64) -> f64 {
    150.0 * variables as f64 + evaluation
}

pub(super) fn factor(evaluation: f64) -> f64 {
    0.4 * evaluation
}

pub(super) fn selected_inverse(evaluation: f64) -> f64 {
    evaluation - factor(evaluation)
}

/// The passes over the variables in a step of L-BFGS.
pub(super) fn direction(variables: usize) -> f64 {
    25.0 * variables as f64
}

pub(super) fn overlaps(variables: usize, evaluation: f64) -> f64 {
    400.0 * variables as f64 + 3.0 * evaluation
}

/// Every column of the inverse. A dense factor caps that.
pub(super) fn all_columns(n: usize, evaluation: f64) -> f64 {
    evaluation * (n as f64 / 64.0).min(8.0)
}

pub(super) fn read_out(pairs: usize) -> f64 {
    4.0 * pairs as f64
}

/// Analysing a pattern and factoring once.
pub(super) fn fresh_factor(evaluation: f64) -> f64 {
    3.0 * evaluation
}

/// A sweep of the dual with this many edges at each vertex: its writes, its products and its regressions.
pub(super) fn sweep(n: usize, degree: f64) -> f64 {
    let n = n as f64;
    n * (n * (4.0 + 0.25 * degree) + 2.5 * degree * degree)
}

/// A step of the dual's L-BFGS.
pub(super) fn dual_step(n: usize) -> f64 {
    dense_inverse(n) + direction(n * n / 2)
}
