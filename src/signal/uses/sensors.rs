//! Choosing sensors greedily: each is the vertex that most lowers the summed variance, given those before it.
//!
//! Vertex v gains (C^2)_vv / c_vv. That diagonal would take n solves, but it is also the slope of the variances as a
//! multiple of the identity is added to L. So two selected inverses estimate every gain, and a solve for each of
//! the few best decides among them.

use std::cmp::Reverse;

use super::conditioned::{Conditioned, WHAT};
use crate::input::Options;
use crate::linalg::simd::{dot, largest};
use crate::output::WeightedGraph;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The multiple of the identity is this share of the lowest frequency at most. The estimates err by that share, and by
/// the variances' rounding over it.
const SHIFT_SHARE: f64 = 1e-4;
/// A vertex whose estimate is within this share of the best is a finalist,
const FINALIST_MARGIN: f64 = 10.0 * SHIFT_SHARE;
/// up to this many. More lie that close only on a large smooth graph, where the estimates all err alike.
const MOST_FINALISTS: usize = 8;
/// Figures within this share of each other tie, and the lower vertex wins.
const TIE: f64 = 1e-12;
/// Factors are made afresh after this many sensors, when a column's updates cost about as much as its solve;
const MOST_UPDATES: usize = 32;
/// and once a variance or the best gain has fallen to this share, which has cost it two digits.
const LEAST_SHARE_LEFT: f64 = 0.01;

/// `count` vertices from which [`interpolate`](crate::interpolate) can best estimate the others, in the order of choice.
///
/// Each is the one that most lowers the summed variance of the errors, so the first k of them are the answer for k. That
/// variance is infinite while a component with no loop has no sensor, so those get theirs first, from the largest down.
/// The options count as in [`denoise`](crate::denoise).
pub fn choose_sensors(
    graph: &impl AsRef<WeightedGraph>,
    count: usize,
    options: &Options,
) -> Result<Vec<usize>> {
    let graph = graph.as_ref();
    let n = graph.vertex_count();
    ensure!(
        count <= n,
        Argument,
        "{count} sensors are asked for, but there are {n} vertices; ask for no more"
    );
    with_run(&options.run, |run| {
        let mut sensors = centres_of_floating_components(graph, run)?;
        sensors.truncate(count);
        while sensors.len() < count {
            add_sensors(graph, &mut sensors, count, run)?;
        }
        Ok(sensors)
    })
}

/// In each floating component, the vertex with the least summed resistance to the others.
fn centres_of_floating_components(graph: &WeightedGraph, run: Run<'_>) -> Result<Vec<usize>> {
    let floats = graph.floating_components()?;
    if !floats.contains(&true) {
        return Ok(Vec::new());
    }
    let components = graph.components();
    let mut vertices = memory::collect(0..graph.vertex_count() as u32, WHAT)?;
    let grounded = Conditioned::new(&graph.grounded_matrix()?.0, &vertices, run)?;
    let row_sums = grounded.row_sums(run)?;

    vertices.retain(|&v| floats[components[v as usize]]);
    vertices.sort_unstable_by_key(|&v| (components[v as usize], v));
    let mut centres = memory::with_capacity(floats.len(), WHAT)?;
    for members in vertices.chunk_by(|&u, &v| components[u as usize] == components[v as usize]) {
        let members = members.iter().map(|&v| v as usize);
        let size = members.len();
        let trace: f64 = members.clone().map(|v| grounded.variances[v]).sum();
        let resistance = |v: usize| trace + size as f64 * grounded.variances[v] - 2.0 * row_sums[v];
        let least = members
            .clone()
            .map(resistance)
            .fold(f64::INFINITY, f64::min);
        let centre = members
            .clone()
            .find(|&v| resistance(v) <= least + TIE * trace);
        centres.extend(centre.map(|v| (Reverse(size), v)));
    }
    centres.sort_unstable();
    memory::collect(centres.into_iter().map(|(_, v)| v), WHAT)
}

