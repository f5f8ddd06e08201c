//! The weights of one block: descent on a working set of pairs, with the others checked now and then.

use std::borrow::Cow;

use super::blocks::Block;
use super::descent::{Descent, Memory, violation};
use super::inverse_on_pairs::InverseOnPairs;
use super::{Fit, closed_form, tiles};
use crate::graph::{self, Pair};
use crate::support::error::Result;
use crate::support::run::{Run, Stop};

/// Steps without a gain in objective or residual, after which rounding is taken to have won.
const PATIENCE: usize = 40;
/// The most steps between inspections while pairs outside the working set are far from content.
const EARLY_STEPS: usize = 7;
/// From this many vertices a block has so many kinds of corner that it nearly always needs sharpening.
const LARGE: usize = 2000;
const WIDEST_MARGIN: f64 = 0.05;

/// Takes the change in the objective since the last report, and the residual. Says whether to stop.
type Report<'a> = &'a dyn Fn(f64, f64) -> bool;

/// How far from violated a pair may be and still belong in the working set, given the worst violation.
fn margin(worst: f64) -> f64 {
    (0.2 * worst).clamp(0.003, WIDEST_MARGIN)
}

pub(super) struct Solver<'a> {
    block: &'a Block<'a>,
    n: usize,
    tolerance: f64,
    steps: usize,
    max_steps: usize,
    report: Report<'a>,
    reported: f64,
    /// Absent when the working set holds every pair.
    inspector: Option<InverseOnPairs<'a>>,
    /// The worst violation outside the working set, if known at the current point.
    outside: Option<f64>,
    /// The pairs that are to join the working set: their violations and places in the block.
    entering: Vec<(f32, u32)>,
    /// The number of edges at the last inspection.
    support: usize,
    bound: f64,
    work: f64,
    run: Run<'a>,
}

impl<'a> Solver<'a> {
    pub fn solve(
        block: &'a Block<'a>,
        tolerance: f64,
        max_steps: usize,
        report: Report<'a>,
        run: Run<'a>,
    ) -> Result<Fit> {
        let n = block.vertices.len();
        let mut fit = closed_form::fit(n, &block.forest);
        fit.bound = closed_form::dual_bound(n, &block.forest);
        // On the forest 0 <= c_ij <= 1, which bounds every violation.
        fit.residual = block
            .forest
            .iter()
            .fold(0.0, |most, edge| most.max(edge.value / (1.0 - edge.value)));
        let mut solver = Self {
            block,
            n,
            tolerance,
            steps: 0,
            max_steps,
            report,
            reported: fit.objective,
            inspector: None,
            outside: None,
            entering: Vec::new(),
            support: usize::MAX,
            bound: fit.bound,
            work: 0.0,
            run,
        };
        let ceiling = fit.residual;
        let Some(descent) = solver.start(fit.objective)? else {
            return Ok(Fit {
                stop: run.interruption().unwrap_or(Stop::Stalled),
                ..fit
            });
        };
        let (descent, stop) = solver.iterate(descent)?;
        let weights = descent
            .edges
            .iter()
            .zip(descent.weights())
            .filter(|&(_, &w)| w > 0.0);
        let unknown = (1.0 + descent.residual) * (1.0 + ceiling) - 1.0;
        Ok(Fit {
            weights: weights.map(|(edge, &w)| edge.with(w)).collect(),
            diagonal: descent.point.values[..n].to_vec(),
            objective: descent.point.objective,
            bound: solver.bound,
            residual: descent.residual.max(solver.outside.unwrap_or(unknown)),
            stop,
            iterations: solver.steps,
            work: solver.work + descent.work,
        })
    }

