//! What a C program cannot provoke: a panic. The rest of the C interface is tested from C and C++.

use std::ffi::CStr;
use std::mem::MaybeUninit;

use super::family::lapfit_family;
use super::guard::{LAPFIT_ERROR_INTERNAL, LAPFIT_OK, lapfit_last_error};
use super::learn::{lapfit_infer_topology, lapfit_learn, lapfit_learn_batch};
use super::similarity::lapfit_similarity;
use crate::{Family, Similarity};

fn clique(n: usize) -> lapfit_similarity {
    let s: Vec<f64> = (0..n * n)
        .map(|k| if k % (n + 1) == 0 { 1.0 } else { 0.5 })
        .collect();
    lapfit_similarity(Similarity::from_dense(n, &s, n).unwrap())
}

/// It panics on four vertices.
fn panicking_family() -> lapfit_family {
    let mut family = Family::new();
    family.set_rule(|edges, _, _| edges.vertex_count() != 4 || panic!("forced"));
    lapfit_family(family)
}

fn last_error() -> String {
    // SAFETY: the message is never NULL and always ends in a NUL.
    unsafe { CStr::from_ptr(lapfit_last_error()) }
        .to_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_panic_comes_back_as_a_status() {
    let (family, mut result, mut topology) = (
        panicking_family(),
        MaybeUninit::uninit(),
        MaybeUninit::uninit(),
    );
    assert_eq!(
        lapfit_learn(Some(&clique(4)), Some(&family), None, Some(&mut result)),
        LAPFIT_ERROR_INTERNAL
    );
    assert_eq!(
        lapfit_infer_topology(Some(&clique(4)), Some(&family), None, Some(&mut topology)),
        LAPFIT_ERROR_INTERNAL
    );
    assert!(last_error().contains("forced"));
    // SAFETY: a handle output is always written.
    assert!(unsafe { result.assume_init_read().is_none() && topology.assume_init().is_none() });
    assert_eq!(
        lapfit_learn(Some(&clique(3)), Some(&family), None, Some(&mut result)),
        LAPFIT_OK
    );
    // SAFETY: as above.
    assert_eq!(unsafe { result.assume_init() }.unwrap().0.edges().len(), 3);
}

#[test]
fn a_panic_in_a_batch_loses_no_other_result() {
    let (problems, family) = ([clique(3), clique(4), clique(5)], panicking_family());
    let (handles, mut results, mut statuses) =
        (problems.each_ref().map(Some), [None, None, None], [-1; 3]);
    // SAFETY: each array has three elements.
    let status = unsafe {
        lapfit_learn_batch(
            3,
            handles.as_ptr(),
            Some(&family),
            None,
            results.as_mut_ptr(),
            statuses.as_mut_ptr(),
        )
    };
    assert_eq!(
        (status, statuses),
        (
            LAPFIT_ERROR_INTERNAL,
            [LAPFIT_OK, LAPFIT_ERROR_INTERNAL, LAPFIT_OK]
        )
    );
    assert_eq!(
        results.map(|result| result.map(|result| result.0.edges().len())),
        [Some(3), None, Some(10)]
    );
    assert!(last_error().starts_with("problem 1: internal error: forced"));
}
