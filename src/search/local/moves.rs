//! The moves worth trying from the current graph.

use rand::RngExt;

use super::shape::Shape;
use super::survey::Survey;
use crate::graph::{Pair, Score};
use crate::input::Constraints;
use crate::support::random::Rng;

/// The cheap edges worth a trial: one for each vertex, and this many more.
const SPARE_DROPS: usize = 8;
/// A vertex that is in the way tries no more parts than this, its own included.
const MOST_PARTS_TRIED: usize = 4;
/// A descent moves a vertex alone, and with its tightest neighbour.
const CLUSTER_SIZES: [usize; 2] = [1, 2];
/// A perturbation may move a cluster of up to this many more.
const MOST_COMPANIONS: u32 = 7;
/// It is drawn at this power of a uniform number along a list that has the best first.
const BIAS: f64 = 3.0;

/// The first step of a move; the trial repairs and refills around it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Takes an edge out.
    Drop(Pair),
    /// Puts a pair in, at the cost of whatever is in its way.
    Force(Pair),
    /// Moves a vertex, with the `size - 1` most tightly joined to it, some way round the parts.
    Recolour { vertex: usize, size: usize, by: u32 },
    /// Cuts such a cluster loose, to be joined up elsewhere.
    Detach { vertex: usize, size: usize },
}

/// Lists the moves at the vertices that are awake, most promising first.
pub(super) fn list(survey: &Survey, shape: &Shape<'_>, is_awake: &[bool], moves: &mut Vec<Move>) {
    let constraints = shape.constraints;
    let n = constraints.n;
    let has_awake_end =
        |pair: &&Pair<Score>| is_awake[pair.i as usize] || is_awake[pair.j as usize];
    let droppable = if constraints.rations_edges() {
        n + SPARE_DROPS
    } else {
        0
    };
    let cheap_edges = survey.edges.iter().take(droppable).filter(has_awake_end);
    let mut drops = cheap_edges.map(|edge| Move::Drop(edge.bare()));
    let parts = constraints.max_parts.unwrap_or(1);
    let mut is_listed = vec![false; n];

    moves.clear();
    for pair in survey.pairs.iter().filter(has_awake_end) {
        moves.extend(drops.next());
        let clashes = shape.clashes(pair);
        let merges_components = constraints.wants_several_components() && shape.joins(pair);
        // With a third part, a clash may be mended by recolouring along a chain.
        if !merges_components && (!clashes || parts > 2) {
            moves.push(Move::Force(pair.bare()));
        }
        for vertex in pair.vertices() {
            if clashes && is_awake[vertex] && !is_listed[vertex] {
                is_listed[vertex] = true;
                for by in 1..parts.min(MOST_PARTS_TRIED) as u32 {
                    moves.extend(CLUSTER_SIZES.map(|size| Move::Recolour { vertex, size, by }));
                }
            }
        }
    }
    moves.extend(drops);
    if constraints.wants_several_components() {
        for vertex in (0..n).filter(|&v| is_awake[v]) {
            let spare = if constraints.limits_size() {
                shape.spare_vertices(vertex)
            } else {
                isize::MAX
            };
            let sizes = CLUSTER_SIZES
                .into_iter()
                .filter(|&size| size as isize <= spare);
            moves.extend(sizes.map(|size| Move::Detach { vertex, size }));
        }
    }
}

/// A random move that suits the family. The promising ones are drawn more often.
pub(super) fn draw(survey: &Survey, constraints: &Constraints<'_>, rng: &mut Rng) -> Option<Move> {
    let edge = draw_near_front(&survey.edges, rng);
    let pair = draw_near_front(&survey.pairs, rng);

    // Three times in four the cluster is at an end of that pair.
    let guide = pair.filter(|_| rng.random_ratio(3, 4));
    let mut vertex = rng.random_range(0..constraints.n);
    if let Some(pair) = guide {
        vertex = pair.vertices()[rng.random_range(0..2)];
    }
    let size = 1 + draw_geometric(MOST_COMPANIONS, rng);

    let mut choices = Vec::new();
    if let Some(parts) = constraints.max_parts {
        let by = rng.random_range(1..parts as u32);
        choices.push(Move::Recolour { vertex, size, by });
    }
    if constraints.wants_several_components() {
        choices.push(Move::Detach { vertex, size });
    }
    if constraints.rations_edges() {
        choices.extend(edge.map(Move::Drop));
        choices.extend(pair.map(Move::Force));
    }
    choices
        .get(rng.random_range(0..choices.len().max(1)))
        .copied()
}

fn draw_near_front(list: &[Pair<Score>], rng: &mut Rng) -> Option<Pair> {
    let place = rng.random::<f64>().powf(BIAS) * list.len() as f64;
    list.get(place as usize).map(Pair::bare)
}

/// 0 half of the time, 1 a quarter of the time, and so on up to `most`.
pub(super) fn draw_geometric(most: u32, rng: &mut Rng) -> usize {
    rng.random::<u32>().trailing_zeros().min(most) as usize
}
