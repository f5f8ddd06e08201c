//! The length at which each edge would best be drawn.
//!
//! The strong ties of a graph are its heaviest spanning tree, and their median has length 1. The length is a
//! power of the weight, which is flattened where the strong ties themselves span decades.

use crate::graph::{Pair, Score, Weight, contains, maximum_forest, sort};

/// The steepest power, which turns weights of 1 / d^2 back into distances.
const MAX_POWER: f64 = 0.5;
/// The ratio of lengths that the middle four fifths of the strong ties may span. A judgement by eye, as are the
/// limits below: a tree stays even, and its weak links still show.
const USUAL_RATIO: f64 = 1.8;
/// A shorter edge would hide behind the marks of its ends.
const SHORTEST: f64 = 0.6;
/// A longer strong tie would leave most of the picture empty.
const LONGEST_TIE: f64 = 2.5;
/// Any other edge may be so long that no shortest path takes it, and it then has no say.
const LONGEST: f64 = 16.0;

/// How far apart two vertices should be drawn.
pub(super) type Length = f32;

/// For the edges of a connected graph of two vertices or more. The shortest come first.
pub(super) fn edge_lengths(n: usize, edges: &[Pair<Weight>]) -> Vec<Pair<Length>> {
    let scored = |edge: &Pair<Weight>| edge.with(Score(edge.weight()));
    let mut ties = maximum_forest(n, &edges.iter().map(scored).collect::<Vec<_>>());
    let mut logarithms: Vec<f64> = ties.iter().map(|tie| tie.score().ln()).collect();
    logarithms.sort_unstable_by(f64::total_cmp);
    let decile = |k: usize| logarithms[logarithms.len() * k / 10];
    let power = MAX_POWER.min(USUAL_RATIO.ln() / (decile(9) - decile(1)));

    sort(&mut ties);
    let with_length = |edge: &Pair<Weight>| {
        let is_tie = contains(&ties, edge);
        let longest = if is_tie { LONGEST_TIE } else { LONGEST };
        let length = (power * (decile(5) - edge.weight().ln())).exp();
        edge.with(length.clamp(SHORTEST, longest) as Length)
    };
    let mut lengths: Vec<_> = edges.iter().map(with_length).collect();
    lengths.sort_by(|a, b| a.value.total_cmp(&b.value));
    lengths
}
