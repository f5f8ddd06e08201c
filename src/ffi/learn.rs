//! The calls that learn.

use std::mem::MaybeUninit;

use super::arguments::{fill, input, output, pairs, required};
use super::family::lapfit_family;
use super::guard::{LAPFIT_OK, create, guard, lapfit_status, status_of};
use super::options::{lapfit_options, or_default};
use super::result::lapfit_result;
use super::similarity::lapfit_similarity;
use super::topology::lapfit_topology;
use crate::support::error::{Result, catch_panic};
use crate::support::memory;
use crate::{Family, Graph, Options};

/// Makes a call with the defaults in place of NULL.
pub(super) fn with_defaults<T>(
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    call: impl FnOnce(&Family, &Options) -> T,
) -> T {
    call(
        family.map_or(&Family::new(), |family| &family.0),
        &or_default(options),
    )
}

/// Guards a call with `count` outcomes. If it fails as a whole, each gets its status and no result.
///
/// # Safety
/// `results` and `statuses` are NULL, or have room for `count` elements.
unsafe fn create_each(
    count: usize,
    item: &str,
    results: *mut Option<Box<lapfit_result>>,
    statuses: *mut lapfit_status,
    call: impl FnOnce() -> Result<Vec<Result<Graph>>>,
) -> lapfit_status {
    guard(|| {
        // SAFETY: the caller's promise is the same.
        let results = unsafe { output(results, count, count, "results") };
        // SAFETY: likewise.
        let statuses = unsafe { output(statuses, count, count, "statuses") };
        let outcomes = match (&results, &statuses) {
            (Err(error), _) | (_, Err(error)) => Err(error.clone()),
            _ => catch_panic(call),
        };

        // A buffer that is sound is written even if the other is not.
        let results = results.unwrap_or_default();
        let statuses = statuses.unwrap_or_default();
        let common_status = outcomes.as_ref().err().map_or(LAPFIT_OK, status_of);
        fill(results, std::iter::repeat_with(|| None));
        fill(statuses, std::iter::repeat(common_status));

        let mut first_failure = None;
        for (k, outcome) in outcomes?.into_iter().enumerate() {
            match outcome {
                Ok(graph) => {
                    results[k].write(Some(Box::new(lapfit_result(graph))));
                }
                Err(error) => {
                    statuses[k].write(status_of(&error));
                    first_failure.get_or_insert_with(|| error.within(item, k));
                }
            }
        }
        first_failure.map_or(Ok(()), Err)
    })
}

/// Learns a graph in the family that makes -log det L + tr(K L) small, where K is the similarity less the
/// penalties plus the ridge. A NULL family is every graph; NULL options are the defaults. A run that is
/// stopped early still succeeds: see `lapfit_result_stop`.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_learn(
    similarity: Option<&lapfit_similarity>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_result>>>>,
) -> lapfit_status {
    create(out, || {
        let similarity = &required(similarity, "similarity")?.0;
        with_defaults(family, options, |family, options| {
            crate::learn(similarity, family, options)
        })
        .map(lapfit_result)
    })
}

/// Learns `count` problems, several at a time. Each gets the status and result that `lapfit_learn` gives,
/// and one failure loses no other result. Returns the first failure, whose message it keeps.
/// The time limit, the memory budget and a cancel apply to the whole call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_learn_batch(
    count: usize,
    similarities: *const Option<&lapfit_similarity>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    results: *mut Option<Box<lapfit_result>>,
    statuses: *mut lapfit_status,
) -> lapfit_status {
    let call = || {
        // SAFETY: the header asks for an array of `count` handles.
        let handles = unsafe { input(similarities, count, "similarities") }?;
        let mut present = memory::with_capacity(count, "the batch")?;
        present.extend(handles.iter().flatten().map(|similarity| &similarity.0));
        let mut graphs = with_defaults(family, options, |family, options| {
            crate::learn_batch(&present, family, options)
        })?
        .into_iter();
        let outcome = |&handle| {
            required(handle, "its similarity")
                .and_then(|_| graphs.next().expect("one outcome each"))
        };
        memory::collect(handles.iter().map(outcome), "the batch")
    };
    // SAFETY: the header asks for room for `count` results and statuses.
    unsafe { create_each(count, "problem", results, statuses, call) }
}

/// Learns one graph for each of `count` penalties, which replace the scalar penalty of the options. Each
/// starts from the last that succeeded. Statuses, results and limits are as for `lapfit_learn_batch`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_learn_path(
    similarity: Option<&lapfit_similarity>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    count: usize,
    penalties: *const f64,
    results: *mut Option<Box<lapfit_result>>,
    statuses: *mut lapfit_status,
) -> lapfit_status {
    let call = || {
        let similarity = &required(similarity, "similarity")?.0;
        // SAFETY: the header asks for an array of `count` elements.
        let penalties = unsafe { input(penalties, count, "penalties") }?;
        with_defaults(family, options, |family, options| {
            crate::learn_path(similarity, family, options, penalties)
        })
    };
    // SAFETY: the header asks for room for `count` results and statuses.
    unsafe { create_each(count, "penalty", results, statuses, call) }
}

/// Chooses the number of edges too: of the members that the method offers, that with the least extended BIC, which is
/// samples * objective + edges * (log samples + 4 gamma log n). `samples` is the number behind the similarity,
/// 1 or more. A gamma of 0 is BIC, and a larger one gives fewer edges. The family's own limit on edges caps
/// the search. The options may have no penalty. `lapfit_result_curve` has what was tried.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_learn_select(
    similarity: Option<&lapfit_similarity>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    samples: f64,
    gamma: f64,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_result>>>>,
) -> lapfit_status {
    create(out, || {
        let similarity = &required(similarity, "similarity")?.0;
        with_defaults(family, options, |family, options| {
            crate::learn_select(similarity, family, options, samples, gamma)
        })
        .map(lapfit_result)
    })
}

/// The first step alone: the pairs that the method chooses. `LAPFIT_METHOD_NORMALIZED` and
/// `LAPFIT_METHOD_RAW` fit no weights to choose them; the other two methods do.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_infer_topology(
    similarity: Option<&lapfit_similarity>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_topology>>>>,
) -> lapfit_status {
    create(out, || {
        let similarity = &required(similarity, "similarity")?.0;
        with_defaults(family, options, |family, options| {
            crate::infer_topology(similarity, family, options)
        })
        .map(lapfit_topology)
    })
}

/// The second step alone: the optimal weights when only these `count` pairs may be edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_fit_weights(
    similarity: Option<&lapfit_similarity>,
    count: usize,
    i: *const usize,
    j: *const usize,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_result>>>>,
) -> lapfit_status {
    create(out, || {
        let similarity = &required(similarity, "similarity")?.0;
        // SAFETY: the header asks for two arrays of `count` elements.
        let pairs = unsafe { pairs(count, i, j) }?;
        with_defaults(None, options, |_, options| {
            crate::fit_weights(similarity, &pairs, options)
        })
        .map(lapfit_result)
    })
}
