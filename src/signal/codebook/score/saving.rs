//! The comparison of a codebook with the codec's own transforms.

use super::coding::{Tallies, Tally, code_all};
use crate::input::Options;
use crate::signal::codebook::batches::{self, Part};
use crate::signal::codebook::book::Codebook;
use crate::signal::codebook::encoder::LAMBDA;
use crate::signal::codebook::offer::Candidate;
use crate::signal::codebook::residuals::Residuals;
use crate::support::error::{Result, ensure};
use crate::support::run::with_run;

/// What a codebook does for some blocks, in a model of its encoder.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The per cent of the residuals' bits that it saves against the codec's own transforms, with any
    /// change in the error counted as the bits that it is worth. As in a BD-rate, this is a mean over
    /// the quantiser steps, in which each counts by its pixels and not by its bits.
    pub saving: f64,
    /// For each member, its share of the blocks that name a transform. The fixed ones have the rest.
    pub shares: Vec<f64>,
}

impl Codebook {
    /// Codes the blocks with the members and with the transforms that they replace, and compares the
    /// two. Pass other blocks than those that it learned from. Each is coded at 3 of QP above and
    /// below its own step, at which its encoder's choices would flatter that encoder's transforms.
    ///
    /// Of the options it reads the threads,
    /// the time limit and the progress callback; a score that is cut short is an error.
    pub fn score(&self, residuals: &Residuals, options: &Options) -> Result<Score> {
        ensure!(
            residuals.count() > 0,
            Argument,
            "there are no blocks to score on; add some first"
        );
        let encoder = &self.encoder;
        let tasks = batches::tasks(residuals, encoder, Part::All)?;
        let members = |set| Candidate::of_set(self, set);
        let replaced = |set| Candidate::of_pairs(&encoder.replaced, set, encoder);
        with_run(&options.run, |run| {
            let with_members = code_all(&tasks, encoder, members, run)?;
            let with_own = code_all(&tasks, encoder, replaced, run)?;
            Ok(Score {
                saving: saving(&with_members, &with_own),
                shares: self.shares(&with_members),
            })
        })
    }

    fn shares(&self, tallies: &Tallies) -> Vec<f64> {
        let uses = |place: usize| -> usize {
            let in_stream = |tally: &Tally| tally.uses.get(&place).copied();
            tallies.values().filter_map(in_stream).sum()
        };
        let first = self.encoder.fixed.len();
        let end = first + self.encoder.members;
        let named = (0..end).map(uses).sum::<usize>().max(1);
        (first..end)
            .map(|place| uses(place) as f64 / named as f64)
            .collect()
    }
}

fn saving(with_members: &Tallies, with_own: &Tallies) -> f64 {
    let mut weighted_sum = 0.0;
    let mut pixels = 0.0;
    for (new, own) in with_members.values().zip(with_own.values()) {
        let saved = own.bits() - new.bits() + (own.squared_error - new.squared_error) / LAMBDA;
        weighted_sum += own.pixels as f64 * saved / own.bits();
        pixels += own.pixels as f64;
    }
    100.0 * weighted_sum / pixels
}
