//! Splitting a graph into J components by repeated minimum cuts (Saran and Vazirani).

use super::score;
use crate::graph::{Pair, UnionFind};
use crate::linalg::simd::{axpy, max_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The most n^3 times the number of cuts. Past it, the spanning forest alone decides the components.
const MAX_WORK: f64 = 2.5e9;
const WHAT: &str = "minimum cuts";

/// A connected group of vertices, with the score across its minimum cut and one side of that.
struct Group {
    vertices: Vec<usize>,
    cut: Option<(f64, Vec<usize>)>,
}

/// A label for each vertex, or `None` if the graph is too large or the run stopped.
pub(super) fn split(
    n: usize,
    pairs: &[Pair],
    wanted: usize,
    run: Run<'_>,
) -> Result<Option<Vec<u32>>> {
    let mut sets = UnionFind::of(n, pairs);
    if (n as f64).powi(3) * (wanted - sets.count()) as f64 > MAX_WORK {
        return Ok(None);
    }
    let _memory = run.reserve(16 * n * n, WHAT)?;
    let largest = max_by(pairs, pairs, |pair, _| pair.value).max(f64::MIN_POSITIVE);
    let mut weights = memory::filled(n * n, 0.0, WHAT)?;
    for pair in pairs {
        // Every pair keeps some weight, so that the sides of a minimum cut are connected.
        let (weight, (i, j)) = ((score(pair) / largest).max(1e-100), pair.ends());
        (weights[i * n + j], weights[j * n + i]) = (weight, weight);
    }
    let mut labels = sets.labels();
    let mut groups: Vec<Group> = (0..sets.count())
        .map(|_| Group {
            vertices: Vec::new(),
            cut: None,
        })
        .collect();
    labels
        .iter()
        .enumerate()
        .for_each(|(v, &label)| groups[label as usize].vertices.push(v));
    while groups.len() < wanted {
        for group in groups.iter_mut().filter(|group| group.cut.is_none()) {
            let Some(cut) = stoer_wagner(&weights, n, &group.vertices, run)? else {
                return Ok(None);
            };
            group.cut = Some(cut);
        }
        let cost = |group: &Group| group.cut.as_ref().map_or(f64::INFINITY, |cut| cut.0);
        let label = groups.len() as u32;
        let cheapest = groups
            .iter_mut()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .expect("there is a group");
        let (_, side) = cheapest.cut.take().expect("every group was cut");
        side.iter().for_each(|&v| labels[v] = label);
        cheapest.vertices.retain(|&v| labels[v] != label);
        groups.push(Group {
            vertices: side,
            cut: None,
        });
    }
    Ok(Some(labels))
}

/// The minimum cut among these vertices; infinite for a single one.
fn stoer_wagner(
    weights: &[f64],
    n: usize,
    vertices: &[usize],
    run: Run<'_>,
) -> Result<Option<(f64, Vec<usize>)>> {
    let stride = vertices.len();
    let mut w = memory::with_capacity(stride * stride, WHAT)?;
    vertices
        .iter()
        .for_each(|&i| w.extend(vertices.iter().map(|&j| weights[i * n + j])));
    let mut members: Vec<Vec<usize>> = vertices.iter().map(|&v| vec![v]).collect();
    let (mut best, mut pull) = ((f64::INFINITY, Vec::new()), vec![0.0; stride]);
    for size in (2..=stride).rev() {
        if run.should_stop() {
            return Ok(None);
        }
        // Add the most tightly attached vertex each time; the last one is a minimum cut from the one before.
        let pull = &mut pull[..size];
        pull.fill(0.0);
        let (mut previous, mut last, mut across) = (0, 0, 0.0);
        vectorized!(for _ in 1..size {
            pull[last] = f64::NEG_INFINITY;
            axpy(pull, 1.0, &w[last * stride..][..size]);
            across = max_by(pull, pull, |x, _| x);
            // Sums that differ only by rounding count as tied, whatever the units.
            let tied = across * (1.0 - 1e-13);
            (previous, last) = (
                last,
                pull.iter()
                    .position(|&x| x >= tied)
                    .expect("a vertex is left"),
            );
        });
        if across < best.0 * (1.0 - 1e-13) {
            best = (across, members[last].clone());
        }
        // Merge the last into the one before, and move the final row into its place.
        for k in 0..size {
            w[previous * stride + k] += w[last * stride + k];
            w[k * stride + previous] = w[previous * stride + k];
        }
        for k in 0..size {
            w[last * stride + k] = w[(size - 1) * stride + k];
            w[k * stride + last] = w[last * stride + k];
        }
        let merged = std::mem::take(&mut members[last]);
        members[previous].extend(merged);
        members.swap_remove(last);
    }
    Ok(Some(best))
}
