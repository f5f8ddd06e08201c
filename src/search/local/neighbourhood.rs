//! Choosing the vertices that a move may involve.

use std::ops::Range;

use super::moves::{self, Move};
use super::state::{Ranked, State};
use super::window::{Link, MAX_SIZE, SIZE_STEP};
use crate::graph::{Pair, Score};
use crate::model::Class;

/// The size to which a window is filled with neighbours. At 12 the search is a third faster, but misses
/// best known graphs of the reference textures.
const USUAL_SIZE: usize = 16;
/// The new neighbours that each end of an edge is offered. A cluster is offered as many beyond the
/// edges that it stands to lose.
const PARTNERS: usize = 2;
/// A far trade is with one of the best so many, and brings in so many vertices.
const FAR_CHOICES: u32 = 5;
const FAR_SIZE: usize = 8;

const WORK_PER_PARTNER_SEARCH: f64 = 100.0;
const WORK_PER_PARTNER_SEEN: f64 = 2.5;

/// Fills the window with the vertices that the move may involve. Returns how many of the first are
/// the move's own, its *seeds*, or `None` if the move no longer applies or does not fit.
pub(super) fn open_window<C: Class>(state: &mut State<'_, C>, first_step: Move) -> Option<usize> {
    let n = state.inverse.n;
    state.window.clear();
    include_seeds(state, first_step)?;
    let seeds = state.window.size();

    // A cluster's edges must all be in the window, as any of them may have to go.
    include_neighbours(state, 0..seeds, MAX_SIZE);
    let is_cluster = matches!(first_step, Move::Recolour { .. } | Move::Detach { .. });
    if is_cluster && state.window.size() == MAX_SIZE && n > MAX_SIZE {
        return None;
    }

    for place in 0..seeds {
        let seed = state.window.vertices[place];
        let degree = state.shape.graph.at(seed).len();
        let count = if is_cluster {
            (degree + PARTNERS).div_ceil(seeds.min(2))
        } else {
            PARTNERS
        };
        include_partners(state, seed, count);
    }

    let near_size = state.window.size();
    include_far_trade(state, first_step);
    let far_size = state.window.size() - near_size;

    let full_size = (USUAL_SIZE + far_size)
        .max(state.window.size())
        .next_multiple_of(SIZE_STEP);
    include_neighbours(state, seeds..MAX_SIZE, full_size);
    if n <= full_size {
        for v in 0..n {
            state.window.include(v, full_size);
        }
    }
    load(state);
    Some(seeds)
}

fn include_seeds<C: Class>(state: &mut State<'_, C>, first_step: Move) -> Option<()> {
    let State { window, shape, .. } = state;
    match first_step {
        Move::Drop(edge) if !shape.graph.contains(&edge) => return None,
        Move::Force(pair) if shape.graph.contains(&pair) => return None,
        Move::Drop(pair) | Move::Force(pair) => {
            for v in pair.vertices() {
                window.include(v, MAX_SIZE);
            }
        }
        Move::Recolour { vertex, size, .. } | Move::Detach { vertex, size } => {
            window.include(vertex, MAX_SIZE);
            // The cluster grows along the heaviest edge that leaves it.
            for _ in 1..size {
                let edges_at = |&v: &usize| {
                    shape
                        .graph
                        .at(v)
                        .iter()
                        .map(move |edge| (edge.weight(), edge.other_end(v)))
                };
                let leaving = window
                    .vertices
                    .iter()
                    .flat_map(edges_at)
                    .filter(|&(_, u)| window.place(u).is_none());
                let (_, next) = leaving.max_by(|a, b| a.0.total_cmp(&b.0))?;
                window.include(next, MAX_SIZE);
            }
        }
    }
    Some(())
}

/// Includes the neighbours of the vertices at these places, which may be among those that it adds,
/// until the window has `most`.
fn include_neighbours<C: Class>(state: &mut State<'_, C>, places: Range<usize>, most: usize) {
    let State { window, shape, .. } = state;
    for place in places {
        if place >= window.size() || window.size() >= most {
            break;
        }
        for u in shape.graph.neighbours(window.vertices[place]) {
            window.include(u, most);
        }
    }
}

/// Includes the `count` vertices that would gain the most from an edge to `v`, or come closest to it.
fn include_partners<C: Class>(state: &mut State<'_, C>, v: usize, count: usize) {
    let State {
        window,
        inverse,
        ranking: best,
        ..
    } = state;
    best.clear();
    let mut floor = f64::NEG_INFINITY;
    for pair in inverse.pairs_at(v, 0) {
        let key = pair.root_gain();
        if key > floor && pair.is_candidate() && window.place(pair.other).is_none() {
            let rank = best.partition_point(|held| held.key >= key);
            best.insert(
                rank,
                Ranked {
                    key,
                    place: pair.other,
                },
            );
            best.truncate(count);
            if best.len() == count {
                floor = best[count - 1].key;
            }
        }
    }
    for partner in best {
        window.include(partner.place, MAX_SIZE);
    }
    state.work += WORK_PER_PARTNER_SEARCH + WORK_PER_PARTNER_SEEN * inverse.n as f64;
}

/// Where a limit holds for the graph as a whole, includes a far place to trade with: one of the
/// cheapest edges for a pair that is forced in, and one of the most promising pairs for what goes out.
fn include_far_trade<C: Class>(state: &mut State<'_, C>, first_step: Move) {
    if state.shape.graph.spare_edges() > 0 && !state.shape.constraints.wants_several_components() {
        return;
    }
    state.update_survey();
    let rank = moves::draw_geometric(FAR_CHOICES - 1, &mut state.rng);
    let shape = &state.shape;
    let is_usable = |pair: &&Pair<Score>| match first_step {
        Move::Force(_) => true,
        Move::Detach { .. } => shape.joins(pair),
        _ => !shape.clashes(pair) && pair.vertices().iter().all(|&v| shape.graph.has_room(v)),
    };
    let offers = match first_step {
        Move::Force(_) => &state.survey.edges,
        _ => &state.survey.pairs,
    };
    let usable = offers
        .iter()
        .filter(is_usable)
        .filter(|pair| !state.is_frozen(pair));
    let Some(&far) = usable.take(rank + 1).last() else {
        return;
    };

    let first = state.window.size();
    for v in far.vertices() {
        state.window.include(v, MAX_SIZE);
    }
    include_neighbours(state, first..state.window.size(), first + FAR_SIZE);
}

/// Gives the window its blocks of the matrices, and the edges among its vertices.
fn load<C: Class>(state: &mut State<'_, C>) {
    let State {
        window,
        shape,
        inverse,
        ..
    } = state;
    window.load(inverse);
    for a in 0..window.size() {
        let v = window.vertices[a];
        for edge in shape.graph.at(v) {
            if let Some(b) = window.place(edge.other_end(v))
                && b > a
            {
                window.links.push(Link {
                    a,
                    b,
                    weight: edge.weight(),
                });
            }
        }
    }
}
