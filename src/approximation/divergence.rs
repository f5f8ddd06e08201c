//! From a member's objective to its divergence.
//!
//! A combinatorial member says nothing of a signal's mean on each of its components, so both models are taken on the
//! signals whose means there are 0. With U the unit vectors that are constant on those components, the given model's
//! log determinant then falls by that of U' L0 U. Up to the components' sizes, that matrix is the Laplacian of the given
//! graph with each of them merged into one vertex.

use super::model::{Model, WHAT, grounded_factor};
use crate::graph::Edge;
use crate::input::{Laplacian, Options};
use crate::output::{Divergence, Graph, WeightedGraph};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) fn of(
    member: &Graph,
    given: &WeightedGraph,
    model: &Model,
    options: &Options,
    run: Run<'_>,
) -> Result<Divergence> {
    let mut constant = model.log_det - given.vertex_count() as f64;
    // The bound is on the objective. It carries over if that is the divergence's, with one constant for all the members.
    let mut has_bound = !options.has_penalty() && options.ridge == 0.0;
    if member.class() == Laplacian::Combinatorial {
        let count = member.weighted().component_count();
        let mut sizes = memory::filled(count, 0.0f64, WHAT)?;
        for &component in member.components() {
            sizes[component] += 1.0;
        }
        let (_, _, merged_log_det) =
            grounded_factor(&merged(given, member.components(), count)?, &[], run)?;
        constant += sizes.iter().map(|size| 1.0 + size.ln()).sum::<f64>() - merged_log_det;
        has_bound &= count == model.components;
    }
    // Rounding may take a divergence of 0 below it.
    let divergence_at = |objective: f64| (0.5 * (objective + constant)).max(0.0);
    let value = divergence_at(member.objective_on(&model.similarity)?);
    let lower_bound = if has_bound {
        divergence_at(member.lower_bound()).min(value)
    } else {
        0.0
    };
    Ok(Divergence { value, lower_bound })
}

/// The graph with the vertices of each of `count` groups merged into one.
fn merged(graph: &WeightedGraph, groups: &[usize], count: usize) -> Result<WeightedGraph> {
    let mut loops = memory::filled(count, 0.0, WHAT)?;
    for (&group, own_loop) in groups.iter().zip(&*graph.true_loops()?) {
        loops[group] += own_loop;
    }
    let between_groups = |edge: &Edge| Edge {
        i: groups[edge.i].min(groups[edge.j]),
        j: groups[edge.i].max(groups[edge.j]),
        weight: edge.weight,
    };
    let mut edges = memory::collect(graph.edges().iter().map(between_groups), WHAT)?;
    edges.retain(|edge| edge.i != edge.j);
    edges.sort_unstable_by_key(|edge| (edge.i, edge.j));
    edges.dedup_by(|edge, kept| {
        let is_parallel = (edge.i, edge.j) == (kept.i, kept.j);
        if is_parallel {
            kept.weight += edge.weight;
        }
        is_parallel
    });
    WeightedGraph::with_loops(edges, loops)
}
