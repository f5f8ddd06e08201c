//! Members from topology inference on better scores than the correlation.

use super::estimate::{divergence, loss};
use super::{Member, Refinement};
use crate::graph::{self, Pair};
use crate::input::Constraints;
use crate::model::problem::Problem;
use crate::search::plan::rescore;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory;
use crate::topology::{self, Selection, Thoroughness};
use crate::weights::{Fit, closed_form, implied_correlations};

/// The stages in which surplus edges are dropped.
const STAGES: usize = 8;
const MAX_ROUNDS: usize = 6;

/// A positive score, rounded so that the solver's noise breaks no tie.
fn rounded(score: f64) -> f64 {
    f64::from_bits((score.max(1e-300).to_bits() + (1 << 35)) >> 36 << 36)
}

/// A fit's edges, each with what its loss would cost.
fn losses(problem: &Problem<'_>, weights: &[Pair]) -> Vec<Pair> {
    weights
        .iter()
        .map(|edge| edge.with(rounded(loss(problem.correlation(edge).value, edge.value))))
        .collect()
}

/// Every candidate with what it is worth to a fit: an edge its loss, another pair its gain. Also the work.
pub(super) fn worth(
    problem: &Problem<'_>,
    candidates: &[Pair],
    fit: &Fit,
) -> Result<Option<(Vec<Pair>, f64)>> {
    let Some((implied, work)) = implied_correlations(fit, candidates, problem.run)? else {
        return Ok(None);
    };
    let score = |((pair, weight), &c): ((&Pair, Option<f64>), &f64)| match weight {
        Some(weight) => pair.with(rounded(loss(pair.value, weight))),
        None if pair.value - c > 1e-4 * (1.0 - pair.value) => {
            pair.with(rounded(divergence(pair.value, c.max(0.0))))
        }
        None => pair.with(pair.value - 1.0),
    };
    let scored = candidates
        .iter()
        .zip(graph::values_in(candidates, &fit.weights))
        .zip(&implied)
        .map(score);
    Ok(Some((memory::collect(scored, "the scores")?, work)))
}

impl Refinement<'_, '_> {
    pub(super) fn try_starts(
        &mut self,
        optimum: Option<&Fit>,
        warm: Option<&[Pair]>,
    ) -> Result<()> {
        let (problem, constraints) = (self.problem, self.problem.constraints);
        if let Some(warm) = warm {
            let usable = warm
                .iter()
                .zip(graph::values_in(warm, self.candidates))
                .filter(|(_, r)| r.is_some());
            self.start_from(
                &losses(problem, &usable.map(|(edge, _)| *edge).collect::<Vec<_>>()),
                warm,
            )?;
        }
        let Some(optimum) = optimum else {
            return self.start_from_forest();
        };
        self.start_from(&losses(problem, &optimum.weights), &optimum.weights)?;
        if constraints.rations_edges() {
            self.prune_in_stages(optimum)?;
        }
        // Under a tight limit on degree the other starts spend their edges on short cycles.
        if constraints.max_degree <= 3 {
            self.start_from_forest()?;
        }
        if constraints.max_parts.is_some()
            || constraints.components.is_some_and(|wanted| wanted > 1)
        {
            for power in [1, 2] {
                let partial = |edge: &Pair| {
                    edge.value
                        / (optimum.diagonal[edge.i as usize] * optimum.diagonal[edge.j as usize])
                            .sqrt()
                };
                let table: Vec<Pair> = optimum
                    .weights
                    .iter()
                    .map(|edge| edge.with(rounded(partial(edge).powi(power))))
                    .collect();
                self.start_from(&table, &optimum.weights)?;
            }
        }
        self.reselect()
    }

    /// A member on sorted pairs with these scores, if one is found.
    fn select(
        &mut self,
        constraints: Constraints<'_>,
        scored: &[Pair],
    ) -> Result<Option<Selection>> {
        let problem = self.problem;
        let seed = problem.options.seed;
        let cut = if constraints.max_parts.is_some() {
            6000.0
        } else {
            300.0
        };
        self.work_left -= 15.0 * scored.len() as f64 + cut * problem.n as f64;
        match topology::select(
            constraints,
            scored,
            seed,
            Thoroughness::Quick,
            problem.run.quiet(),
        ) {
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(None),
            other => other.map(Some),
        }
    }

