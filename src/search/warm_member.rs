//! The warm start as a member of the family, if it is one.

use crate::graph::{self, Pair};
use crate::model::{Class, Problem};
use crate::support::error::Result;
use crate::topology::ChosenPairs;

/// The warm start's edges that are candidates, if they form a member.
pub(super) fn choice<'a, C: Class>(problem: &Problem<'_, C>) -> Result<Option<ChosenPairs<'a, C>>> {
    let Some(start) = &problem.options.warm_start else {
        return Ok(None);
    };
    let candidates = problem.candidates()?;
    let usable = start
        .weights
        .iter()
        .filter(|edge| graph::contains(candidates, edge));
    let pairs: Vec<Pair> = usable.map(Pair::bare).collect();
    if !problem.constraints.hold_apart_from_parts(&pairs) {
        return Ok(None);
    }
    let Some(limit) = problem.constraints.max_parts else {
        return Ok(Some(ChosenPairs::unscored(problem, pairs, None)));
    };
    let fits = |parts: &&Vec<u32>| {
        parts.iter().all(|&part| (part as usize) < limit)
            && pairs.iter().all(|pair| pair.crosses(parts))
    };
    let parts = match start.parts.as_ref().filter(fits) {
        Some(parts) => Some(parts.clone()),
        // A graph whose colouring is too hard to find is not known to be a member.
        None => graph::colour_with(problem.n, &pairs, limit).unwrap_or(None),
    };
    Ok(parts.map(|parts| ChosenPairs::unscored(problem, pairs, Some(parts))))
}
