//! The topology handle.

use std::mem::MaybeUninit;

use super::arguments::{copy_out, fill, output, required};
use super::guard::{answer, guard, lapfit_status};
use super::result::{diagnostic, known_parts, stop_code};
use crate::Topology;

/// The pairs that a method chooses, before they have weights. Immutable.
pub struct lapfit_topology(pub(super) Topology);

/// n, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_topology_vertex_count(topology: Option<&lapfit_topology>) -> usize {
    topology.map_or(0, |topology| topology.0.vertex_count())
}

/// The chosen pairs, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_topology_pair_count(topology: Option<&lapfit_topology>) -> usize {
    topology.map_or(0, |topology| topology.0.pairs().len())
}

/// `LAPFIT_STOP_CONVERGED`, unless the time limit or a cancel cut the search short; -1 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_topology_stop(topology: Option<&lapfit_topology>) -> i32 {
    topology.map_or(-1, |topology| stop_code(topology.0.stop()))
}

/// Writes the pairs: i < j, sorted by i, then j. Some may get a weight of zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_topology_pairs(
    topology: Option<&lapfit_topology>,
    capacity: usize,
    i: *mut usize,
    j: *mut usize,
) -> lapfit_status {
    guard(|| {
        let pairs = required(topology, "topology")?.0.pairs();
        // SAFETY: the header asks for two separate buffers with room for `capacity` elements.
        let (i, j) = unsafe {
            (
                output(i, capacity, pairs.len(), "i")?,
                output(j, capacity, pairs.len(), "j")?,
            )
        };
        fill(i, pairs.iter().map(|pair| pair.0));
        fill(j, pairs.iter().map(|pair| pair.1));
        Ok(())
    })
}

/// As `lapfit_result_components`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_topology_components(
    topology: Option<&lapfit_topology>,
    capacity: usize,
    labels: *mut usize,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            required(topology, "topology")?.0.components(),
            labels,
            capacity,
            "the labels",
        )
    })
}

/// As `lapfit_result_parts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_topology_parts(
    topology: Option<&lapfit_topology>,
    capacity: usize,
    labels: *mut usize,
) -> lapfit_status {
    // SAFETY: the header asks for room for `capacity` elements.
    guard(|| unsafe {
        copy_out(
            known_parts(required(topology, "topology")?.0.parts())?,
            labels,
            capacity,
            "the labels",
        )
    })
}

/// As `lapfit_result_diagnostic`.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_topology_diagnostic(
    topology: Option<&lapfit_topology>,
    which: i32,
    out: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    answer(out, || {
        diagnostic(required(topology, "topology")?.0.diagnostics(), which)
    })
}

/// Frees a topology.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_topology_free(topology: Option<Box<lapfit_topology>>) {
    drop(topology);
}
