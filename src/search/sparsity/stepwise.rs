//! The member with the least criterion that a search finds.
//!
//! Backward elimination from the family's densest member draws the curve. From its lowest point, steps
//! that drop or add edges alternate with refinement at a fixed number of them.

use super::neighbours;
use super::record::{Record, edge_count};
use crate::graph::{self, Pair, Score, colour_greedily};
use crate::input::{Criterion, Method};
use crate::model::{Class, Problem};
use crate::search::incumbent::{COARSE_TOLERANCE, MAX_LOCAL_SEARCH_VERTICES, Member};
use crate::search::{refine, two_step};
use crate::support::error::{Result, if_feasible};
use crate::topology::{self, ChosenPairs};
use crate::weights::{self, Fit, Request, Solution};

/// A stage of the elimination drops one edge in this many. Edges that stand in for each other each look
/// cheap to lose, so a large stage could lose them all. The share is a guess.
const STAGE_SHARE: usize = 6;
/// After this many stages in a row that raise the criterion, the rest only draw the curve, and halve.
const STAGES_PAST_THE_LEAST: usize = 3;
const LATE_STAGE_SHARE: usize = 2;
/// No step is shorter than one edge in this many. It keeps the fits of a large graph few.
const RESOLUTION: usize = 500;
/// What one pair is worth is only estimated, so a step of one edge tries this many in turn.
const SINGLE_STEPS: usize = 6;
/// After the first. Each costs most of a call of `learn`; two look to either side.
const FURTHER_REFINEMENTS: usize = 2;
/// A refinement moves the best number of edges by a few; steps after it start at one in this many.
const SHARE_AFTER_REFINEMENT: usize = 40;

pub(super) fn search<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
) -> Result<Record<'a, C>> {
    let mut top = refine::first_member(problem)?;
    if top.choice.pairs.len() == problem.candidate_count {
        top.unconstrained = Some(top.fit.clone());
    }
    let mut steps = Steps {
        record: Record::new(criterion, top),
        fewest_edges: topology::fewest_edges(problem),
        problem,
    };
    // Once there is a member, a lack of memory loses only the stage that meets it.
    let run = steps.problem.run;
    run.if_memory_allows(steps.explore())?;
    run.if_memory_allows(steps.refit_best())?;
    Ok(steps.record)
}

#[derive(Clone, Copy)]
enum Step {
    Drop,
    Add,
}

impl Step {
    fn reversed(self) -> Self {
        match self {
            Self::Drop => Self::Add,
            Self::Add => Self::Drop,
        }
    }
}

struct Steps<'s, 'a, C: Class> {
    problem: &'s mut Problem<'a, C>,
    record: Record<'a, C>,
    /// That a member can have.
    fewest_edges: usize,
}

impl<C: Class> Steps<'_, '_, C> {
    fn explore(&mut self) -> Result<()> {
        let _memory = self.record.reserve_for_steps(self.problem)?;
        self.eliminate()?;
        let half_a_stage = self.best_size() / (2 * STAGE_SHARE);
        self.walk(half_a_stage)?;
        self.refine(self.best_member())?;
        let mut size = self.best_size();
        self.walk(size / SHARE_AFTER_REFINEMENT)?;
        if self.problem.n > MAX_LOCAL_SEARCH_VERTICES {
            return Ok(());
        }
        // The best graph with one edge more or fewer may differ in several.
        let mut direction = if self.best_size() > size {
            Step::Add
        } else {
            Step::Drop
        };
        for _ in 0..FURTHER_REFINEMENTS {
            size = self.best_size();
            if let Some(neighbour) = self.step(&self.best_member(), direction, 1)? {
                self.refine(neighbour)?;
            }
            if self.best_size() == size {
                direction = direction.reversed();
            } else {
                self.walk(1)?;
            }
        }
        Ok(())
    }

    fn best_member(&self) -> Member {
        Member {
            fit: self.record.best.fit.clone(),
            parts: self.record.best.choice.parts.clone(),
        }
    }

    /// The edges of the best member's topology.
    fn best_size(&self) -> usize {
        self.record.best.fit.weights.len()
    }

    /// Drops edges in stages, down to the fewest that the family allows.
    fn eliminate(&mut self) -> Result<()> {
        let mut member = self.best_member();
        let mut rising_stages = 0;
        loop {
            let share = if rising_stages < STAGES_PAST_THE_LEAST {
                STAGE_SHARE
            } else {
                LATE_STAGE_SHARE
            };
            let Some(smaller) = self.step(
                &member,
                Step::Drop,
                member.fit.weights.len().div_ceil(share),
            )?
            else {
                return Ok(());
            };
            rising_stages = if self.offer(&smaller)? {
                0
            } else {
                rising_stages + 1
            };
            member = smaller;
        }
    }

    /// Steps from the best member while that helps, and halves the stride when it does not.
    fn walk(&mut self, first_stride: usize) -> Result<()> {
        let shortest = (self.best_size() / RESOLUTION).max(1);
        let mut stride = first_stride.max(shortest);
        while stride >= shortest {
            if !self.try_steps(Step::Drop, stride)? && !self.try_steps(Step::Add, stride)? {
                stride /= 2;
            }
        }
        Ok(())
    }

