//! The optimal weights on a given topology, on the correlation scale.
//!
//! The problem splits at every cut vertex: L = I + the sum over blocks of (L_B - I). A block of one edge
//! has the closed form of Theorem 3; any other goes to the iterative solver.

mod blocks;
pub(crate) mod closed_form;
mod descent;
mod history;
mod inverse_on_pairs;
mod parallel_edges;
mod preconditioner;
mod solver;
mod tiles;
mod whitening;

use std::sync::Mutex;

use crate::graph::{self, Pair, UnionFind};
use crate::support::error::Result;
use crate::support::run::{Run, Stop, lock};
use blocks::Block;
pub(crate) use inverse_on_pairs::implied_correlations;
use solver::Solver;

/// Vertices and pairs in all but the largest block from which threads pay.
const PARALLEL_SIZE: usize = 2000;

/// A positive definite Laplacian on the correlation scale.
#[derive(Clone)]
pub(crate) struct Fit {
    /// Sorted, and all positive.
    pub weights: Vec<Pair>,
    pub diagonal: Vec<f64>,
    pub objective: f64,
    /// No Laplacian on the topology has a lower objective.
    pub bound: f64,
    pub residual: f64,
    pub stop: Stop,
    pub iterations: usize,
    /// A model's estimate of the nanoseconds spent. It does not depend on the machine.
    pub work: f64,
}

/// What is asked of a fit.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub tolerance: f64,
    pub max_iterations: usize,
    /// Sorted weights to start from, on any pairs.
    pub start: Option<&'a [Pair]>,
    /// The topology's maximum spanning forest, if it is at hand.
    pub forest: Option<&'a [Pair]>,
}

/// Fits the sorted `topology`, whose values are correlations in (0, 1). However the run stops, the graph
/// of the fit has the same components as the topology.
pub(crate) fn estimate(
    n: usize,
    topology: &[Pair],
    request: Request<'_>,
    run: Run<'_>,
) -> Result<Fit> {
    let forest = request
        .forest
        .map_or_else(|| graph::maximum_forest(n, topology), <[Pair]>::to_vec);
    let mut fit = closed_form::fit(n, &[]);
    let (bridges, blocks, _memory) = blocks::split(n, topology, &forest, request.start, run)?;
    bridges
        .iter()
        .for_each(|bridge| closed_form::add_bridge(&mut fit, bridge));
    fit.work = 40.0 * n as f64 + 10.0 * topology.len() as f64;

    // Errors in the blocks add up across cut vertices, so the blocks share the tolerance.
    let count = blocks.len();
    let total = Mutex::new(
        n as f64
            + forest
                .iter()
                .map(|edge| closed_form::gain(edge.value))
                .sum::<f64>(),
    );
    let mut jobs: Vec<(Block<'_>, f64, Option<Result<Fit>>)> = blocks
        .into_iter()
        .map(|block| {
            (
                block,
                0.5 * request.tolerance / (count.max(2) - 1) as f64,
                None,
            )
        })
        .collect();
    if let Some(largest) = jobs.first_mut() {
        largest.1 = if count == 1 {
            request.tolerance
        } else {
            0.5 * request.tolerance
        };
    }
    let solve =
        |run: Run<'_>, (block, tolerance, outcome): &mut (Block<'_>, f64, Option<Result<Fit>>)| {
            let report = |change: f64, residual: f64| {
                let objective = {
                    let mut total = lock(&total);
                    *total += change;
                    *total
                };
                run.report(objective, residual)
            };
            *outcome = Some(Solver::solve(
                block,
                *tolerance,
                request.max_iterations,
                &report,
                run,
            ));
        };
    // A block that dwarfs the others runs alone, so that it can use the threads within.
    let size = |jobs: &[(Block<'_>, f64, _)]| {
        jobs.iter()
            .map(|job| job.0.vertices.len() + job.0.pairs.len())
            .sum::<usize>()
    };
    let alone = usize::from(count > 0 && size(&jobs[..1]) > 2 * size(&jobs[1..]));
    let large = size(&jobs[count.min(1)..]) >= PARALLEL_SIZE;
    run.for_each(&mut jobs[..alone], false, solve);
    run.for_each(&mut jobs[alone..], large, solve);

    let mut components = UnionFind::of(n, &forest);
    let mut residuals = vec![0.0; n];
    for (block, _, outcome) in jobs {
        let part = outcome.expect("every job ran")?;
        residuals[components.find(block.vertices[0] as usize)] += part.residual;
        glue(&mut fit, &block.vertices, part);
    }
    reconnect(&mut fit, &forest);
    fit.weights.sort_unstable_by_key(Pair::key);
    settle_accuracy(&mut fit, &mut components, residuals, request.tolerance);
    Ok(fit)
}

fn glue(fit: &mut Fit, vertices: &[u32], part: Fit) {
    fit.weights
        .extend(part.weights.iter().map(|edge| edge.among(vertices)));
    vertices
        .iter()
        .zip(&part.diagonal)
        .for_each(|(&v, l)| fit.diagonal[v as usize] += l - 1.0);
    fit.objective += part.objective - vertices.len() as f64;
    fit.bound += part.bound - vertices.len() as f64;
    fit.stop = fit.stop.max(part.stop);
    fit.iterations += part.iterations;
    fit.work += part.work;
}

/// The optimum is as connected as its topology (Theorem 2), but the solver cannot tell a link far below
/// the tolerance from none, and a stopped run may be between two links. This puts such links back, too
/// faint to move the objective.
fn reconnect(fit: &mut Fit, forest: &[Pair]) {
    const FAINT: f64 = 1e-12;
    let mut components = UnionFind::of(fit.diagonal.len(), &fit.weights);
    for edge in forest.iter().filter(|edge| components.join(edge)) {
        closed_form::add_bridge(fit, &edge.with(edge.value.min(FAINT)));
    }
}

/// Allows for the rounding of L itself: an error of eps l_ii in each diagonal entry moves the inverse and
/// the objective by about as much.
fn settle_accuracy(fit: &mut Fit, components: &mut UnionFind, residuals: Vec<f64>, tolerance: f64) {
    let mut squares = vec![0.0; residuals.len()];
    fit.diagonal
        .iter()
        .enumerate()
        .filter(|&(_, &l)| l != 1.0)
        .for_each(|(v, l)| squares[components.find(v)] += l * l);
    let rounding = f64::EPSILON * squares.into_iter().fold(0.0, f64::max).sqrt();
    fit.residual = residuals.into_iter().fold(rounding, f64::max);
    fit.stop = if fit.residual <= tolerance {
        Stop::Converged
    } else {
        fit.stop.max(Stop::Stalled)
    };
    fit.bound = fit.bound.min(fit.objective) - closed_form::rounding_allowance(fit);
}
