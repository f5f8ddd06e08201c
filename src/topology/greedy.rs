//! Adding the best pairs first: exact on a matroid, and within a half on a degree limit.

use super::draft::Draft;
use super::rewire;
use super::scores::filtered;
use crate::graph::{self, Pair, Ranking, Score, Scored};
use crate::input::Constraints;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

// The pairs for each vertex that are ranked at first. A guess at how many will be needed; a wrong
// one costs another pass over the list.
const FIRST_FOREST_BATCH: usize = 2;
const FIRST_FILL_BATCH: usize = 4;
/// A pass over a longer list takes about a millisecond, and is worth a look at the clock.
const LONG_LIST: usize = 1 << 18;

/// A forest with the number of components that the constraints ask for, by Kruskal's algorithm. It
/// is empty if they ask for none, and `None` if none is found.
pub(super) fn skeleton<'a, T: Scored>(
    constraints: Constraints<'a>,
    pairs: &[Pair<T>],
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Draft<'a>> {
    extend_skeleton(Draft::new(constraints, []), pairs, rng, run)
}

/// The same, from a forest with no fewer components.
pub(super) fn extend_skeleton<'a, T: Scored>(
    mut draft: Draft<'a>,
    pairs: &[Pair<T>],
    rng: &mut Rng,
    run: Run<'_>,
) -> Option<Draft<'a>> {
    let constraints = draft.tally.constraints;
    let wanted = constraints.components.unwrap_or(constraints.n);
    let mut ranking = Ranking::new(pairs, FIRST_FOREST_BATCH * constraints.n);
    while draft.components.count() > wanted {
        let labels = draft.components.labels();
        let can_join = |pair: &Pair<T>| pair.crosses(&labels) && draft.tally.has_room_for(pair);
        let Some(batch) = ranking.next_batch(can_join) else {
            // A degree limit or the rule has blocked every way to join the trees that are left.
            let forest = rewire::connect(constraints, pairs, &draft.edges, rng, run)?;
            return Some(Draft::new(constraints, forest));
        };
        for pair in &batch {
            if draft.components.count() > wanted
                && draft.components.separates(pair)
                && draft.tally.admits(pair)
            {
                draft.insert(pair.scored());
            }
        }
    }
    Some(draft)
}

/// Adds every pair that the constraints allow, best first, and returns the edges sorted. If they
/// fix the number of components, those of the draft stay as they are.
pub(super) fn fill<T: Scored>(
    mut draft: Draft<'_>,
    pairs: &[Pair<T>],
    run: Run<'_>,
) -> Result<Vec<Pair<Score>>> {
    let constraints = draft.tally.constraints;
    let fixed_components = constraints.components.map(|_| draft.components.labels());
    let stays_inside = |pair: &Pair<T>| {
        fixed_components
            .as_ref()
            .is_none_or(|labels| !pair.crosses(labels))
    };
    if !constraints.rations_edges() {
        return filtered(pairs, stays_inside);
    }

    graph::sort(&mut draft.edges);
    let given_count = draft.edges.len();
    let is_complete = |draft: &Draft<'_>| {
        let spans = fixed_components.is_some() || draft.components.count() == 1;
        draft.tally.is_full() || (constraints.acyclic && spans)
    };
    let first_batch = constraints.max_edges.min(FIRST_FILL_BATCH * constraints.n);
    let mut ranking = Ranking::new(pairs, first_batch);
    'batches: while !is_complete(&draft) {
        let may_fit = |pair: &Pair<T>| {
            stays_inside(pair)
                && draft.tally.has_room_for(pair)
                && !draft.closes_forbidden_cycle(pair)
        };
        let Some(batch) = ranking.next_batch(may_fit) else {
            break;
        };
        for (k, pair) in batch.iter().enumerate() {
            // A member is at hand from the start, so a slow rule or a long list need not outlast a
            // stop.
            let may_be_slow = constraints.rule.is_some() || (k == 0 && pairs.len() > LONG_LIST);
            if draft.tally.is_full() || (may_be_slow && run.should_stop()) {
                break 'batches;
            }
            let is_given = graph::contains(&draft.edges[..given_count], pair);
            if !is_given && !draft.closes_forbidden_cycle(pair) && draft.tally.admits(pair) {
                draft.insert(pair.scored());
            }
        }
    }
    graph::sort(&mut draft.edges);
    Ok(draft.edges)
}
