//! The step on the weights, and the pruning that gives exact zeros.

use super::links::{Links, Loops, WHAT};
use super::schedule::Pace;
use crate::graph::{self, Pair, UnionFind};
use crate::linalg::iterative::CHUNK;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Momentum changes no weight by more than the exponential of this, so that one poor estimate does little harm.
const LONGEST_STEP: f64 = 1.5;
/// A link with a larger r / d takes the plain step. The start may leave the links between tight clusters many
/// decades too light.
const FAR_TOO_LIGHT: f64 = 4.0;
/// The least w d of a link that is not pruned. It costs the objective nothing, and keeps products of weights normal.
const LEAST_LEVERAGE: f64 = 1e-12;
/// A link of high leverage reaches its best weight in one step, and momentum would carry it past. So a bridge loses
/// this share of the momentum.
const LEVERAGE_DRAG: f64 = 0.5;
/// A link of less leverage is pruned unless it pulls upwards. Losing it costs about the square of this.
const NEGLIGIBLE_LEVERAGE: f64 = 1e-6;
/// The share of each round in the running mean of log(r / d) that pruning reads, where resistances are noisy.
const NEWEST_SHARE_WITH_NOISE: f64 = 0.15;
/// The roundings that a diagonal entry meets on its way to the caller, beside those of its sum, with a margin.
const DIAGONAL_ROUNDINGS: f64 = 16.0;

/// What a link remembers of the rounds so far.
#[derive(Clone, Copy, Default)]
struct Trend {
    /// The momentum of the log of its weight.
    velocity: f32,
    /// The running mean of log(r / d).
    pull: f32,
}

pub(super) struct Update {
    /// For each link that is fitted.
    trends: Vec<Trend>,
    /// For each vertex, in the generalized class: the least share of its degree that its loop may have.
    least_loop_shares: Vec<f64>,
    is_noisy: bool,
}

impl Update {
    pub fn new(links: &Links, is_noisy: bool) -> Result<Self> {
        let least_share = |degree: u32| (f64::from(degree) + DIAGONAL_ROUNDINGS) * f64::EPSILON;
        let degrees = match links.loops {
            Loops::Scaled => graph::degrees(links.n, &links.pairs),
            Loops::Free(_) | Loops::Anchors => Vec::new(),
        };
        Ok(Self {
            trends: memory::filled(links.free_count(), Trend::default(), WHAT)?,
            least_loop_shares: memory::collect(degrees.into_iter().map(least_share), WHAT)?,
            is_noisy,
        })
    }

    /// Multiplies each weight by about its resistance over its distance.
    pub fn step(
        &mut self,
        weights: &mut [f64],
        resistances: &[f64],
        distances: &[f64],
        pace: Pace,
        run: Run<'_>,
    ) -> Result<()> {
        let newest_share = if self.is_noisy {
            NEWEST_SHARE_WITH_NOISE
        } else {
            1.0
        };
        let chunks = self.trends.chunks_mut(CHUNK).zip(weights.chunks_mut(CHUNK));
        run.map(chunks.enumerate(), true, |_, (chunk, (trends, weights))| {
            for (k, (trend, weight)) in (chunk * CHUNK..).zip(trends.iter_mut().zip(weights)) {
                if *weight == 0.0 {
                    continue;
                }
                // No link has more resistance than its own, and only rounding leaves it none.
                let resistance = resistances[k].min(1.0 / *weight).max(f64::MIN_POSITIVE);
                let ratio = resistance / distances[k];
                if ratio > FAR_TOO_LIGHT {
                    // The plain step cannot overshoot, however long it is.
                    *weight *= ratio;
                    *trend = Trend::default();
                    continue;
                }
                let pull = ratio.ln().max(-LONGEST_STEP);
                trend.pull += (newest_share * (pull - f64::from(trend.pull))) as f32;

                let push = pace.step * pull;
                let momentum = pace.momentum * (1.0 - LEVERAGE_DRAG * (*weight * resistance));
                let velocity = momentum * f64::from(trend.velocity) + push;
                trend.velocity = velocity as f32;
                // Nesterov's form, which looks one step ahead.
                let change = (push + momentum * velocity).clamp(-LONGEST_STEP, LONGEST_STEP);
                *weight = (*weight * change.exp()).max(LEAST_LEVERAGE / distances[k]);
            }
        })?;
        Ok(())
    }

    /// Raises the loops that the rounding of L's diagonal would lose. L is then definite as it is stored.
    pub fn hold_loops(&self, links: &Links, weights: &mut [f64]) -> Result<()> {
        if self.least_loop_shares.is_empty() {
            return Ok(());
        }
        let degrees = links.degrees(weights)?;
        let loops = &mut weights[links.pairs.len()..];
        for ((own_loop, degree), share) in
            loops.iter_mut().zip(degrees).zip(&self.least_loop_shares)
        {
            *own_loop = own_loop.max(share * degree);
        }
        Ok(())
    }

    /// Takes the weight from the links that are best without any, but leaves the components as they are.
    ///
    /// With the others fixed, a link's best weight is w + 1 / d - 1 / r. That is 0 or less where its leverage is
    /// below 1 - r / d.
    pub fn prune(&self, links: &Links, weights: &mut [f64], distances: &[f64]) -> Result<()> {
        let ground = links.n;
        let prunable = match links.loops {
            Loops::Free(_) => links.len(),
            Loops::Scaled | Loops::Anchors => links.pairs.len(),
        };
        let ends = |k: usize| match links.pairs.get(k) {
            Some(pair) => pair.bare(),
            None => Pair::between(k - links.pairs.len(), ground),
        };
        let mut components = UnionFind::new(links.n + 1);
        let mut idle = memory::with_capacity(prunable, WHAT)?;
        for k in (0..prunable).filter(|&k| weights[k] > 0.0) {
            if weights[k] * distances[k] < NEGLIGIBLE_LEVERAGE - f64::from(self.trends[k].pull) {
                idle.push(k as u32);
            } else {
                components.join(&ends(k));
            }
        }

        // Of those that would split a component, the ones with the most leverage stay.
        let mut bridges = memory::with_capacity(idle.len(), WHAT)?;
        for k in idle.into_iter().map(|k| k as usize) {
            let weight = std::mem::take(&mut weights[k]);
            if components.separates(&ends(k)) {
                bridges.push((k, weight));
            }
        }
        let leverage = |&(k, weight): &(usize, f64)| weight * distances[k];
        bridges.sort_unstable_by(|a, b| leverage(b).total_cmp(&leverage(a)).then(a.0.cmp(&b.0)));
        for (k, weight) in bridges {
            if components.join(&ends(k)) {
                // Unless loops hold its two sides, it is now a bridge, whose leverage is 1.
                weights[k] = if let Loops::Scaled = links.loops {
                    weight
                } else {
                    1.0 / distances[k]
                };
            }
        }
        Ok(())
    }
}
