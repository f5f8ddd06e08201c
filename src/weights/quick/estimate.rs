//! A point with its objective, and the fit that it stands for.

use super::links::{Links, Loops, Point, WHAT};
use crate::graph::{self, Pair, UnionFind, Weight};
use crate::linalg::iterative::{CHUNK, LogDet};
use crate::linalg::simd::{dot, larger};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, Stop};
use crate::weights::fit::{Evidence, Fit};
use crate::weights::grounding::IDLE_WEIGHT;
use crate::weights::strategy::Strategies;

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub objective: f64,
    pub standard_error: f64,
    /// With the noise of the resistances in it.
    pub residual: f64,
}

impl Estimate {
    pub fn of(
        links: &Links,
        point: &Point,
        distances: &[f64],
        resistances: &[f64],
        log_det: LogDet,
        run: Run<'_>,
    ) -> Result<Self> {
        let trace = dot(&point.weights, distances);
        Ok(Self {
            objective: trace - log_det.value - links.log_det_over_network(point)?,
            standard_error: log_det.standard_error,
            residual: residual(links, point, resistances, run)?,
        })
    }

    pub fn is_finite(&self) -> bool {
        (self.objective + self.standard_error + self.residual).is_finite()
    }

    /// The fit of the point that this was taken at. Its iterations and its work are the caller's to set.
    pub fn into_fit(self, links: &Links, point: &Point) -> Result<Fit> {
        let Point { weights, units } = point;
        let (of_pairs, own_loops) = weights.split_at(links.pairs.len());
        let mut diagonal = links.degrees(weights)?;
        if !matches!(links.loops, Loops::Anchors) {
            for ((entry, own_loop), unit) in diagonal.iter_mut().zip(own_loops).zip(units) {
                *entry = (*entry + own_loop) * unit * unit;
            }
        }

        let mut edges: Vec<Pair<Weight>> = memory::with_capacity(links.pairs.len(), WHAT)?;
        for (pair, &weight) in links
            .pairs
            .iter()
            .zip(of_pairs)
            .filter(|link| *link.1 > 0.0)
        {
            let [u_i, u_j] = pair.vertices().map(|v| units[v]);
            edges.push(pair.with(Weight(weight * u_i * u_j)));
        }
        let mut loops = Vec::new();
        if let Loops::Free(_) = links.loops {
            loops = memory::collect(own_loops.iter().copied(), WHAT)?;
            add_idle_bridges(links, &mut edges);
        }
        edges.shrink_to_fit();
        Ok(Fit {
            weights: edges,
            diagonal,
            loops,
            objective: self.objective,
            standard_error: self.standard_error,
            residual: self.residual,
            stop: Stop::Estimate,
            iterations: 0,
            work: 0.0,
            ran: Strategies::default(),
            evidence: Evidence::NONE,
        })
    }
}

/// Gives the sorted edges of a dominant fit the components of its topology; see [`IDLE_WEIGHT`].
fn add_idle_bridges(links: &Links, edges: &mut Vec<Pair<Weight>>) {
    let mut components = UnionFind::of(links.n, &*edges);
    if components.count() > links.component_count {
        let bridges = links.pairs.iter().filter(|pair| components.join(pair));
        edges.extend(bridges.map(|pair| pair.with(Weight(IDLE_WEIGHT))));
        graph::sort(edges);
    }
}

/// The largest relative error in the optimality conditions of L itself.
fn residual(links: &Links, point: &Point, resistances: &[f64], run: Run<'_>) -> Result<f64> {
    let Point { weights, units } = point;
    let variances = &resistances[links.pairs.len()..];
    // A link with no weight may fall short of its target.
    let error = |link: usize, found: f64, target: f64| {
        let violation = found / target - 1.0;
        if weights[link] > 0.0 {
            violation.abs()
        } else {
            violation
        }
    };
    let of_pair = |(link, pair): (usize, &Pair<f64>)| {
        let (i, j) = pair.ends();
        let from_units =
            (units[j] - units[i]) * (variances[i] / units[i] - variances[j] / units[j]);
        let spread = (resistances[link] + from_units) / (2.0 * units[i] * units[j]);
        error(link, spread, pair.value)
    };
    let of_chunks = run.map(
        links.pairs.chunks(CHUNK).enumerate(),
        true,
        |_, (chunk, pairs)| (chunk * CHUNK..).zip(pairs).map(of_pair).fold(0.0, larger),
    )?;
    let of_vertex = |v: usize| match &links.loops {
        Loops::Scaled => error(links.pairs.len() + v, variances[v], units[v] * units[v]),
        Loops::Free(targets) => error(links.pairs.len() + v, variances[v], targets[v]),
        Loops::Anchors => 0.0,
    };
    Ok(of_chunks
        .into_iter()
        .chain((0..links.n).map(of_vertex))
        .fold(0.0, larger))
}