    /// Starts from the warm weights if they beat the forest's closed form, and else from that.
    fn start(&mut self, forest_objective: f64) -> Result<Option<Descent<'a>>> {
        let Block {
            pairs,
            forest,
            start,
            ..
        } = self.block;
        if self.run.should_stop() {
            return Ok(None);
        }
        let mut start = Cow::from(start);
        if start.is_empty() && self.steps < self.max_steps && tiles::pay(self.n, pairs.len()) {
            let (weights, work) = tiles::rough_weights(self.n, pairs, self.run)?;
            (start, self.work) = (weights.into(), work);
        }
        let start = &start[..];
        // With few pairs for each vertex the working set holds them all. In a large block idle pairs cost
        // more, as fill.
        let few = if self.n < LARGE { 3 } else { 2 };
        let working = if pairs.len() <= few * self.n {
            pairs.to_vec()
        } else {
            self.inspector = Some(InverseOnPairs::new(self.n, pairs, self.run)?);
            let mut working = forest.clone();
            if !start.is_empty() {
                let known = start.iter().zip(graph::values_in(start, pairs));
                working.extend(known.filter_map(|(edge, r)| Some(edge.with(r?))));
                working.sort_by_key(Pair::key);
                working.dedup_by_key(|edge| edge.key());
            }
            working
        };
        if self.run.should_stop() {
            return Ok(None);
        }
        let mut descent =
            Descent::new(self.n, working, self.tolerance, Memory::default(), self.run)?;
        // Weights from another problem may be too heavy for a positive definite matrix.
        for share in [1.0, 0.997, 0.99, 0.97, 0.8]
            .into_iter()
            .filter(|_| !start.is_empty())
        {
            let warm = |edges: &[Pair], weights: &mut [f64]| {
                weights
                    .iter_mut()
                    .zip(graph::values_in(edges, start))
                    .for_each(|(out, w)| *out = share * w.unwrap_or(0.0));
            };
            if descent.jump_to_weights(forest_objective, warm)? {
                return Ok(Some(descent));
            }
        }
        let cold = |edges: &[Pair], weights: &mut [f64]| {
            weights
                .iter_mut()
                .zip(graph::values_in(edges, forest))
                .for_each(|(out, r)| *out = r.map_or(0.0, closed_form::weight));
        };
        Ok(descent
            .jump_to_weights(f64::INFINITY, cold)?
            .then_some(descent))
    }

    fn iterate(&mut self, mut descent: Descent<'a>) -> Result<(Descent<'a>, Stop)> {
        let (mut pruned, mut halted, mut idle_rounds) = (false, None, 0);
        let mut last_objective = f64::INFINITY;
        loop {
            self.inspect(&descent)?;
            let Some(outside) = self.outside else {
                return Ok((descent, self.run.interruption().unwrap_or(Stop::Stalled)));
            };
            let residual = descent.residual.max(outside);
            self.raise_bound(&descent, residual);
            if residual <= self.tolerance {
                if std::mem::replace(&mut pruned, true)
                    || self.max_steps - self.steps < 10 * PATIENCE
                    || !self.prune(&mut descent)?
                {
                    return Ok((descent, Stop::Converged));
                }
                halted = self.descend(&mut descent, self.tolerance, usize::MAX)?;
                continue;
            }
            let gained = descent.point.objective < last_objective - descent.noise();
            last_objective = last_objective.min(descent.point.objective);
            idle_rounds = if gained { 0 } else { idle_rounds + 1 };
            match halted {
                Some(Stop::Stalled) if outside > descent.residual && idle_rounds < 3 => {}
                Some(stop) => return Ok((descent, stop)),
                None if idle_rounds > PATIENCE => return Ok((descent, Stop::Stalled)),
                None => {}
            }
            // While pairs are still entering, accuracy on the working set is wasted.
            let grows = outside > 0.5 * self.tolerance && self.steps < self.max_steps;
            let (mut target, mut most_steps) = (self.tolerance, usize::MAX);
            if grows {
                descent = self.regrow(descent)?;
                target = target.max(0.1 * outside.min(1.0) * outside.min(1.0).sqrt());
                if outside > 0.01 {
                    most_steps = if self.n >= 4 * LARGE {
                        2 * EARLY_STEPS
                    } else {
                        EARLY_STEPS
                    };
                }
            } else if self.inspector.is_some() {
                target = target.max(0.03 * descent.residual.min(1.0).powi(2));
            }
            halted = self.descend(&mut descent, target, most_steps)?;
        }
    }

    /// Steps until the residual on the working set meets the target. Gives a reason if it cannot go on.
    fn descend(
        &mut self,
        descent: &mut Descent<'_>,
        target: f64,
        most_steps: usize,
    ) -> Result<Option<Stop>> {
        let (mut best_objective, mut best_residual, mut idle) =
            (descent.point.objective, descent.residual, 0);
        for _ in 0..most_steps {
            if descent.residual <= target {
                break;
            }
            let change = descent.point.objective
                - std::mem::replace(&mut self.reported, descent.point.objective);
            if (self.report)(change, descent.residual) {
                return Ok(self.run.interruption());
            }
            if self.steps == self.max_steps {
                return Ok(Some(Stop::IterationLimit));
            }
            if most_steps == usize::MAX && self.steps >= if self.n >= LARGE { 14 } else { 60 } {
                descent.measure_overlaps()?;
            }
            if idle == PATIENCE || !descent.step()? {
                return Ok(self.run.interruption().or(Some(Stop::Stalled)));
            }
            self.steps += 1;
            idle += 1;
            if descent.residual < 0.9 * best_residual
                || descent.point.objective < best_objective - descent.noise()
            {
                (best_objective, best_residual, idle) = (
                    descent.point.objective,
                    best_residual.min(descent.residual),
                    0,
                );
            }
        }
        Ok(None)
    }

    /// Finds the worst violation outside the working set, and the pairs that should enter it.
    fn inspect(&mut self, descent: &Descent<'_>) -> Result<()> {
        self.outside = None;
        let Some(inspector) = &mut self.inspector else {
            self.outside = Some(0.0);
            return Ok(());
        };
        if self.run.should_stop() {
            return Ok(());
        }
        self.work += inspector.cost(descent.factor.cost());
        let Some(inverse) = inspector.inspect(
            &descent.factor,
            &descent.edges,
            &descent.point.values,
            self.run,
        )?
        else {
            return Ok(());
        };
        let support = descent.weights().iter().filter(|&&w| w > 0.0).count();
        let growth = support.saturating_sub(std::mem::replace(&mut self.support, support));
        let room = self.n.max(2 * growth) + 16;
        // Pairs that are nearly violated enter too, which saves rounds.
        let mut floor = -WIDEST_MARGIN;
        let (variance, mut worst, mut member) = (&descent.inverse[..self.n], 0.0f64, 0);
        self.entering.clear();
        let by_violation = |a: &(f32, u32), b: &(f32, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        for (k, (pair, &c)) in self.block.pairs.iter().zip(inverse).enumerate() {
            let (c_ii, c_jj) = (variance[pair.i as usize], variance[pair.j as usize]);
            if 0.5 * (c_ii + c_jj) - c <= (1.0 + floor) * (1.0 - pair.value) {
                continue;
            }
            while descent
                .edges
                .get(member)
                .is_some_and(|edge| edge.key() < pair.key())
            {
                member += 1;
            }
            if descent
                .edges
                .get(member)
                .is_some_and(|edge| edge.key() == pair.key())
            {
                continue;
            }
            let excess = violation(pair.value, c_ii, c_jj, c);
            worst = worst.max(excess);
            self.entering.push((excess as f32, k as u32));
            if self.entering.len() == 2 * room {
                floor = f64::from(
                    self.entering
                        .select_nth_unstable_by(room - 1, by_violation)
                        .1
                        .0,
                );
                self.entering.truncate(room);
            }
        }
        if self.entering.len() > room {
            self.entering.select_nth_unstable_by(room - 1, by_violation);
            self.entering.truncate(room);
        }
        self.entering
            .retain(|entry| f64::from(entry.0) > -margin(worst));
        self.outside = Some(worst);
        Ok(())
    }

    /// With a residual e and t = 2e, Z = (1 - t) corr(C) + t 11' has a unit diagonal and z_ij >= r_ij, so
    /// n + log det Z is a dual value; and log det Z >= n log(1 - t) + log det corr(C).
    fn raise_bound(&mut self, descent: &Descent<'_>, residual: f64) {
        if residual < 0.1 {
            let mut variances = crate::linalg::log_sum::LogSum::ZERO;
            descent.inverse[..self.n]
                .iter()
                .for_each(|&c| variances.add_log_of(c));
            let bound = self.n as f64 * (1.0 + (-2.0 * residual).ln_1p())
                - descent.point.log_det
                - variances.total();
            self.bound = self.bound.max(bound);
        }
    }

    /// Admits the entering pairs at weight zero, and drops the zero pairs that are far from violated.
    fn regrow(&mut self, mut descent: Descent<'a>) -> Result<Descent<'a>> {
        let n = self.n;
        let stays = |&(k, edge): &(usize, &Pair)| {
            let (c, (i, j)) = (&descent.inverse, edge.ends());
            descent.weights()[k] > 0.0
                || violation(edge.value, c[i], c[j], c[n + k])
                    > -margin(self.outside.unwrap_or(1.0))
        };
        let mut members: Vec<(Pair, u32)> = descent
            .edges
            .iter()
            .enumerate()
            .filter(stays)
            .map(|(k, edge)| (*edge, (n + k) as u32))
            .collect();
        self.entering.sort_unstable_by_key(|entry| entry.1);
        members.extend(
            self.entering
                .iter()
                .map(|entry| (self.block.pairs[entry.1 as usize], u32::MAX)),
        );
        members.sort_by_key(|member| member.0.key());
        let origins: Vec<u32> = (0..n as u32)
            .chain(members.iter().map(|member| member.1))
            .collect();
        let (mut memory, x) = (
            std::mem::take(&mut descent.memory),
            std::mem::take(&mut descent.point.x),
        );
        self.work += descent.work;
        memory.order = Some(descent.factor.order().clone());
        drop(descent);
        memory.history.renumber(&origins)?;
        let mut descent = Descent::new(
            n,
            members.iter().map(|member| member.0).collect(),
            self.tolerance,
            memory,
            self.run,
        )?;
        // It is the same matrix, but in a new order rounding can fail a barely positive pivot.
        let mut lift = 0.0;
        while !descent.jump(f64::INFINITY, |out| {
            out.iter_mut()
                .zip(&origins)
                .for_each(|(out, &k)| *out = x.get(k as usize).copied().unwrap_or(0.0));
            out[..n].iter_mut().for_each(|u| *u += lift);
        })? {
            lift = 100.0 * lift + 1e-12;
            assert!(
                lift.is_finite(),
                "a large enough diagonal makes any finite matrix positive definite"
            );
        }
        Ok(descent)
    }

    /// Where the optimum has both a zero weight and a zero gradient, descent leaves a crumb of weight.
    /// This sweeps those away, and says whether there were any. One that is needed will come back.
    fn prune(&mut self, descent: &mut Descent<'_>) -> Result<bool> {
        let crumb = (30.0 * self.tolerance).min(1e-6);
        let is_crumb = |(edge, &w): (&Pair, &f64)| {
            w > 0.0 && 2.0 * w * (1.0 - edge.value) < crumb && edge.value > 1e3 * w
        };
        let crumbs: Vec<usize> = descent
            .edges
            .iter()
            .zip(descent.weights())
            .enumerate()
            .filter(|(_, entry)| is_crumb(*entry))
            .map(|(k, _)| self.n + k)
            .collect();
        Ok(!crumbs.is_empty()
            && descent.jump(f64::INFINITY, |x| crumbs.iter().for_each(|&k| x[k] = 0.0))?)
    }
}
