//! A member's topology under another limit on edges. The sorted pairs that are `spared` are the last
//! to change.

use crate::graph::{self, Pair, Score};
use crate::input::Constraints;
use crate::model::{Class, Problem};
use crate::search::incumbent::Member;
use crate::search::worth::{self, losses};
use crate::support::error::{Result, if_feasible};
use crate::topology::{self, Thoroughness, total_score};

/// The edges that it would miss the most, if they form a member.
pub(super) fn fewer<C: Class>(
    problem: &Problem<'_, C>,
    member: &Member,
    spared: &[Pair],
) -> Result<Option<Vec<Pair<Score>>>> {
    let mut scores = losses(problem, &member.fit.weights);
    rescore_spared(Score(total_score(&scores)), &mut scores, spared);
    // A part of a member keeps its parts, and the limits on degree and of the rule.
    let constraints = Constraints {
        max_parts: None,
        max_degree: usize::MAX,
        rule: None,
        ..problem.constraints
    };
    let seed = problem.options.seed;
    let kept = topology::select(
        constraints,
        &scores,
        seed,
        Thoroughness::Quick,
        problem.run.quiet(),
    );
    Ok(if_feasible(kept)?.map(|kept| kept.edges))
}

/// Its edges, and the pairs that would gain the most, unless rounding leaves it no inverse.
pub(super) fn more<C: Class>(
    problem: &Problem<'_, C>,
    member: &Member,
    spared: &[Pair],
) -> Result<Option<Vec<Pair<Score>>>> {
    let Some(mut worth) = worth::to_fit(problem, problem.candidates()?, &member.fit)? else {
        return Ok(None);
    };
    rescore_spared(Score(0.0), &mut worth.scores, spared);
    let Member { fit, parts } = member;
    topology::complete(
        problem.constraints,
        &worth.scores,
        &fit.weights,
        parts.as_deref(),
        problem.run,
    )
    .map(Some)
}

fn rescore_spared(score: Score, scores: &mut [Pair<Score>], spared: &[Pair]) {
    for pair in spared {
        if let Some(place) = graph::position(scores, pair) {
            scores[place].value = score;
        }
    }
}
