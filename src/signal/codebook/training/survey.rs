//! One pass over some blocks: what they cost, which members they use, and how to turn those.

use super::rate::Rate;
use super::turns::{TurnSums, Turns};
use crate::linalg::lanes::{Lanes, ZEROS, transpose};
use crate::linalg::simd::{LANES, vectorized};
use crate::signal::codebook::batches::{Task, grid_for};
use crate::signal::codebook::encoder::Encoder;
use crate::signal::codebook::modes::SetKey;
use crate::signal::codebook::offer::Candidate;
use crate::support::error::Result;
use crate::support::memory;

/// A name counts for this share of its bits, so that a member also learns from the blocks that it
/// nearly wins. From 0.2 to 0.7 did alike.
const NAMING_SHARE: f64 = 0.35;
/// The real cost strays from the smooth one by about this times the root of a block's bits. So a block
/// counts for every transform that comes that near its cheapest. A third of this saves 0.17 less.
const TEMPERATURE: f32 = 0.16;
/// A transform that is this many temperatures dearer than the cheapest gets none of a block.
const HOPELESS: f32 = 16.0;
/// A block of this cost has the weight 1, and dearer ones have less. A saving is a mean over the
/// quantiser steps, and unweighted, the finest step would rule it.
const TYPICAL_BITS: f32 = 40.0;
/// How fast the weight falls with the cost. From 0.5 to 0.8 did alike.
const WEIGHT_EXPONENT: f32 = 0.7;

/// What the blocks of one task say about their set.
#[derive(Default)]
pub(super) struct Survey {
    /// The weighted sum of each block's least cost.
    pub cost: f64,
    /// The blocks that each member takes.
    pub uses: Vec<f64>,
    /// For each member, across and down.
    pub turns: Vec<[Turns; 2]>,
}

/// Some blocks, with what does not change from round to round.
pub(super) struct Surveyor<'a> {
    task: &'a Task<'a>,
    encoder: &'a Encoder,
    /// For each batch, the least cost under the fixed transforms, or if there are none, the replaced.
    own_costs: Vec<Lanes>,
}

/// A batch under one transform.
struct Trial {
    coefficients: Vec<Lanes>,
    slopes: Vec<Lanes>,
    costs: Lanes,
}

impl Trial {
    fn new(set: SetKey) -> Result<Self> {
        Ok(Self {
            coefficients: grid_for(set)?,
            slopes: grid_for(set)?,
            costs: ZEROS,
        })
    }

    fn run(&mut self, candidate: &Candidate, pixels: &[Lanes], rate: &mut Rate) {
        vectorized!(candidate.apply(pixels, &mut self.slopes, &mut self.coefficients));
        self.costs = vectorized!(rate.cost(&self.coefficients, candidate.kept, &mut self.slopes));
    }
}

impl<'a> Surveyor<'a> {
    pub fn new(task: &'a Task<'a>, encoder: &'a Encoder) -> Result<Self> {
        let own = if encoder.fixed.is_empty() {
            &encoder.replaced
        } else {
            &encoder.fixed
        };
        let own = Candidate::of_pairs(own, task.set, encoder)?;
        let mut rate = Rate::new(task.set, encoder.has_contexts)?;
        let mut trial = Trial::new(task.set)?;
        let mut own_costs = memory::with_capacity(task.block_count.div_ceil(LANES), "the costs")?;
        task.for_each_batch(|batch| {
            let mut least = [f32::INFINITY; LANES];
            for candidate in &own {
                trial.run(candidate, &batch.pixels, &mut rate);
                least = std::array::from_fn(|lane| least[lane].min(trial.costs[lane]));
            }
            own_costs.push(least);
        })?;
        Ok(Self {
            task,
            encoder,
            own_costs,
        })
    }

    pub fn set(&self) -> SetKey {
        self.task.set
    }

    pub fn survey(&self, members: &[Candidate]) -> Result<Survey> {
        let set = self.set();
        let kept = set.sides().map(|side| self.encoder.kernel_rows(side));
        let sums_along = |axis: usize| TurnSums::new(set.sides()[axis], kept[axis], kept[1 - axis]);
        let mut trials = Vec::new();
        let mut sums = Vec::new();
        for _ in members {
            trials.push(Trial::new(set)?);
            sums.push([sums_along(0)?, sums_along(1)?]);
        }
        let mut rate = Rate::new(set, self.encoder.has_contexts)?;
        let mut by_row = Trial::new(set)?;
        let mut weights = vec![ZEROS; members.len()];
        let mut survey = Survey {
            uses: vec![0.0; members.len()],
            ..Survey::default()
        };
        let mut own_costs = self.own_costs.iter();
        self.task.for_each_batch(|batch| {
            let own_costs = own_costs.next().expect("each batch has its costs");
            for (trial, member) in trials.iter_mut().zip(members) {
                trial.run(member, &batch.pixels, &mut rate);
            }
            // Spare lanes hold zeros, so their stale weights add nothing.
            for (lane, &own_cost) in own_costs.iter().enumerate().take(batch.len) {
                self.share_block(lane, own_cost, &trials, &mut weights, &mut survey);
            }
            for ((trial, [across, down]), weights) in trials.iter().zip(&mut sums).zip(&weights) {
                vectorized!({
                    across.add(&trial.coefficients, &trial.slopes, weights);
                    transpose(&trial.coefficients, set.height, &mut by_row.coefficients);
                    transpose(&trial.slopes, set.height, &mut by_row.slopes);
                    down.add(&by_row.coefficients, &by_row.slopes, weights);
                });
            }
        })?;
        survey.turns = sums
            .iter()
            .map(|axes| axes.each_ref().map(TurnSums::totals))
            .collect();
        Ok(survey)
    }

    /// Divides one block's weight among the transforms on offer, by a soft minimum of their costs.
    fn share_block(
        &self,
        lane: usize,
        own_cost: f32,
        trials: &[Trial],
        weights: &mut [Lanes],
        survey: &mut Survey,
    ) {
        // Only differences matter, so the fixed transforms get the bits of a name off.
        let fixed_cost = if self.encoder.fixed.is_empty() {
            f32::INFINITY
        } else {
            own_cost - (NAMING_SHARE * self.encoder.naming_bits) as f32
        };
        let least = trials
            .iter()
            .map(|trial| trial.costs[lane])
            .fold(fixed_cost, f32::min);
        let temperature = TEMPERATURE * (1.0 + own_cost).sqrt();
        let odds = |cost: f32| {
            let excess = (cost - least) / temperature;
            if excess < HOPELESS {
                (-excess).exp()
            } else {
                0.0
            }
        };
        let mut total_odds = odds(fixed_cost);
        for (weights, trial) in weights.iter_mut().zip(trials) {
            weights[lane] = odds(trial.costs[lane]);
            total_odds += weights[lane];
        }
        let block_weight = (2.0 * TYPICAL_BITS / (TYPICAL_BITS + own_cost)).powf(WEIGHT_EXPONENT);
        for (weights, uses) in weights.iter_mut().zip(&mut survey.uses) {
            let share = weights[lane] / total_odds;
            *uses += f64::from(share);
            weights[lane] = block_weight * share;
        }
        survey.cost += f64::from(block_weight) * f64::from(least);
    }
}
