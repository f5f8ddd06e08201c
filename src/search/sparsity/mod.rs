//! The choice of the number of edges by the extended BIC.
//!
//! The paper's methods give one graph for each limit on the edges, and `bisection` searches over that
//! limit. The default method is free to take any member, and `stepwise` moves from one to the next.
//!
//! That freedom also fits noise: of two pairs that explain the samples about equally well, the search takes
//! the luckier. So its member has to beat the precision method's by a margin for each pair that it changed.

mod bisection;
mod neighbours;
mod record;
mod stepwise;

use crate::input::{Criterion, Method};
use crate::model::{Class, Problem};
use crate::support::error::{Result, if_feasible};
use crate::topology;
use record::{Chosen, Record};

/// What the search must take off the criterion for each pair in which the two members differ. On planted
/// graphs, noise alone gives it 2 to 4, and vertices in different units 5 to 9. Margins of 4 to 6 recover
/// edges equally well.
const MARGIN_PER_PAIR: f64 = 5.0;

/// The problem's limit on edges is changed on the way, and is the family's again on return.
pub(crate) fn choose_sparsity<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
) -> Result<Chosen<'a, C>> {
    topology::check_feasible(problem)?;
    let record = match problem.options.method {
        // A step from one member to the next needs the inverse on all the candidates.
        Method::Refined if problem.options.is_quick() => {
            let method = if problem.constraints.acyclic {
                Method::Normalized
            } else {
                Method::Precision
            };
            bisection::search(problem, criterion, method, None)
        }
        Method::Refined => search_with_margin(problem, criterion),
        method => bisection::search(problem, criterion, method, None),
    };
    problem.limit_edges(usize::MAX);
    Ok(record?.finish())
}

fn search_with_margin<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
) -> Result<Record<'a, C>> {
    let searched = stepwise::search(problem, criterion)?;
    problem.limit_edges(usize::MAX);
    // A forest's edges do not stand in for each other, and its fit is far cheaper than the unconstrained one.
    if problem.constraints.acyclic || problem.run.should_stop() {
        return Ok(searched);
    }
    let optimum = searched.best.unconstrained.clone();
    let outcome = if_feasible(bisection::search(
        problem,
        criterion,
        Method::Precision,
        optimum,
    ));
    let run = problem.run;
    let Some(ranked) = run
        .if_memory_allows(outcome)?
        .flatten()
        .filter(|_| !run.is_interrupted())
    else {
        return Ok(searched);
    };
    let gain = ranked.least_criterion() - searched.least_criterion();
    let margin = MARGIN_PER_PAIR * searched.pairs_apart_from(&ranked) as f64;
    Ok(if gain > margin {
        searched.instead_of(&ranked)
    } else {
        ranked.instead_of(&searched)
    })
}
