//! Filling gaps. Given the known set K, the missing set M has the mean that solves L_MM x_M = -L_MK x_K, and the
//! inverse of L_MM as its covariance.

use std::collections::BTreeMap;

use super::checks::check_finite;
use crate::input::{Options, check_signals_with_gaps};
use crate::linalg::factor::{Factor, Link, first_singular_vertex};
use crate::linalg::iterative::LinearSystem;
use crate::output::WeightedGraph;
use crate::support::error::{At, Error, Result, error};
use crate::support::run::{Run, with_run};
use crate::support::{memo, memory};

const WHAT: &str = "the gaps";
/// What a signal's entry in the list of patterns takes, rounded up.
const BYTES_PER_SIGNAL: usize = 256;
/// Patterns on this many vertices and edges in all take a millisecond or more, which repays starting a thread.
const PARALLEL_ENTRIES: usize = 1 << 16;

/// Signals with their gaps filled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interpolation {
    /// The known values as they were, and the best estimate of the others.
    pub signals: Vec<f64>,
    /// The variance of each value's error under the graph's model, which is 0 where it was known.
    pub variances: Vec<f64>,
}

/// Replaces each NaN of signals that lie one after another by its best estimate from the signal's other values.
///
/// Signals are centred first, except in the combinatorial class. Those with the same gaps share one factor. A
/// component with no loop needs a known value in each signal. The options count as in [`denoise`](crate::denoise).
pub fn interpolate(
    graph: &impl AsRef<WeightedGraph>,
    signals: &[f64],
    options: &Options,
) -> Result<Vec<f64>> {
    Ok(fill_gaps(graph.as_ref(), signals, false, options)?.signals)
}

/// As [`interpolate`], with the variances too. Those always take a factor, even where it fills in.
pub fn interpolate_with_variances(
    graph: &impl AsRef<WeightedGraph>,
    signals: &[f64],
    options: &Options,
) -> Result<Interpolation> {
    fill_gaps(graph.as_ref(), signals, true, options)
}

/// Where a signal has gaps. It is also the key under which a graph remembers their factor.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    /// Ascending.
    missing: Vec<u32>,
    wants_variances: bool,
}

/// One signal, in the result's arrays.
struct Row<'a> {
    number: usize,
    values: &'a mut [f64],
    variances: Option<&'a mut [f64]>,
}

/// An edge from a missing vertex, by its place among those, to a known one.
struct BoundaryEdge {
    place: u32,
    known: u32,
    weight: f64,
}

/// All that is needed to fill one pattern of gaps.
struct Filler {
    system: LinearSystem,
    boundary: Vec<BoundaryEdge>,
    /// Of the missing vertices, if they are wanted.
    variances: Vec<f64>,
}

fn fill_gaps(
    graph: &WeightedGraph,
    signals: &[f64],
    wants_variances: bool,
    options: &Options,
) -> Result<Interpolation> {
    let n = graph.vertex_count();
    check_signals_with_gaps(signals, n)?;
    let mut result = Interpolation {
        signals: memory::collect(signals.iter().copied(), WHAT)?,
        variances: memory::filled(if wants_variances { signals.len() } else { 0 }, 0.0, WHAT)?,
    };
    let groups = by_pattern(&mut result, n)?;

    // More patterns than a graph can remember would only push each other out, and those of a frame loop too.
    let are_few = groups.len() <= memo::KEPT;
    let fill_group = |run: Run<'_>, (pattern, mut rows): (Pattern, Vec<Row<'_>>)| {
        let make = |pattern: &Pattern| Filler::new(graph, pattern, rows[0].number, run);
        if are_few {
            let remembered = graph.memo.recall(pattern, make)?;
            remembered
                .value
                .fill(&remembered.key.missing, &mut rows, run)
        } else {
            make(&pattern)?.fill(&pattern.missing, &mut rows, run)
        }
    };
    let is_large = groups.len() * (n + graph.edges().len()) >= PARALLEL_ENTRIES;
    let outcomes = with_run(&options.run, |run| run.map(groups, is_large, fill_group))?;
    outcomes.into_iter().collect::<Result<()>>()?;
    check_finite(&result.signals, n)?;
    check_finite(&result.variances, n)?;
    Ok(result)
}

