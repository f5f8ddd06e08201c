//! The first weights, from a guess at each link's leverage.
//!
//! Each link first gets about the weight that it would have alone. Its leverage among those is then guessed from the
//! preconditioner, which knows the tight clusters: a light link between two of them competes only with its like.
//! For weak correlations that gives a weight of about the correlation, which is right.

use super::links::{Links, Loops, Point, WHAT};
use crate::graph::{self, Pair, Weight};
use crate::linalg::iterative::{Hierarchy, Network, Preconditioner};
use crate::model::{Candidate, Class};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// A step multiplies a weight, so a pair that a warm start lacks still gets this share of its guess.
const SHARE_BESIDE_WARM_START: f64 = 0.05;
/// No link starts with less leverage, so that each has a weight to multiply.
const LEAST_LEVERAGE: f64 = 1e-9;

/// `distances` are those of U = I, and `warm` has sorted weights on any pairs, or none. It uses the network for its
/// own ends.
pub(super) fn point<C: Class>(
    links: &Links,
    pairs: &[Candidate<C>],
    distances: &[f64],
    warm: &[Pair<Weight>],
    network: &mut Network,
    run: Run<'_>,
) -> Result<Point> {
    let mut weights = lone_weights::<C>(links, pairs, distances)?;
    links.set_network(network, &weights, run)?;
    let preconditioner = Preconditioner::new(network, &Hierarchy::of(network, run)?)?;
    for (link, weight) in weights[..links.free_count()].iter_mut().enumerate() {
        let resistance = match links.pairs.get(link) {
            Some(pair) => preconditioner.resistance(pair.i as usize, pair.j as usize),
            None => preconditioner.variance(link - links.pairs.len()),
        };
        *weight = (*weight * resistance).clamp(LEAST_LEVERAGE, 1.0) / distances[link];
    }

    if !warm.is_empty() {
        let warm_weights = graph::values_in(pairs, warm).zip(distances);
        for (weight, (warm_weight, distance)) in weights.iter_mut().zip(warm_weights) {
            // No optimum has a leverage above 1, so a start in other units cannot do much harm.
            let given = warm_weight.map_or(0.0, |Weight(given)| given.min(1.0 / distance));
            *weight = given.max(SHARE_BESIDE_WARM_START * *weight);
        }
    }
    Ok(Point {
        weights,
        units: memory::filled(links.n, 1.0, WHAT)?,
    })
}

/// About the best weight of each link if it were the only one beside the loops; and the anchors.
fn lone_weights<C: Class>(
    links: &Links,
    pairs: &[Candidate<C>],
    distances: &[f64],
) -> Result<Vec<f64>> {
    let (of_pairs, of_loops) = distances.split_at(pairs.len());
    let mut weights = memory::with_capacity(links.len(), WHAT)?;
    if let Loops::Anchors = links.loops {
        weights.extend(of_pairs.iter().map(|distance| 1.0 / distance));
        weights.extend(anchors(links, &links.degrees(&weights)?)?);
    } else {
        // In these classes a pair's score is its correlation.
        let of_pair =
            |(pair, distance): (&Candidate<C>, &f64)| 2.0 * pair.score().min(1.0) / distance;
        weights.extend(pairs.iter().zip(of_pairs).map(of_pair));
        weights.extend(of_loops.iter().map(|distance| 1.0 / distance));
    }
    Ok(weights)
}

/// A loop as heavy as its edges at the heaviest vertex of each component, where it leaves the variances least.
fn anchors(links: &Links, degrees: &[f64]) -> Result<Vec<f64>> {
    let mut heaviest = memory::filled(links.component_count, None, WHAT)?;
    for (v, &component) in links.components.iter().enumerate() {
        let so_far = &mut heaviest[component as usize];
        if so_far.is_none_or(|u: usize| degrees[v] > degrees[u]) {
            *so_far = Some(v);
        }
    }
    let mut loops = memory::filled(links.n, 0.0, WHAT)?;
    for v in heaviest.into_iter().flatten() {
        loops[v] = if degrees[v] > 0.0 { degrees[v] } else { 1.0 };
    }
    Ok(loops)
}