    /// Fits the member that these scores select, and says whether it is the best so far.
    fn try_scores(&mut self, scored: &[Pair], weights: &[Pair]) -> Result<bool> {
        let Some(Selection { edges, parts, .. }) = self.select(self.problem.constraints, scored)?
        else {
            return Ok(false);
        };
        let member = Member {
            fit: self.fit(edges, weights)?,
            parts,
        };
        Ok(self.offer(&member))
    }

    fn start_from(&mut self, table: &[Pair], weights: &[Pair]) -> Result<()> {
        if !self.is_settled() {
            self.try_scores(&rescore(self.candidates, table)?, weights)?;
        }
        Ok(())
    }

    /// A forest in the family by what each edge gains, which is exact there, and then whatever else fits.
    fn start_from_forest(&mut self) -> Result<()> {
        let problem = self.problem;
        if self.is_settled() {
            return Ok(());
        }
        let gains = self
            .candidates
            .iter()
            .map(|pair| pair.with(rounded(-closed_form::gain(pair.value))));
        let gains = memory::collect(gains, "the scores")?;
        let forests = Constraints {
            acyclic: true,
            ..problem.constraints
        };
        let Some(Selection { edges, parts, .. }) = self.select(forests, &gains)? else {
            return Ok(());
        };
        let edges = topology::complete(
            problem.constraints,
            &gains,
            &edges,
            parts.as_deref(),
            problem.run,
        )?;
        let member = Member {
            fit: self.fit(edges, &[])?,
            parts,
        };
        self.offer(&member);
        Ok(())
    }

    /// Of two edges that stand in for each other, each looks cheap to lose. So this drops the surplus a
    /// little at a time, never two edges at a vertex if it can help it, and refits in between.
    fn prune_in_stages(&mut self, optimum: &Fit) -> Result<()> {
        let (n, mut weights) = (self.problem.n, optimum.weights.clone());
        for stages_left in (2..=STAGES).rev() {
            if !self.has_work() {
                break;
            }
            let scored = losses(self.problem, &weights);
            let Some(target) = self.select(
                self.problem.constraints,
                &rescore(self.candidates, &scored)?,
            )?
            else {
                return Ok(());
            };
            let kept = graph::values_in(&scored, &target.edges);
            let mut surplus: Vec<Pair> = scored
                .iter()
                .zip(kept)
                .filter(|(_, kept)| kept.is_none())
                .map(|(edge, _)| *edge)
                .collect();
            surplus.sort_by(|a, b| a.value.total_cmp(&b.value));
            let (quota, mut touched) = (surplus.len().div_ceil(stages_left), vec![0; n]);
            let most = 1 + 4 * quota / n;
            let is_apart = |edge: &&Pair| {
                let (i, j) = edge.ends();
                let apart = touched[i] < most && touched[j] < most;
                (touched[i], touched[j]) = (
                    touched[i] + usize::from(apart),
                    touched[j] + usize::from(apart),
                );
                apart
            };
            let mut dropped: Vec<Pair> = surplus
                .iter()
                .filter(is_apart)
                .take(quota)
                .copied()
                .collect();
            dropped.sort_unstable_by_key(Pair::key);
            let remaining = weights
                .iter()
                .filter(|edge| graph::position(&dropped, edge).is_none())
                .copied()
                .collect();
            weights = self.fit(remaining, &weights)?.weights;
        }
        self.start_from(&losses(self.problem, &weights), &weights)
    }

    /// Selects again on what each pair is worth to the best member, while that helps. Gains are discounted
    /// more after each failure, as neighbouring pairs claim the same gain.
    fn reselect(&mut self) -> Result<()> {
        let rounds = if self.problem.n <= super::MAX_SEARCH_VERTICES / 8 {
            1
        } else {
            MAX_ROUNDS
        };
        let mut discount = 1.0;
        for _ in 0..rounds {
            if !self.has_work() {
                break;
            }
            let weights = self.best.fit.weights.clone();
            let Some((mut scored, work)) = worth(self.problem, self.candidates, &self.best.fit)?
            else {
                break;
            };
            self.work_left -= work;
            let is_edge = graph::values_in(self.candidates, &weights);
            scored
                .iter_mut()
                .zip(is_edge)
                .filter(|(pair, edge)| edge.is_none() && pair.value > 0.0)
                .for_each(|(pair, _)| pair.value *= discount);
            if !self.try_scores(&scored, &weights)? {
                if discount < 1.0 {
                    break;
                }
                discount = 0.5;
            }
        }
        Ok(())
    }
}
