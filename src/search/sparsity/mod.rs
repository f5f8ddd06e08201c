//! The choice of the number of edges: the member with the least extended BIC.
//!
//! The paper's methods give one graph for each limit on the edges, and `bisection` searches over that
//! limit. The default method is free to take any member, and `stepwise` moves from one to the next.

mod bisection;
mod neighbours;
mod record;
mod stepwise;

use crate::input::{Criterion, Method};
use crate::model::{Class, Problem};
use crate::support::error::Result;
use crate::topology;
use record::Chosen;

/// The problem's limit on edges is changed on the way, and is the family's again on return.
pub(crate) fn choose_sparsity<'a, C: Class>(
    problem: &mut Problem<'a, C>,
    criterion: Criterion,
) -> Result<Chosen<'a, C>> {
    topology::check_feasible(problem)?;
    let chosen = match problem.options.method {
        Method::Refined => stepwise::search(problem, criterion),
        _ => bisection::search(problem, criterion),
    };
    problem.limit_edges(usize::MAX);
    chosen
}
