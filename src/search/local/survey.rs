//! The cheapest edges and the most promising other pairs of the whole graph.

use std::cmp::Ordering;

use super::shape::Shape;
use super::whole_inverse::WholeInverse;
use crate::graph::{Pair, Score};
use crate::model::Class;

/// A pair is promising only if it has this much of its target spread. A coarse fit errs by less.
const LEAST_SPREAD_RATIO: f64 = 1.001;
/// The promising pairs that are listed: so many for each vertex, and some more for a tiny graph.
const PAIRS_PER_VERTEX: usize = 2;
const SPARE_PAIRS: usize = 16;

const WORK_PER_ENTRY: f64 = 0.7;
const WORK_PER_PROMISING_PAIR: f64 = 8.0;
const WORK_PER_SORTED_PAIR: f64 = 45.0;

#[derive(Default)]
pub(super) struct Survey {
    /// The edges with their losses, cheapest first.
    pub edges: Vec<Pair<Score>>,
    /// Other pairs with the roots of their gains, best first.
    pub pairs: Vec<Pair<Score>>,
    pub is_current: bool,
}

impl Survey {
    /// Surveys the graph, unless it has not changed since the last time. Adds the cost to `work`.
    pub fn update<C: Class>(
        &mut self,
        inverse: &WholeInverse<C>,
        shape: &Shape<'_>,
        work: &mut f64,
    ) {
        if self.is_current {
            return;
        }
        self.is_current = true;
        self.edges.clear();
        self.pairs.clear();
        let n = inverse.n;
        for i in 0..n {
            for edge in shape.graph.starting_at(i) {
                let statistic = inverse.statistics_row(i)[edge.j as usize];
                self.edges
                    .push(edge.with(Score(C::loss(statistic, edge.weight()))));
            }
            for pair in inverse.pairs_at(i, i + 1) {
                if pair.spread > LEAST_SPREAD_RATIO * C::spread(pair.statistic)
                    && pair.is_candidate()
                {
                    self.pairs
                        .push(Pair::new(i, pair.other, Score(pair.root_gain())));
                }
            }
        }
        *work +=
            WORK_PER_ENTRY * (n * n) as f64 + WORK_PER_PROMISING_PAIR * self.pairs.len() as f64;

        let most = PAIRS_PER_VERTEX * n + SPARE_PAIRS;
        if self.pairs.len() > most {
            self.pairs.select_nth_unstable_by(most, highest_first);
            self.pairs.truncate(most);
        }
        self.pairs.retain(|pair| !shape.graph.contains(pair));
        self.pairs.sort_unstable_by(highest_first);
        self.edges.sort_unstable_by(|a, b| highest_first(b, a));
        *work += WORK_PER_SORTED_PAIR * (self.edges.len() + self.pairs.len()) as f64;
    }
}

fn highest_first(a: &Pair<Score>, b: &Pair<Score>) -> Ordering {
    b.score().total_cmp(&a.score()).then(a.key().cmp(&b.key()))
}
