//! Adding the best pairs first: exact on a matroid, and within a half on a degree limit.

use super::draft::Draft;
use super::{Rng, keep, rewire};
use crate::graph::{self, Pair, Ranking};
use crate::input::Constraints;
use crate::support::error::Result;
use crate::support::run::Run;

/// A forest with the number of components that the constraints ask for; empty if they ask for none.
pub(super) fn skeleton<'a>(
    constraints: Constraints<'a>,
    pairs: &[Pair],
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Draft<'a>> {
    let mut draft = Draft::with(constraints, &[]);
    let wanted = constraints.components.unwrap_or(constraints.n);
    let mut ranking = Ranking::new(pairs, 2 * constraints.n);
    while draft.sets.count() > wanted {
        let labels = draft.sets.labels();
        let Some(batch) =
            ranking.next_batch(|pair| pair.crosses(&labels) && draft.tally.has_room_for(pair))
        else {
            return rewire::connect(constraints, pairs, &draft.edges, rng, run)
                .map(|forest| Draft::with(constraints, &forest));
        };
        for pair in &batch {
            if draft.sets.count() > wanted && draft.sets.separates(pair) && draft.tally.admits(pair)
            {
                draft.insert(pair);
            }
        }
    }
    Some(draft)
}

/// Adds every pair that the constraints allow, best first, and returns the edges sorted. If they fix the
/// number of components, those of the draft stay as they are.
pub(super) fn fill(mut draft: Draft<'_>, pairs: &[Pair], run: Run<'_>) -> Result<Vec<Pair>> {
    let constraints = draft.tally.constraints;
    let groups = constraints.components.map(|_| draft.sets.labels());
    let inside = |pair: &Pair| groups.as_ref().is_none_or(|groups| !pair.crosses(groups));
    if !constraints.rations_edges() {
        return keep(pairs, inside);
    }
    draft.edges.sort_unstable_by_key(Pair::key);
    let given = draft.edges.len();
    let mut ranking = Ranking::new(pairs, constraints.max_edges.min(4 * constraints.n));
    let is_finished = |draft: &Draft<'_>| {
        draft.tally.is_full()
            || (constraints.acyclic && (groups.is_some() || draft.sets.count() == 1))
    };
    // A member is at hand from the start, so a slow rule or a long list need not outlast a stop.
    let may_take_long = constraints.rule.is_some() || pairs.len() > 1 << 18;
    'batches: while !is_finished(&draft) {
        let closes_cycle =
            |draft: &mut Draft<'_>, pair: &Pair| constraints.acyclic && !draft.sets.separates(pair);
        let wanted = |pair: &Pair| {
            inside(pair) && draft.tally.has_room_for(pair) && !closes_cycle(&mut draft, pair)
        };
        let Some(batch) = ranking.next_batch(wanted) else {
            break;
        };
        for (k, pair) in batch.iter().enumerate() {
            if draft.tally.is_full()
                || (may_take_long && (k == 0 || constraints.rule.is_some()) && run.should_stop())
            {
                break 'batches;
            }
            let is_new = graph::position(&draft.edges[..given], pair).is_none();
            if is_new && !closes_cycle(&mut draft, pair) && draft.tally.admits(pair) {
                draft.insert(pair);
            }
        }
    }
    draft.edges.sort_unstable_by_key(Pair::key);
    Ok(draft.edges)
}
