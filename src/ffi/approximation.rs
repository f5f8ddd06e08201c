//! The nearest member of a family to a given graph.

use std::mem::MaybeUninit;

use super::arguments::required;
use super::family::lapfit_family;
use super::guard::{create, guard, lapfit_status};
use super::learn::with_defaults;
use super::options::lapfit_options;
use super::result::lapfit_result;
use super::weighted_graph::lapfit_graph;
use crate::approximate;
use crate::support::error::error;

/// The member of the family (NULL: all graphs) whose Gaussian model diverges least from the graph's. Its edges are among
/// the graph's own, or among the family's allowed pairs if it has any. Its class is the graph's unless the options set
/// one. All else is as in `lapfit_learn`, and no n x n matrix is made.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_approximate(
    graph: Option<&lapfit_graph>,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_result>>>>,
) -> lapfit_status {
    create(out, || {
        let graph = &required(graph, "graph")?.0;
        with_defaults(family, options, |family, options| {
            approximate(graph, family, options)
        })
        .map(lapfit_result)
    })
}

/// Whether the result comes from `lapfit_approximate`. False for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_has_divergence(result: Option<&lapfit_result>) -> bool {
    result.is_some_and(|result| result.0.divergence().is_some())
}

/// Gives the Kullback-Leibler divergence of such a result from the given graph, in nats, and a bound below that of
/// every member on the same pairs. Either output may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_result_divergence(
    result: Option<&lapfit_result>,
    divergence: Option<&mut MaybeUninit<f64>>,
    lower_bound: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    guard(|| {
        let known = required(result, "result")?.0.divergence().ok_or_else(|| {
            error!(Argument, "the result has no divergence, as no graph was given; make it with lapfit_approximate")
        })?;
        for (out, figure) in [(divergence, known.value), (lower_bound, known.lower_bound)] {
            if let Some(out) = out {
                out.write(figure);
            }
        }
        Ok(())
    })
}
