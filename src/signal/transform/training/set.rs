//! A set of transforms to stand beside the DCT, trained as an encoder picks.
//!
//! This is Lloyd's algorithm. Each round fits a member to each cluster, and then gives each block to
//! its cheapest transform.

use super::fitter::Fitter;
use super::member::MemberFit;
use super::moments::{Sample, Weighted};
use super::rate_distortion::{self, Assigned};
use super::{seeding, stock};
use crate::input::{Family, Options};
use crate::linalg::simd::dot;
use crate::signal::transform::blocks::{Blocks, MAX_MAGNITUDE};
use crate::signal::transform::definition::{Form, Transform};
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_SET_SIZE;
use crate::support::memory;
use crate::support::run::{Run, with_run};

const WHAT: &str = "the clusters";
/// Twice as many gained nothing on photographs that were held out.
const ROUNDS: usize = 8;
/// A block's weight is 1 / (its mean square + this many squared steps). The rate is a logarithm, so
/// a loud block has no more bits to save than a moderate one; unweighted, a few would rule the fit.
/// From 0.2 to 1 did about as well.
const QUIET_MEAN_SQUARE: f64 = 0.5;
/// Covers the lists over blocks: the assignment, the clusters, and the angles that seed them.
const BYTES_PER_BLOCK: usize = 64;

impl Transform {
    /// `count` different transforms to stand beside the DCT, in an encoder whose quantiser step is
    /// about `step`. Only the graph form takes a family. Where the blocks are too few or too alike to
    /// give that many, products of paths such as DST-7 and DCT-8 fill the set.
    ///
    /// Progress gets the mean cost of a block, as squared error plus lambda times bits, and the share
    /// by which the last round lowered it. A time limit or a cancel gives the best set so far.
    pub fn learn_set(
        blocks: &Blocks,
        form: Form,
        step: f64,
        family: Option<&Family>,
        options: &Options,
        count: usize,
    ) -> Result<Vec<Self>> {
        ensure!(
            (1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&step),
            Argument,
            "the step is {step:?}; use the quantiser's positive step in pixel levels, such as 15"
        );
        ensure!(
            count > 0,
            Argument,
            "count is 0; ask for at least one transform"
        );
        ensure!(
            count <= MAX_SET_SIZE,
            Limit,
            "{count} transforms are past the limit of {MAX_SET_SIZE} for a set; ask for fewer"
        );
        let fitter = Fitter::new(blocks, form, family, options)?;
        with_run(&options.run, |run| {
            // Two sets are held at a time.
            let basis_len = if form == Form::Graph {
                blocks.size().pow(2)
            } else {
                0
            };
            let bytes = BYTES_PER_BLOCK * blocks.count() + 2 * count * basis_len * size_of::<f64>();
            let _memory = run.reserve(bytes, WHAT)?;
            let training = Training {
                blocks,
                fitter: &fitter,
                dct: Self::dct(blocks.width(), blocks.height())?,
                step,
                count,
                run: run.reporting(0.0),
            };
            let mut set = training.best_set()?;
            for member in &mut set {
                member.shape = training.dct.shape;
                member.stop = fitter.stop(run);
            }
            Ok(set)
        })
    }
}

struct Training<'a> {
    blocks: &'a Blocks,
    fitter: &'a Fitter<'a>,
    dct: Transform,
    step: f64,
    count: usize,
    run: Run<'a>,
}

impl Training<'_> {
    fn best_set(&self) -> Result<Vec<Transform>> {
        let mut best = stock::complete(
            vec![None; self.count],
            &self.dct,
            self.blocks,
            self.fitter.class(),
        )?;
        let (mut assigned, uncoded_energy) = self.coded_blocks()?;
        let mean_cost = |assigned: &[Assigned]| {
            let coded: f64 = assigned.iter().map(|one| one.cost).sum();
            (coded * self.step * self.step + uncoded_energy) / self.blocks.count() as f64
        };
        // Until a set has been judged, progress shows the cost of coding nothing.
        if self.run.report(mean_cost(&assigned), 1.0) || assigned.is_empty() {
            return Ok(best);
        }
        seeding::seed(&mut assigned, self.blocks, self.fitter.form, self.count)?;

        let mut least_cost = f64::INFINITY;
        for round in 1..=ROUNDS {
            seeding::reseed_empty(&mut assigned, self.count)?;
            let members = self.fit_members(&assigned, round == ROUNDS);
            if self.run.is_interrupted() {
                break;
            }
            let set = stock::complete(members?, &self.dct, self.blocks, self.fitter.class())?;

            let on_offer: Vec<&Transform> = [&self.dct].into_iter().chain(&set).collect();
            rate_distortion::assign(&mut assigned, self.blocks, &on_offer, self.step, self.run)?;
            if self.run.is_interrupted() {
                // Even unjudged, a fitted set is a better guess than the stock.
                return Ok(if round == 1 { set } else { best });
            }
            let cost = mean_cost(&assigned);
            let improvement = (1.0 - cost / least_cost).max(0.0);
            if cost < least_cost {
                least_cost = cost;
                best = set;
            }
            if self.run.report(least_cost, improvement) {
                break;
            }
        }
        Ok(best)
    }

    /// The blocks that some transform would code, and the energy of the others.
    fn coded_blocks(&self) -> Result<(Vec<Assigned>, f64)> {
        let mut coded = memory::with_capacity(self.blocks.count(), WHAT)?;
        let mut uncoded_energy = 0.0;
        for block in 0..self.blocks.count() {
            let energy = self.energy(block);
            if rate_distortion::can_be_coded(energy, self.step) {
                coded.push(Assigned {
                    block,
                    transform: 0,
                    cost: energy / (self.step * self.step),
                });
            } else {
                uncoded_energy += energy;
            }
        }
        Ok((coded, uncoded_energy))
    }

    fn energy(&self, block: usize) -> f64 {
        let pixels = self.blocks.block(block);
        dot(pixels, pixels)
    }

    /// A transform for each cluster that has blocks.
    fn fit_members(
        &self,
        assigned: &[Assigned],
        is_last_round: bool,
    ) -> Result<Vec<Option<Transform>>> {
        let mut jobs = Vec::with_capacity(self.count);
        for place in 1..=self.count {
            jobs.push((self.cluster(assigned, place)?, Ok(None)));
        }
        let Self {
            blocks,
            fitter,
            step,
            ..
        } = *self;
        self.run.for_each(
            &mut jobs,
            fitter.may_use_threads(),
            |run, (members, outcome)| {
                if !members.is_empty() && !run.should_stop() {
                    let cluster = Sample { blocks, members };
                    *outcome = MemberFit {
                        fitter,
                        cluster,
                        step,
                        is_last_round,
                        run,
                    }
                    .transform()
                    .map(Some);
                }
            },
        );
        jobs.into_iter().map(|(_, outcome)| outcome).collect()
    }

    fn cluster(&self, assigned: &[Assigned], place: usize) -> Result<Vec<Weighted>> {
        let own = assigned.iter().filter(|one| one.transform == place);
        let quiet = QUIET_MEAN_SQUARE * self.step * self.step;
        let mut members = memory::with_capacity(own.clone().count(), WHAT)?;
        for one in own {
            let mean_square = self.energy(one.block) / self.blocks.size() as f64;
            members.push(Weighted {
                block: one.block,
                weight: 1.0 / (mean_square + quiet),
            });
        }
        Ok(members)
    }
}
