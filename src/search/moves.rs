//! The moves worth trying from the current graph, most promising first.

use super::estimate::{loss, urge};
use super::trial::State;
use crate::graph::Pair;

/// For each vertex: the eager pairs and the cheap edges that are worth a trial.
const PAIRS: usize = 2;
const DROPS: usize = 1;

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

/// What the whole graph offers, for moves that trade an edge here for one far away.
#[derive(Default)]
pub(super) struct Survey {
    /// Edges with their losses, cheapest first.
    pub edges: Vec<Pair>,
    /// Other pairs with their urges, most eager first.
    pub pairs: Vec<Pair>,
    pub is_current: bool,
}

impl State<'_> {
    #[inline]
    pub(super) fn urge(&self, i: usize, j: usize) -> f64 {
        let n = self.n;
        urge(
            self.r[i * n + j],
            0.5 * (self.variance[i] + self.variance[j]) - self.c[i * n + j],
        )
    }

    pub(super) fn update_survey(&mut self) {
        let (n, mut survey) = (self.n, std::mem::take(&mut self.survey));
        if !std::mem::replace(&mut survey.is_current, true) {
            survey.edges.clear();
            survey.pairs.clear();
            for i in 0..n {
                let later = self
                    .shape
                    .graph
                    .at(i)
                    .iter()
                    .filter(|edge| edge.i as usize == i);
                survey.edges.extend(
                    later.map(|edge| edge.with(loss(self.r[i * n + edge.j as usize], edge.value))),
                );
                let row = self.r[i * n..][..n]
                    .iter()
                    .zip(&self.c[i * n..][..n])
                    .zip(&self.variance)
                    .enumerate()
                    .skip(i + 1);
                let eager = row.filter(|&(_, ((&r, c), own))| {
                    0.5 * (own + self.variance[i]) - c > 1.001 * (1.0 - r) && r > 0.0
                });
                survey
                    .pairs
                    .extend(eager.map(|(j, _)| Pair::new(i, j, self.urge(i, j))));
            }
            self.work += 0.7 * (n * n) as f64 + 8.0 * survey.pairs.len() as f64;
            let by_urge =
                |a: &Pair, b: &Pair| b.value.total_cmp(&a.value).then(a.key().cmp(&b.key()));
            let most = PAIRS * n + 16;
            if survey.pairs.len() > most {
                survey.pairs.select_nth_unstable_by(most, by_urge);
                survey.pairs.truncate(most);
            }
            survey.pairs.retain(|pair| !self.shape.graph.contains(pair));
            survey.pairs.sort_unstable_by(by_urge);
            survey.edges.sort_unstable_by(|a, b| by_urge(b, a));
            self.work += 45.0 * (survey.edges.len() + survey.pairs.len()) as f64;
        }
        self.survey = survey;
    }

    /// Lists the kicks at the vertices that are `awake`.
    pub(super) fn list_moves(&mut self, awake: &[bool], kicks: &mut Vec<Move>) {
        self.update_survey();
        let (constraints, shape) = (self.shape.constraints, &self.shape);
        let is_awake = |pair: &&Pair| awake[pair.i as usize] || awake[pair.j as usize];
        let splits = constraints.components.is_some_and(|wanted| wanted > 1);
        let mut seen = vec![false; self.n];
        kicks.clear();
        let droppable = if constraints.rations_edges() {
            &self.survey.edges[..]
        } else {
            &[]
        };
        let mut edges = droppable.iter().take(DROPS * self.n + 8).filter(is_awake);
        for pair in self.survey.pairs.iter().filter(is_awake) {
            kicks.extend(edges.next().map(|edge| Move::Drop(*edge)));
            let (clashes, is_foreign) = (shape.clashes(pair), splits && shape.joins(pair));
            if !is_foreign && (!clashes || constraints.max_parts > Some(2)) {
                kicks.push(Move::Force(*pair));
            }
            for vertex in [pair.i as usize, pair.j as usize]
                .into_iter()
                .filter(|_| clashes)
            {
                if awake[vertex] && !std::mem::replace(&mut seen[vertex], true) {
                    let turns = 1..constraints.max_parts.map_or(1, |parts| parts.min(4)) as u32;
                    kicks.extend(
                        turns.flat_map(|by| [1, 2].map(|size| Move::Recolour { vertex, size, by })),
                    );
                }
            }
        }
        kicks.extend(edges.map(|edge| Move::Drop(*edge)));
        for vertex in (0..self.n).filter(|&v| splits && awake[v]) {
            kicks.extend([1, 2].map(|size| Move::Detach { vertex, size }));
        }
    }
}
