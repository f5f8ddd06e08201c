//! The best number of edges for the default method.
//!
//! Backward elimination from the family's densest member draws the curve. From its lowest point, steps
//! that drop or add edges alternate with refinement at a fixed number of them.

use super::record::{Chosen, Record};
use crate::graph::{Pair, Score, colour_greedily};
use crate::input::{Constraints, Criterion, Method};
use crate::model::{Class, Problem};
use crate::search::incumbent::{COARSE_TOLERANCE, MAX_LOCAL_SEARCH_VERTICES, Member};
use crate::search::worth::{self, losses};
use crate::search::{refine, two_step};
use crate::support::error::{Result, if_feasible};
use crate::topology::{self, Choice, Thoroughness};
use crate::weights::{self, Fit, Request, Solution};

/// A stage of the elimination drops one edge in this many. Edges that stand in for each other each look
/// cheap to lose, so larger stages lose true ones.
const STAGE_SHARE: usize = 6;
/// After this many stages in a row that raise the criterion, the rest only draw the curve, and halve.
const STAGES_PAST_THE_LEAST: usize = 3;
/// No step is shorter than one edge in this many. The curve is flat on that scale.
const RESOLUTION: usize = 500;
/// Each refinement costs about a call of `learn`. A third one changed next to nothing on planted graphs.
const MAX_REFINEMENTS: usize = 2;
/// A refinement moves the best number of edges by a few; steps after it start at one in this many.
const SHARE_AFTER_REFINEMENT: usize = 40;

pub(super) fn search<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
) -> Result<Chosen<'a, C>> {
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
    Ok(steps.record.finish())
}

struct Steps<'s, 'a, C: Class> {
    problem: &'s mut Problem<'a, C>,
    record: Record<'a, C>,
    /// That a member can have.
    fewest_edges: usize,
}

impl<C: Class> Steps<'_, '_, C> {
    fn explore(&mut self) -> Result<()> {
        self.eliminate()?;
        self.walk(self.best_size() / (2 * STAGE_SHARE))?;
        let is_large = self.problem.n > MAX_LOCAL_SEARCH_VERTICES;
        for _ in 0..if is_large { 1 } else { MAX_REFINEMENTS } {
            self.refine_best()?;
            if !self.walk(self.best_size() / SHARE_AFTER_REFINEMENT)? {
                break;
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
                2
            };
            let Some(smaller) = self.without(&member, member.fit.weights.len().div_ceil(share))?
            else {
                return Ok(());
            };
            rising_stages = if self.offer(&smaller) {
                0
            } else {
                rising_stages + 1
            };
            member = smaller;
        }
    }

    /// Steps from the best member while that helps, and halves the stride when it does not. Says whether
    /// any step helped.
    fn walk(&mut self, first_stride: usize) -> Result<bool> {
        let shortest = (self.best_size() / RESOLUTION).max(1);
        let mut stride = first_stride.max(shortest);
        let mut has_moved = false;
        while stride >= shortest {
            let member = self.best_member();
            let helps = self
                .without(&member, stride)?
                .is_some_and(|smaller| self.offer(&smaller))
                || self
                    .with_more(&member, stride)?
                    .is_some_and(|larger| self.offer(&larger));
            // A step that ends with as many edges has only gone on fitting them.
            if helps && self.best_size() != member.fit.weights.len() {
                has_moved = true;
            } else {
                stride /= 2;
            }
        }
        Ok(has_moved)
    }

    /// Says whether the member is the best so far.
    fn offer(&mut self, member: &Member) -> bool {
        let Member { fit, parts } = member;
        let choice = Choice::unscored(self.problem, fit.weights.clone(), parts.clone());
        let is_best = self.record.offer(choice, fit);
        if is_best {
            self.problem.run.report(fit.objective, fit.residual);
        }
        is_best
    }

    /// The member less `count` of the edges that it would miss the least, or as many as can go.
    fn without(&mut self, member: &Member, count: usize) -> Result<Option<Member>> {
        let size = member.fit.weights.len();
        if size <= self.fewest_edges || self.problem.run.should_stop() {
            return Ok(None);
        }
        self.problem
            .limit_edges(size.saturating_sub(count).max(self.fewest_edges));
        let problem = &*self.problem;
        // A part of a member keeps its parts, and the limits on degree and of the rule.
        let constraints = Constraints {
            max_parts: None,
            max_degree: usize::MAX,
            rule: None,
            ..problem.constraints
        };
        let scores = losses(problem, &member.fit.weights);
        let seed = problem.options.seed;
        let kept = topology::select(
            constraints,
            &scores,
            seed,
            Thoroughness::Quick,
            problem.run.quiet(),
        );
        if_feasible(kept)?
            .map(|kept| self.refitted(member, kept.edges))
            .transpose()
    }

    /// The member with up to `count` more of the pairs that would gain the most, if any fits.
    fn with_more(&mut self, member: &Member, count: usize) -> Result<Option<Member>> {
        if self.problem.run.should_stop() {
            return Ok(None);
        }
        let edges = &member.fit.weights;
        self.problem.limit_edges(edges.len() + count);
        let problem = &*self.problem;
        let Some(worth) = worth::to_fit(problem, problem.candidates()?, &member.fit)? else {
            return Ok(None);
        };
        let parts = member.parts.as_deref();
        let pairs = topology::complete(
            problem.constraints,
            &worth.scores,
            edges,
            parts,
            problem.run,
        )?;
        (pairs.len() > edges.len())
            .then(|| self.refitted(member, pairs))
            .transpose()
    }

    /// The member on these sorted pairs instead, accurate enough to compare by.
    fn refitted(&self, member: &Member, pairs: Vec<Pair<Score>>) -> Result<Member> {
        let problem = &*self.problem;
        let request = Request {
            tolerance: COARSE_TOLERANCE.max(problem.options.tolerance),
            max_iterations: problem.options.max_iterations,
            start: &member.fit.weights,
            is_rough: false,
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

    /// The default method's search among the members with no more edges than the best.
    fn refine_best(&mut self) -> Result<()> {
        if self.problem.run.should_stop() {
            return Ok(());
        }
        let Member { fit, parts } = self.best_member();
        self.problem.limit_edges(fit.weights.len());
        let problem = &*self.problem;
        let mut solution = Solution {
            choice: Choice::unscored(problem, fit.weights.clone(), parts),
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
        self.offer(&Member { fit, parts });
        Ok(())
    }

    /// Brings the best member's weights to the caller's tolerance.
    fn refit_best(&mut self) -> Result<()> {
        let problem = &*self.problem;
        if problem.run.is_interrupted() {
            return Ok(());
        }
        let Member { fit, parts } = self.best_member();
        let choice = Choice::unscored(problem, fit.weights.clone(), parts);
        let accurate = weights::fit_choice(problem, &choice, Some(&fit.weights), problem.run)?;
        if !problem.run.is_interrupted() {
            self.record.replace_best(choice, accurate);
        }
        Ok(())
    }
}
