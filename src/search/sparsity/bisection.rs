//! The best limit on edges for one of the paper's methods, by branch and bound.
//!
//! A higher limit gives a lower objective and more edges, exactly so or nearly. So between two limits
//! no criterion is below that of the upper one's objective with the lower one's edges.

use super::record::{Record, edge_count};
use crate::graph::{Pair, Weight};
use crate::input::{Criterion, Method};
use crate::model::{Class, Problem};
use crate::search::two_step;
use crate::support::error::{Result, if_feasible};
use crate::topology;
use crate::weights::{self, Fit};

/// The fits are limited to so many vertices in all, within these counts. They are guesses: the
/// aim is that a small problem ends by its bounds, and a large one in a time like the default method's.
const VERTICES_FITTED: usize = 30_000;
const FEWEST_FITS: usize = 24;
const MOST_FITS: usize = 300;

/// A limit that has been tried.
#[derive(Clone, Copy)]
struct Rung {
    limit: usize,
    edges: usize,
    /// Infinite if no member was found.
    objective: f64,
}

impl Rung {
    fn of<C: Class>(limit: usize, fit: &Fit) -> Self {
        Self {
            limit,
            edges: edge_count::<C>(fit),
            objective: fit.objective,
        }
    }
}

/// `optimum` is the unconstrained fit, which the precision method then need not repeat.
pub(super) fn search<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
    method: Method,
    optimum: Option<Fit>,
) -> Result<Record<'a, C>> {
    let top = match optimum {
        Some(optimum) => two_step::solve_by_optimum(problem, optimum)?,
        None => two_step::solve(problem, method)?,
    };
    let mut rungs = vec![Rung::of::<C>(top.choice.pairs.len(), &top.fit)];
    let mut start = top.fit.weights.clone();
    let mut record = Record::new(criterion, top);

    let fewest = topology::fewest_edges(problem);
    let mut next = (fewest < rungs[0].limit).then_some(fewest);
    for _ in 0..(VERTICES_FITTED / problem.n).clamp(FEWEST_FITS, MOST_FITS) {
        let Some(limit) = next.filter(|_| !problem.run.should_stop()) else {
            break;
        };
        problem.limit_edges(limit);
        let outcome = try_limit(problem, method, limit, &mut start, &mut record);
        let Some(rung) = problem.run.if_memory_allows(outcome)? else {
            break;
        };
        rungs.insert(rungs.partition_point(|other| other.limit < limit), rung);
        next = most_promising_limit(&rungs, criterion, record.least_criterion());
    }
    Ok(record)
}

/// Fits from `start`, which becomes the new weights.
fn try_limit<C: Class>(
    problem: &Problem<'_, C>,
    method: Method,
    limit: usize,
    start: &mut Vec<Pair<Weight>>,
    record: &mut Record<'_, C>,
) -> Result<Rung> {
    let _memory = record.reserve_for_steps(problem)?;
    let choice = match &record.best.unconstrained {
        Some(optimum) => two_step::choose_by_optimum(problem, optimum),
        None => two_step::choose(problem, method).map(|(choice, _)| choice),
    };
    let Some(choice) = if_feasible(choice)? else {
        return Ok(Rung {
            limit,
            edges: limit,
            objective: f64::INFINITY,
        });
    };
    let fit = weights::fit_choice(problem, &choice, Some(start), problem.run.quiet())?;
    if record.offer(choice, &fit) {
        problem.run.report(fit.objective, fit.residual);
    }
    let rung = Rung::of::<C>(limit, &fit);
    *start = fit.weights;
    Ok(rung)
}

/// The middle of the gap between rungs that has the lowest bound, if that is below `to_beat`.
fn most_promising_limit(rungs: &[Rung], criterion: Criterion, to_beat: f64) -> Option<usize> {
    let gaps = rungs
        .windows(2)
        .filter(|ends| ends[1].limit > ends[0].limit + 1);
    let bounded = gaps.map(|ends| (criterion.of(ends[1].objective, ends[0].edges), ends));
    let (bound, ends) = bounded.min_by(|a, b| a.0.total_cmp(&b.0))?;
    // The top limit may be the square of the best one, so the middle is geometric.
    let (low, high) = (ends[0].limit, ends[1].limit);
    let middle = ((low + 1) as f64 * high as f64).sqrt() as usize;
    (bound < to_beat).then(|| middle.clamp(low + 1, high - 1))
}