    /// Says whether a step from the best member gave a better one of another size.
    fn try_steps(&mut self, step: Step, stride: usize) -> Result<bool> {
        let member = self.best_member();
        let edges = &member.fit.weights;
        let mut tried: Vec<Pair> = Vec::new();
        let tries = if stride == 1 { SINGLE_STEPS } else { 1 };
        for _ in 0..tries {
            let Some(pairs) = self.pairs_after(&member, step, stride, &tried)? else {
                break;
            };
            let other = self.refitted(&member, pairs.clone())?;
            // One with as many edges has only gone on fitting them.
            if self.offer(&other)? && other.fit.weights.len() != edges.len() {
                return Ok(true);
            }
            match step {
                Step::Drop => tried.extend(lacking(edges, &pairs)),
                Step::Add => tried.extend(lacking(&pairs, edges)),
            }
            graph::sort(&mut tried);
        }
        Ok(false)
    }

    /// Says whether the member is the best so far.
    fn offer(&mut self, member: &Member) -> Result<bool> {
        let Member { fit, parts } = member;
        let problem = &*self.problem;
        let choice = ChosenPairs::unscored(problem, fit.weights.clone(), parts.clone());
        // A bridge that a coarse fit leaves idle may get a faint weight in the end, and then costs as any edge.
        let has_idle_bridge = edge_count::<C>(fit) < fit.weights.len();
        let accurate = (has_idle_bridge && self.record.would_be_best(fit))
            .then(|| weights::fit_choice(problem, &choice, Some(&fit.weights), problem.run.quiet()))
            .transpose()?;
        let fit = accurate.as_ref().unwrap_or(fit);
        let is_best = self.record.offer(choice, fit);
        if is_best {
            problem.run.report(fit.objective, fit.residual);
        }
        Ok(is_best)
    }

    /// The member after a step of up to `count` edges, if it can take one.
    fn step(&mut self, member: &Member, step: Step, count: usize) -> Result<Option<Member>> {
        let pairs = self.pairs_after(member, step, count, &[])?;
        pairs.map(|pairs| self.refitted(member, pairs)).transpose()
    }

    /// Its topology, in which the sorted pairs that were `tried` are the last to change.
    fn pairs_after(
        &mut self,
        member: &Member,
        step: Step,
        count: usize,
        tried: &[Pair],
    ) -> Result<Option<Vec<Pair<Score>>>> {
        let size = member.fit.weights.len();
        let limit = match step {
            Step::Drop => size.saturating_sub(count).max(self.fewest_edges),
            Step::Add => size + count,
        };
        if limit == size || self.problem.run.should_stop() {
            return Ok(None);
        }
        self.problem.limit_edges(limit);
        let pairs = match step {
            Step::Drop => neighbours::fewer(self.problem, member, tried)?,
            Step::Add => neighbours::more(self.problem, member, tried)?,
        };
        Ok(pairs.filter(|pairs| pairs.len() != size))
    }

    /// The member on these sorted pairs instead, accurate enough to compare by.
    fn refitted(&self, member: &Member, pairs: Vec<Pair<Score>>) -> Result<Member> {
        let problem = &*self.problem;
        let request = Request {
            tolerance: COARSE_TOLERANCE.max(problem.options.tolerance),
            max_iterations: problem.options.max_iterations,
            start: &member.fit.weights,
            is_interim: false,
        };
        Ok(Member {
            fit: weights::fit_pairs(
                problem,
                &problem.as_candidates(pairs),
                request,
                problem.run.quiet(),
            )?,
            parts: member.parts.clone(),
        })
    }

    /// The default method's search among the members with no more edges than this one.
    fn refine(&mut self, member: Member) -> Result<()> {
        if self.problem.run.should_stop() {
            return Ok(());
        }
        let Member { fit, parts } = member;
        self.problem.limit_edges(fit.weights.len());
        let problem = &*self.problem;
        let mut solution = Solution {
            choice: ChosenPairs::unscored(problem, fit.weights.clone(), parts),
            fit: Fit {
                iterations: 0,
                ..fit
            },
            unconstrained: self.record.best.unconstrained.take(),
        };
        if let Some(first) = if_feasible(two_step::solve(problem, Method::Normalized))? {
            solution.take_if_better(first.choice, first.fit);
        }
        refine::go_on_from(problem, &mut solution)?;

        // Under this limit the members may all be forests, whose two parts the search does not follow.
        let Solution {
            choice,
            fit,
            unconstrained,
        } = solution;
        let parts = self
            .problem
            .family
            .constraints(problem.n)
            .max_parts
            .map(|_| {
                choice
                    .parts
                    .unwrap_or_else(|| colour_greedily(problem.n, &fit.weights))
            });
        self.record.best.unconstrained = unconstrained;
        self.offer(&Member { fit, parts })?;
        Ok(())
    }

    /// Brings the best member's weights to the caller's tolerance.
    fn refit_best(&mut self) -> Result<()> {
        let problem = &*self.problem;
        let best = &self.record.best.fit;
        // A second accurate fit could only wake an idle bridge by rounding.
        let is_accurate = edge_count::<C>(best) < best.weights.len();
        if is_accurate || problem.run.is_interrupted() {
            return Ok(());
        }
        let Member { fit, parts } = self.best_member();
        let choice = ChosenPairs::unscored(problem, fit.weights.clone(), parts);
        let accurate = weights::fit_choice(problem, &choice, Some(&fit.weights), problem.run)?;
        if !problem.run.is_interrupted() {
            self.record.replace_best(choice, accurate);
        }
        Ok(())
    }
}

/// The pairs of one sorted list that another lacks.
fn lacking<A, B>(pairs: &[Pair<A>], other: &[Pair<B>]) -> impl Iterator<Item = Pair> {
    pairs
        .iter()
        .filter(|pair| !graph::contains(other, pair))
        .map(Pair::bare)
}
