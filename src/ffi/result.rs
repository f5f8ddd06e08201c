//! The result handle.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::arguments::{copy_edges_out, copy_out, fill, output, required};
use super::guard::{answer, guard, lapfit_status};
use crate::support::error::{Result, error};
use crate::{Diagnostics, Graph, Laplacian, Stop};

/// A Laplacian of its class whose graph is in the family, however the run stopped. It is positive definite
/// unless it is combinatorial. Immutable; it outlives the handles that it came from.
pub struct lapfit_result(pub(super) Graph);

/// The default class: any row sums.
pub const LAPFIT_LAPLACIAN_GENERALIZED: i32 = 0;
/// Row sums of 0 or more. A bridge may get no weight, so a result may have more components than the topology
/// that met the family.
pub const LAPFIT_LAPLACIAN_DOMINANT: i32 = 1;
/// Row sums of 0, so L is singular. The objective takes the pseudo-determinant. The number of components is the
/// family's, or else the fewest that it permits.
pub const LAPFIT_LAPLACIAN_COMBINATORIAL: i32 = 2;

/// The residual is within the tolerance.
pub const LAPFIT_STOP_CONVERGED: i32 = 0;
/// Rounding allows no further progress; see the residual.
pub const LAPFIT_STOP_STALLED: i32 = 1;
/// The solver used up its iterations, in the last fit or in one that chose the topology.
pub const LAPFIT_STOP_ITERATION_LIMIT: i32 = 2;
/// The time limit passed.
pub const LAPFIT_STOP_TIME_LIMIT: i32 = 3;
/// The progress callback returned false.
pub const LAPFIT_STOP_CANCELLED: i32 = 4;
/// A step that could have found a better graph or bound was left out for lack of memory.
pub const LAPFIT_STOP_MEMORY_LIMIT: i32 = 5;
/// The quick solver ended by itself. The weights are near the optimum, and the objective is an estimate.
pub const LAPFIT_STOP_ESTIMATE: i32 = 6;
/// The quick solver's conjugate gradients did not converge, so the weights and the objective may be far off.
pub const LAPFIT_STOP_INEXACT_SOLVES: i32 = 7;

/// The score of the pairs in the chosen topology. A pair's score is k_ij for `LAPFIT_METHOD_RAW`, its
/// unconstrained weight for `LAPFIT_METHOD_PRECISION`, and otherwise its correlation.
pub const LAPFIT_DIAGNOSTIC_SCORE_KEPT: i32 = 0;
/// The score of the other allowed pairs with a positive similarity.
pub const LAPFIT_DIAGNOSTIC_SCORE_REMOVED: i32 = 1;
/// No member keeps more than the score kept plus this. It is 0 where the algorithm is exact, the distance
/// to the SDP bound for two parts, and the score removed where the algorithm has no guarantee.
pub const LAPFIT_DIAGNOSTIC_APPROXIMATION_ERROR: i32 = 2;
/// The paper's Theorem 4: the optimum on the chosen topology is at most this far above the family's.
pub const LAPFIT_DIAGNOSTIC_THEOREM4_BOUND: i32 = 3;
/// The paper's Proposition 4: the same, and never looser.
pub const LAPFIT_DIAGNOSTIC_PROPOSITION4_BOUND: i32 = 4;

pub(super) fn class_code(class: Laplacian) -> i32 {
    match class {
        Laplacian::Generalized => LAPFIT_LAPLACIAN_GENERALIZED,
        Laplacian::Dominant => LAPFIT_LAPLACIAN_DOMINANT,
        Laplacian::Combinatorial => LAPFIT_LAPLACIAN_COMBINATORIAL,
    }
}

pub(super) fn stop_code(stop: Stop) -> i32 {
    match stop {
        Stop::Converged => LAPFIT_STOP_CONVERGED,
        Stop::Stalled => LAPFIT_STOP_STALLED,
        Stop::IterationLimit => LAPFIT_STOP_ITERATION_LIMIT,
        Stop::TimeLimit => LAPFIT_STOP_TIME_LIMIT,
        Stop::Cancelled => LAPFIT_STOP_CANCELLED,
        Stop::MemoryLimit => LAPFIT_STOP_MEMORY_LIMIT,
        Stop::Estimate => LAPFIT_STOP_ESTIMATE,
        Stop::InexactSolves => LAPFIT_STOP_INEXACT_SOLVES,
    }
}

pub(super) fn diagnostic(diagnostics: &Diagnostics, which: i32) -> Result<f64> {
    match which {
        LAPFIT_DIAGNOSTIC_SCORE_KEPT => Ok(diagnostics.score_kept),
        LAPFIT_DIAGNOSTIC_SCORE_REMOVED => Ok(diagnostics.score_removed),
        LAPFIT_DIAGNOSTIC_APPROXIMATION_ERROR => Ok(diagnostics.approximation_error),
        LAPFIT_DIAGNOSTIC_THEOREM4_BOUND => Ok(diagnostics.theorem4_bound),
        LAPFIT_DIAGNOSTIC_PROPOSITION4_BOUND => Ok(diagnostics.proposition4_bound),
        _ => Err(error!(
            Argument,
            "the diagnostic {which} is unknown; use a LAPFIT_DIAGNOSTIC_ value"
        )),
    }
}

pub(super) fn known_parts(parts: Option<&[usize]>) -> Result<&[usize]> {
    parts.ok_or_else(|| {
        error!(
            Argument,
            "the family has no parts; set max_parts or a partition on it"
        )
    })
}

/// n, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_vertex_count(result: Option<&lapfit_result>) -> usize {
    result.map_or(0, |result| result.0.vertex_count())
}

