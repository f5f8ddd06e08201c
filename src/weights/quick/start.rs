//! The first weights, from a guess at each link's leverage.
//!
//! The leverages add up to n, so each vertex hands out one unit among its links, in proportion to the weights that
//! they would have alone. That is right for weak correlations, where a weight is about the correlation.

use super::WHAT;
use super::links::{Links, Loops, Point};
use crate::graph::{self, Pair, Weight};
use crate::model::{Candidate, Class};
use crate::support::error::Result;
use crate::support::memory;

/// A step multiplies a weight, so a pair that a warm start lacks still gets this share of its guess.
const SHARE_BESIDE_WARM_START: f64 = 0.05;
/// No link starts with less leverage.
const LEAST_LEVERAGE: f64 = 1e-9;

/// `distances` are those of U = I, and `warm` has sorted weights on any pairs, or none.
pub(super) fn point<C: Class>(
    links: &Links,
    pairs: &[Candidate<C>],
    distances: &[f64],
    warm: &[Pair<Weight>],
) -> Result<Point> {
    let (of_pairs, of_loops) = distances.split_at(pairs.len());
    let alone = |(pair, distance): (&Candidate<C>, &f64)| {
        let correlation = match links.loops {
            Loops::Scaled | Loops::Free(_) => pair.score().min(1.0),
            Loops::Anchors => 1.0,
        };
        2.0 * correlation / distance
    };
    let mut weights = memory::with_capacity(links.len(), WHAT)?;
    weights.extend(pairs.iter().zip(of_pairs).map(alone));
    let mut totals = links.degrees(&weights)?;
    for (total, &distance) in totals.iter_mut().zip(of_loops) {
        let alone = if distance > 0.0 { 1.0 / distance } else { 0.0 };
        weights.push(alone);
        *total += alone;
    }

    // From those shares to weights.
    let (pair_weights, loop_weights) = weights.split_at_mut(pairs.len());
    let warm_weights = graph::values_in(pairs, warm);
    for (((pair, weight), distance), warm_weight) in pairs
        .iter()
        .zip(&mut *pair_weights)
        .zip(of_pairs)
        .zip(warm_weights)
    {
        let [total_i, total_j] = pair.vertices().map(|v| totals[v]);
        let leverage = (*weight / total_i + *weight / total_j).clamp(LEAST_LEVERAGE, 1.0);
        *weight = leverage / distance;
        if !warm.is_empty() {
            // No optimum has a leverage above 1, so a start in other units cannot do much harm.
            let given = warm_weight.map_or(0.0, |Weight(given)| given.min(1.0 / distance));
            *weight = given.max(SHARE_BESIDE_WARM_START * *weight);
        }
    }
    if let Loops::Anchors = links.loops {
        anchor(links, &links.degrees(pair_weights)?, loop_weights)?;
    } else {
        for ((weight, total), distance) in loop_weights.iter_mut().zip(totals).zip(of_loops) {
            *weight = (*weight / total).max(LEAST_LEVERAGE) / distance;
        }
    }
    Ok(Point {
        weights,
        units: memory::filled(links.n, 1.0, WHAT)?,
    })
}

/// Puts a loop as heavy as its edges at the heaviest vertex of each component, where the variances stay least.
fn anchor(links: &Links, degrees: &[f64], loops: &mut [f64]) -> Result<()> {
    let mut heaviest = memory::filled(links.component_count, None, WHAT)?;
    for (v, &component) in links.components.iter().enumerate() {
        let so_far = &mut heaviest[component as usize];
        if so_far.is_none_or(|u: usize| degrees[v] > degrees[u]) {
            *so_far = Some(v);
        }
    }
    for v in heaviest.into_iter().flatten() {
        loops[v] = if degrees[v] > 0.0 { degrees[v] } else { 1.0 };
    }
    Ok(())
}