/// The signals that have gaps, grouped by where, in the order of each group's first.
fn by_pattern(result: &mut Interpolation, n: usize) -> Result<Vec<(Pattern, Vec<Row<'_>>)>> {
    memory::probe(BYTES_PER_SIGNAL * (result.signals.len() / n), WHAT)?;
    let mut groups: BTreeMap<Pattern, Vec<Row<'_>>> = BTreeMap::new();
    let mut rows_of_variances = result.variances.chunks_exact_mut(n);
    for (number, values) in result.signals.chunks_exact_mut(n).enumerate() {
        let variances = rows_of_variances.next();
        let gap_count = values.iter().filter(|value| value.is_nan()).count();
        if gap_count == 0 {
            continue;
        }
        let mut missing = memory::with_capacity(gap_count, WHAT)?;
        missing.extend((0..n as u32).filter(|&v| values[v as usize].is_nan()));
        let pattern = Pattern {
            missing,
            wants_variances: variances.is_some(),
        };
        groups.entry(pattern).or_default().push(Row {
            number,
            values,
            variances,
        });
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_unstable_by_key(|(_, rows)| rows[0].number);
    Ok(groups)
}

impl Filler {
    /// `signal` is the first with this pattern, for messages to name.
    fn new(graph: &WeightedGraph, pattern: &Pattern, signal: usize, run: Run<'_>) -> Result<Self> {
        let missing = &pattern.missing;
        let mut places = memory::filled(graph.vertex_count(), None, WHAT)?;
        for (place, &v) in (0u32..).zip(missing) {
            places[v as usize] = Some(place);
        }
        // Gaps are often few, so only this step goes through all the edges.
        let around = graph.matrix_with(|edge| places[edge.i].or(places[edge.j]).is_some())?;
        let boundary = boundary_of(&around.links, &places)?;

        // The factor would tell this too, but a network tells it from its loops at no cost.
        if around.loops.is_some()
            && let Some(v) = first_open_gap(graph, missing, &boundary)?
        {
            return Err(left_open(signal, v));
        }

        let matrix = around.restricted_to(missing)?;
        drop(around);
        let mut variances = Vec::new();
        // Only a factor gives the variances to full accuracy.
        let system = if !pattern.wants_variances {
            LinearSystem::new(&matrix, run)?
        } else if let Some(mut factor) = Factor::new(&matrix, run)? {
            variances = factor.selected_inverse(&matrix, run)?.variances;
            Some(factor.into())
        } else {
            None
        };
        let Some(system) = system else {
            return Err(left_open(
                signal,
                missing[first_singular_vertex(&matrix, run)?],
            ));
        };
        Ok(Self {
            system,
            boundary,
            variances,
        })
    }

    fn fill(&self, missing: &[u32], rows: &mut [Row<'_>], run: Run<'_>) -> Result<()> {
        let mut means = memory::filled(rows.len() * missing.len(), 0.0, WHAT)?;
        for (row, currents) in rows.iter().zip(means.chunks_exact_mut(missing.len())) {
            for edge in &self.boundary {
                currents[edge.place as usize] += edge.weight * row.values[edge.known as usize];
            }
        }
        self.system.solve(&mut means, run)?;
        for (row, means) in rows.iter_mut().zip(means.chunks_exact(missing.len())) {
            scatter(means, missing, row.values);
            if let Some(variances) = &mut row.variances {
                scatter(&self.variances, missing, variances);
            }
        }
        Ok(())
    }
}

/// A gap is held by a loop in its component, or by an edge to a known value there.
fn first_open_gap(
    graph: &WeightedGraph,
    missing: &[u32],
    boundary: &[BoundaryEdge],
) -> Result<Option<u32>> {
    let component = |v: u32| graph.components()[v as usize];
    let mut is_open = graph.floating_components()?;
    for edge in boundary {
        is_open[component(edge.known)] = false;
    }
    Ok(missing.iter().copied().find(|&v| is_open[component(v)]))
}

/// `places` has each missing vertex's place among those.
fn boundary_of(edges: &[Link], places: &[Option<u32>]) -> Result<Vec<BoundaryEdge>> {
    let crossing = edges.iter().filter_map(|edge| {
        let (place, known) = match (places[edge.i as usize], places[edge.j as usize]) {
            (Some(place), None) => (place, edge.j),
            (None, Some(place)) => (place, edge.i),
            _ => return None,
        };
        Some(BoundaryEdge {
            place,
            known,
            weight: edge.weight,
        })
    });
    let mut boundary = memory::with_capacity(crossing.clone().count(), WHAT)?;
    boundary.extend(crossing);
    Ok(boundary)
}

fn scatter(values: &[f64], vertices: &[u32], signal: &mut [f64]) {
    for (&value, &v) in values.iter().zip(vertices) {
        signal[v as usize] = value;
    }
}

fn left_open(signal: usize, v: u32) -> Error {
    error!(
        Data,
        "signal {} has no known value in the component of vertex {}, and no loop holds that component, so any \
         level would fit; give one value there, or add loops",
        At(signal),
        At(v as usize)
    )
}