/// The edges with a weight above 0, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_edge_count(result: Option<&lapfit_result>) -> usize {
    result.map_or(0, |result| result.0.edges().len())
}

/// -log det L + tr(K L), or NaN for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_objective(result: Option<&lapfit_result>) -> f64 {
    result.map_or(f64::NAN, |result| result.0.objective())
}

/// The standard error of the objective. It is 0 unless the quick solver had to estimate that. NaN for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_standard_error(result: Option<&lapfit_result>) -> f64 {
    result.map_or(f64::NAN, |result| result.0.standard_error())
}

/// Proven, for every method and stop: no graph in the family has a lower objective. NaN for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_lower_bound(result: Option<&lapfit_result>) -> f64 {
    result.map_or(f64::NAN, |result| result.0.lower_bound())
}

/// Whether the bound proves this the best graph in the family: it is within 4e-8 n of the objective,
/// rounding aside. False means not proven, and is the answer for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_is_optimal(result: Option<&lapfit_result>) -> bool {
    result.is_some_and(|result| result.0.is_optimal())
}

/// The largest relative error of L in the optimality conditions on the chosen topology. Above 1,024
/// vertices, a time limit or a cancel may leave only a bound on it. NaN for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_residual(result: Option<&lapfit_result>) -> f64 {
    result.map_or(f64::NAN, |result| result.0.residual())
}

/// Why the run ended: a `LAPFIT_STOP_` value, or -1 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_stop(result: Option<&lapfit_result>) -> i32 {
    result.map_or(-1, |result| stop_code(result.0.stop()))
}

/// The class that it was learned in: a `LAPFIT_LAPLACIAN_` value, or -1 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_class(result: Option<&lapfit_result>) -> i32 {
    result.map_or(-1, |result| class_code(result.0.class()))
}

/// "converged", "stalled", "iteration limit", "time limit", "cancelled", "memory limit", "estimate",
/// "inexact solves", or else "unknown".
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_stop_name(stop: i32) -> *const c_char {
    let names = [
        c"converged",
        c"stalled",
        c"iteration limit",
        c"time limit",
        c"cancelled",
        c"memory limit",
        c"estimate",
        c"inexact solves",
    ];
    usize::try_from(stop)
        .ok()
        .and_then(|stop| names.get(stop))
        .unwrap_or(&c"unknown")
        .as_ptr()
}

/// The steps of the weight solver, over all pieces and all fits; or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_iterations(result: Option<&lapfit_result>) -> usize {
    result.map_or(0, |result| result.0.iterations())
}

/// Gives a `LAPFIT_DIAGNOSTIC_` figure. One that overflows is infinity.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_diagnostic(
    result: Option<&lapfit_result>,
    which: i32,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    answer(out, || {
        diagnostic(required(result, "result")?.0.diagnostics(), which)
    })
}

/// Writes the edges: i < j and weight > 0, sorted by i, then j. The weight is minus the entry of L.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_edges(
    result: Option<&lapfit_result>,
    capacity: usize,
    i: *mut usize,
    j: *mut usize,
    weight: *mut f64,
) -> lapfit_status {
    guard(|| {
        let edges = required(result, "result")?.0.edges();

        // SAFETY: the header asks for three separate buffers with room for `capacity` elements.
        unsafe { copy_edges_out(edges, capacity, i, j, weight) }
    })
}

/// The points on the curve of a result of `lapfit_learn_select`; 0 for any other result, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_curve_count(result: Option<&lapfit_result>) -> usize {
    result.map_or(0, |result| result.0.curve().len())
}

/// Writes the numbers of edges that `lapfit_learn_select` tried, ascending, each with the least objective that
/// it found and its criterion. The result is the point with the least criterion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_curve(
    result: Option<&lapfit_result>,
    capacity: usize,
    edges: *mut usize,
    objective: *mut f64,
    criterion: *mut f64,
) -> lapfit_status {
    guard(|| {
        let curve = required(result, "result")?.0.curve();
        // SAFETY: the header asks for three separate buffers with room for `capacity` elements.
        let (edges, objective, criterion) = unsafe {
            (
                output(edges, capacity, curve.len(), "edges")?,
                output(objective, capacity, curve.len(), "objective")?,
                output(criterion, capacity, curve.len(), "criterion")?,
            )
        };
        fill(edges, curve.iter().map(|point| point.edges));
        fill(objective, curve.iter().map(|point| point.objective));
        fill(criterion, curve.iter().map(|point| point.criterion));
        Ok(())
    })
}

/// Writes the n diagonal entries of L.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_diagonal(
    result: Option<&lapfit_result>,
    capacity: usize,
    diagonal: *mut f64,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            required(result, "result")?.0.diagonal(),
            diagonal,
            capacity,
            "the diagonal",
        )
    })
}

/// Writes the n row sums of L, or self-loops. They may be negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_vertex_weights(
    result: Option<&lapfit_result>,
    capacity: usize,
    weights: *mut f64,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            &required(result, "result")?.0.vertex_weights()?,
            weights,
            capacity,
            "the vertex weights",
        )
    })
}

/// Writes each vertex's component, numbered from 0 in the order of their first vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_components(
    result: Option<&lapfit_result>,
    capacity: usize,
    labels: *mut usize,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            required(result, "result")?.0.components(),
            labels,
            capacity,
            "the labels",
        )
    })
}

/// Writes each vertex's part, counted from 0. It is an error unless the family set max_parts or a partition.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_parts(
    result: Option<&lapfit_result>,
    capacity: usize,
    labels: *mut usize,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            known_parts(required(result, "result")?.0.parts())?,
            labels,
            capacity,
            "the labels",
        )
    })
}

/// Frees a result.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_free(result: Option<Box<lapfit_result>>) {
    drop(result);
}
