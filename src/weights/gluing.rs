//! A fit on any topology, glued from the fits on its blocks.
//!
//! Each block adds to the optimum with no edge what it would add if it were alone, both in L and in
//! the objective. That holds away from the optimum too, once the blocks that share a vertex agree on
//! its variance (`rescaling`). Then C on each block is the block's own, and so is the residual.

use std::borrow::Cow;
use std::sync::Mutex;

use super::blocks::{self, Block, Split};
use super::fit::{Fit, Request};
use super::solver;
use super::task::Task;
use super::{closed_form, cost};
use crate::graph::{self, Pair, UnionFind, Weight};
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::run::{Run, Stop, lock};

/// Threads repay their start from this many vertices and pairs in all but the largest block.
const PARALLEL_SIZE: usize = 2000;
/// Up to this size the exact residual takes milliseconds, so even an interrupted fit finds it.
const MAX_ALWAYS_CHECKED: usize = 1024;

/// A topology, split at its cut vertices.
pub(super) struct Pieces<'a, C: Solvable> {
    n: usize,
    pair_count: usize,
    forest: Cow<'a, [Candidate<C>]>,
    pub split: Split<'a, C>,
}

impl<'a, C: Solvable> Pieces<'a, C> {
    /// Of the sorted `topology`, whose maximum spanning `forest` may be at hand, with sorted weights to start from.
    pub fn new(
        n: usize,
        topology: &'a [Candidate<C>],
        forest: Option<&'a [Candidate<C>]>,
        start: &[Pair<Weight>],
        run: Run<'a>,
    ) -> Result<Self> {
        let forest: Cow<'_, [Candidate<C>]> = match forest {
            Some(forest) => forest.into(),
            None => graph::maximum_forest(n, topology).into(),
        };
        Ok(Self {
            n,
            pair_count: topology.len(),
            split: blocks::split::<C>(n, topology, &forest, start, run)?,
            forest,
        })
    }

    /// However the run stops, the graph of the fit has the same components as the topology. The objective
    /// gains `constant`.
    pub fn fit(self, request: Request<'_>, constant: f64, run: Run<'_>) -> Result<Fit> {
        let Self {
            n,
            pair_count,
            forest,
            split,
        } = self;
        let mut fit = closed_form::fit::<C>(n, &split.bridges);
        fit.objective += constant;
        fit.evidence.bridges_objective += constant;
        fit.work = cost::split(n, pair_count);

        let first_objective = closed_form::forest_objective::<C>(n, &forest) + constant;
        let block_fits = solve_blocks(n, &split, request, first_objective, run)?;

        for (block, block_fit) in split.blocks.iter().zip(block_fits) {
            glue::<C>(&mut fit, &block.vertices, block_fit);
        }
        reconnect::<C>(&mut fit, &forest);
        graph::sort(&mut fit.weights);

        if !C::IS_SINGULAR {
            fit.residual = fit
                .residual
                .max(rounding_residual::<C>(&fit.diagonal, &forest));
        }
        fit.stop = if fit.residual <= request.tolerance {
            Stop::Converged
        } else {
            fit.stop.max(Stop::Stalled)
        };
        Ok(fit)
    }
}

/// A fit for each block. Progress shows their sum, which starts at the objective on the forest.
fn solve_blocks<C: Solvable>(
    n: usize,
    split: &Split<'_, C>,
    request: Request<'_>,
    first_objective: f64,
    run: Run<'_>,
) -> Result<Vec<Fit>> {
    let blocks = &split.blocks;
    let blocks_at = split.blocks_at_each_vertex(n);
    let total_objective = Mutex::new(first_objective);
    let solve = |run: Run<'_>, block: &Block<'_, C>| {
        let report = |change: f64, residual: f64| {
            let mut total = lock(&total_objective);
            *total += change;
            let objective = *total;
            drop(total);
            run.report(objective, residual)
        };
        let task = Task {
            block,
            request,
            needs_rescaling: !C::IS_SINGULAR
                && block.vertices.iter().any(|&v| blocks_at[v as usize] > 1),
            is_always_checked: n <= MAX_ALWAYS_CHECKED && !request.is_interim,
            report: &report,
        };
        solver::solve(&task, run)
    };

    // A block that dwarfs the others runs alone, so that it can use the threads within.
    let largest_size = blocks.first().map_or(0, Block::size);
    let others_size: usize = blocks.iter().skip(1).map(Block::size).sum();
    let alone = usize::from(largest_size > 2 * others_size);
    let first = run.map(&blocks[..alone], false, solve)?;
    let others = run.map(&blocks[alone..], others_size >= PARALLEL_SIZE, solve)?;
    first.into_iter().chain(others).collect()
}

/// Adds the fit of a block on these vertices.
fn glue<C: Solvable>(fit: &mut Fit, vertices: &[u32], block: Fit) {
    fit.weights
        .extend(block.weights.iter().map(|edge| edge.among(vertices)));
    for (&v, l) in vertices.iter().zip(&block.diagonal) {
        fit.diagonal[v as usize] += l - C::LONE_DIAGONAL;
    }
    fit.objective += block.objective - C::LONE_OBJECTIVE * vertices.len() as f64;
    fit.residual = fit.residual.max(block.residual);
    fit.stop = fit.stop.max(block.stop);
    fit.iterations += block.iterations;
    fit.work += block.work;
    fit.ran.add_all(block.ran);
    fit.evidence.noise += block.evidence.noise;
    fit.evidence.blocks.extend(block.evidence.blocks);
}

/// The optimum is as connected as its topology (Theorem 2). But the solver cannot tell a link far
/// below the tolerance from none, and a stopped run may be between two links. This puts such links
/// back, too faint to move the objective.
fn reconnect<C: Solvable>(fit: &mut Fit, forest: &[Candidate<C>]) {
    let mut components = UnionFind::of(fit.diagonal.len(), &fit.weights);
    for edge in forest {
        if components.join(edge) {
            closed_form::add_bridge::<C>(fit, &edge.with(C::faint(edge.value)));
        }
    }
}

/// The residual that the rounding of L itself leaves. An error of eps l_ii in a diagonal entry moves
/// the inverse by about as much, and the errors of one component add as independent ones do.
fn rounding_residual<C: Solvable>(diagonal: &[f64], forest: &[Candidate<C>]) -> f64 {
    let mut components = UnionFind::of(diagonal.len(), forest);
    let mut squares = vec![0.0; diagonal.len()];
    for (v, &l) in diagonal.iter().enumerate() {
        if l != C::LONE_DIAGONAL {
            squares[components.find(v)] += l * l;
        }
    }
    f64::EPSILON * squares.into_iter().fold(0.0, f64::max).sqrt()
}