/// Adds at least one sensor, and goes on towards `count` while one pair of factors serves.
fn add_sensors(
    graph: &WeightedGraph,
    sensors: &mut Vec<usize>,
    count: usize,
    run: Run<'_>,
) -> Result<()> {
    let mut is_open = memory::filled(graph.vertex_count(), true, WHAT)?;
    for &v in sensors.iter() {
        is_open[v] = false;
    }
    let mut vertices = memory::collect(0..graph.vertex_count() as u32, WHAT)?;
    vertices.retain(|&v| is_open[v as usize]);
    let update_count = MOST_UPDATES.min(count - sensors.len());
    let _memory = run.reserve(2 * update_count * size_of::<f64>() * vertices.len(), WHAT)?;

    let mut round = Round::new(graph, &vertices, run)?;
    for _ in 0..update_count {
        let Some(place) = round.choose(run)? else {
            break;
        };
        sensors.push(vertices[place] as usize);
    }
    Ok(())
}

/// The vertices that had no sensor when the factors were made, by their places among those.
struct Round {
    plain: Conditioned,
    /// With the multiple of the identity.
    shifted: Conditioned,
    first_variances: Vec<f64>,
    /// The best estimate before the round's first choice.
    first_estimate: Option<f64>,
    /// The places that still have no sensor, ascending.
    open: Vec<usize>,
}

impl Round {
    fn new(graph: &WeightedGraph, vertices: &[u32], run: Run<'_>) -> Result<Self> {
        let mut matrix = graph.matrix()?.restricted_to(vertices)?;
        let plain = Conditioned::new(&matrix, vertices, run)?;
        // No eigenvalue of C is above its largest row sum.
        matrix.shift(SHIFT_SHARE / largest(&plain.row_sums(run)?));
        Ok(Self {
            shifted: Conditioned::new(&matrix, vertices, run)?,
            first_variances: memory::collect(plain.variances.iter().copied(), WHAT)?,
            first_estimate: None,
            open: memory::collect(0..vertices.len(), WHAT)?,
            plain,
        })
    }

    /// The gain of a place, times the multiple of the identity.
    fn estimate(&self, place: usize) -> f64 {
        1.0 - self.shifted.variances[place] / self.plain.variances[place]
    }

    /// The best place, which then has a sensor; or `None` if the updates have cost too many digits.
    fn choose(&mut self, run: Run<'_>) -> Result<Option<usize>> {
        let best_estimate = self
            .open
            .iter()
            .map(|&place| self.estimate(place))
            .fold(f64::NEG_INFINITY, f64::max);
        let keeps_digits = |&place: &usize| {
            self.plain.variances[place] >= LEAST_SHARE_LEFT * self.first_variances[place]
        };
        if let Some(first) = self.first_estimate
            && !(best_estimate >= LEAST_SHARE_LEFT * first && self.open.iter().all(keeps_digits))
        {
            return Ok(None);
        }
        self.first_estimate.get_or_insert(best_estimate);

        let mut best: Option<(usize, f64, Vec<f64>)> = None;
        for place in self.finalists(best_estimate)? {
            let update = self.plain.update_for(place, run)?;
            let gain = dot(&update, &update);
            if best
                .as_ref()
                .is_none_or(|(_, best_gain, _)| gain > best_gain * (1.0 + TIE))
            {
                best = Some((place, gain, update));
            }
        }
        let Some((place, _, update)) = best.filter(|(_, gain, _)| gain.is_finite()) else {
            return Err(error!(
                Data,
                "the variances overflow; bring the weights nearer to 1"
            ));
        };
        self.plain.condition(update);
        self.shifted.condition(self.shifted.update_for(place, run)?);
        self.open.retain(|&other| other != place);
        Ok(Some(place))
    }

    /// Ascending. The first that is near the best is always one, so that it wins if they all tie.
    fn finalists(&self, best_estimate: f64) -> Result<Vec<usize>> {
        let mut near = memory::collect(self.open.iter().copied(), WHAT)?;
        near.retain(|&place| {
            self.estimate(place) >= best_estimate - FINALIST_MARGIN * best_estimate.abs()
        });
        if near.len() > MOST_FINALISTS {
            let better_first = |&a: &usize, &b: &usize| {
                self.estimate(b)
                    .total_cmp(&self.estimate(a))
                    .then(a.cmp(&b))
            };
            near[1..].select_nth_unstable_by(MOST_FINALISTS - 1, better_first);
            near.truncate(MOST_FINALISTS);
            near.sort_unstable();
        }
        Ok(near)
    }
}
