//! Comparing a result with a reference, or with other data.

use std::mem::MaybeUninit;

use super::arguments::{list, matrix, pairs, required};
use super::guard::{answer, lapfit_status};
use super::result::lapfit_result;
use super::similarity::lapfit_similarity;

/// The F-score of the edges against `count` reference pairs, in either order; repeats and loops are ignored.
/// Two graphs with no edges score 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_edge_f_score(
    result: Option<&lapfit_result>,
    count: usize,
    i: *const usize,
    j: *const usize,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    answer(out, || {
        let graph = &required(result, "result")?.0;
        // SAFETY: the header asks for two arrays of `count` elements.
        let reference = unsafe { pairs(count, i, j) }?;
        graph.edge_f_score(&reference)
    })
}

/// The F-score of side 1 of a two-sided partition of n vertices against side 1 of a reference. Labels are
/// 0 or 1. Sides have no names, so it is the better of the two ways to match them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_partition_f_score(
    n: usize,
    labels: *const usize,
    reference: *const usize,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    // SAFETY: the header asks for two arrays of n elements.
    answer(out, || unsafe {
        crate::partition_f_score(list(labels, n, "labels")?, list(reference, n, "reference")?)
    })
}

/// |reference - L| / |reference| in the Frobenius norm, for the symmetric n x n reference[i * stride + j].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_relative_error(
    result: Option<&lapfit_result>,
    n: usize,
    reference: *const f64,
    stride: usize,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    answer(out, || {
        // SAFETY: the header asks for an array that spans n and stride.
        let reference = unsafe { matrix(reference, n, stride, "reference") }?;
        required(result, "result")?
            .0
            .relative_error(n, reference, stride)
    })
}

/// -log det L + tr(S L) on another similarity S, such as that of held-out samples, with no penalty or ridge.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_objective_on(
    result: Option<&lapfit_result>,
    similarity: Option<&lapfit_similarity>,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    answer(out, || {
        required(result, "result")?
            .0
            .objective_on(&required(similarity, "similarity")?.0)
    })
}
