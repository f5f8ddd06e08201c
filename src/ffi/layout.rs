//! Places for the vertices of a graph.

use super::arguments::{fill, output, required};
use super::guard::{guard, lapfit_status};
use super::options::{lapfit_options, or_default};
use super::weighted_graph::lapfit_graph;

/// Writes a place in the plane for each vertex, from the graph's own structure: 2 n doubles, with vertex v at
/// (xy[2 * v], xy[2 * v + 1]). Heavier edges are shorter, and a usual strong one has a length of about 1. The
/// components stand side by side, and no two vertices coincide. Of the options, which may be NULL, only the time
/// limit, the callback and the memory budget count. A call that is stopped is `LAPFIT_ERROR_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_layout(
    graph: Option<&lapfit_graph>,
    options: Option<&lapfit_options>,
    capacity: usize,
    xy: *mut f64,
) -> lapfit_status {
    guard(|| {
        let graph = &required(graph, "graph")?.0;
        // SAFETY: the header asks for a buffer with this capacity.
        let xy = unsafe { output(xy, capacity, 2 * graph.vertex_count(), "xy") }?;
        let places = crate::layout(graph, &or_default(options))?;
        fill(xy, places.into_flattened());
        Ok(())
    })
}
