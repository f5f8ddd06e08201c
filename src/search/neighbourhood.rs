//! Choosing the vertices that a move may involve.

use rand::RngExt;

use super::moves::Move;
use super::trial::State;
use super::window::{Link, MAX_SIZE};
use crate::graph::Pair;
use crate::topology::other_end;

/// The size to which a window is filled with neighbours.
const USUAL_SIZE: usize = 16;
/// New neighbours that each end of an edge is offered.
const PARTNERS: usize = 2;

impl State<'_> {
    /// Gathers the vertices that the move may involve. Returns how many of the first are the kick's own,
    /// or `None` if the kick no longer applies or does not fit.
    pub(super) fn open_window(&mut self, kick: Move) -> Option<usize> {
        self.window.clear();
        match kick {
            Move::Drop(pair) | Move::Force(pair) => {
                if self.shape.graph.contains(&pair) != matches!(kick, Move::Drop(_)) {
                    return None;
                }
                [pair.i, pair.j]
                    .iter()
                    .for_each(|&v| self.window.include(v as usize, 2));
            }
            Move::Recolour { vertex, size, .. } | Move::Detach { vertex, size } => {
                self.window.include(vertex, 1);
                for _ in 1..size {
                    let edges = self.window.vertices.iter().flat_map(|&v| {
                        self.shape
                            .graph
                            .at(v)
                            .iter()
                            .map(move |edge| (edge.value, other_end(edge, v)))
                    });
                    let (_, next) = edges
                        .filter(|&(_, u)| self.window.place(u).is_none())
                        .max_by(|a, b| a.0.total_cmp(&b.0))?;
                    self.window.include(next, size);
                }
            }
        }
        let seeds = self.window.vertices.len();
        self.include_neighbours(0..seeds, MAX_SIZE);
        let (ring, is_cluster) = (
            self.window.vertices.len(),
            matches!(kick, Move::Recolour { .. } | Move::Detach { .. }),
        );
        if is_cluster && ring == MAX_SIZE && self.n > MAX_SIZE {
            return None;
        }
        for k in 0..seeds {
            let degree = self.shape.graph.at(self.window.vertices[k]).len();
            self.include_partners(
                self.window.vertices[k],
                if is_cluster {
                    (degree + 2).div_ceil(seeds.min(2))
                } else {
                    PARTNERS
                },
            );
        }
        let near = self.window.vertices.len();
        self.include_far_trade(kick);
        let most = (USUAL_SIZE + self.window.vertices.len() - near)
            .max(self.window.vertices.len())
            .next_multiple_of(4);
        self.include_neighbours(seeds..usize::MAX, most);
        if self.n <= most {
            (0..self.n).for_each(|v| self.window.include(v, most));
        }
        self.window.load(&self.c, &self.r);
        for a in 0..self.window.vertices.len() {
            let v = self.window.vertices[a];
            for edge in self.shape.graph.at(v) {
                if let Some(b) = self.window.place(other_end(edge, v)).filter(|&b| b > a) {
                    self.window.links.push(Link {
                        a,
                        b,
                        weight: edge.value,
                    });
                }
            }
        }
        Some(seeds)
    }

    /// Includes the neighbours of the vertices at these places, which may be among those that it adds.
    fn include_neighbours(&mut self, places: std::ops::Range<usize>, most: usize) {
        for place in places {
            let Some(&v) = self
                .window
                .vertices
                .get(place)
                .filter(|_| self.window.vertices.len() < most)
            else {
                break;
            };
            self.shape
                .graph
                .at(v)
                .iter()
                .for_each(|edge| self.window.include(other_end(edge, v), most));
        }
    }

    /// Includes the vertices that most want an edge to `v`, or come closest to wanting one.
    fn include_partners(&mut self, v: usize, count: usize) {
        let mut best = std::mem::take(&mut self.scratch);
        best.clear();
        let mut floor = f64::NEG_INFINITY;
        for u in 0..self.n {
            let urge = self.urge(v, u);
            if urge > floor && self.r[v * self.n + u] > 0.0 && self.window.place(u).is_none() {
                best.insert(best.partition_point(|entry| entry.0 >= urge), (urge, u, 0));
                best.truncate(count);
                floor = best.get(count - 1).map_or(floor, |entry| entry.0);
            }
        }
        best.iter()
            .for_each(|entry| self.window.include(entry.1, MAX_SIZE));
        self.work += 100.0 + 2.5 * self.n as f64;
        self.scratch = best;
    }

    /// Where a limit holds for the graph as a whole, includes a far place to trade with: one of the
    /// cheapest edges for a pair that is forced in, and one of the most eager pairs for what goes out.
    fn include_far_trade(&mut self, kick: Move) {
        let splits = self
            .shape
            .constraints
            .components
            .is_some_and(|wanted| wanted > 1);
        if self.shape.graph.room() > 0 && !splits {
            return;
        }
        self.update_survey();
        let rank = (self.rng.random::<u32>() | 16).trailing_zeros() as usize;
        let (list, is_force) = if let Move::Force(_) = kick {
            (&self.survey.edges, true)
        } else {
            (&self.survey.pairs, false)
        };
        let usable = |pair: &&Pair| match kick {
            _ if is_force => true,
            Move::Detach { .. } if splits => self.shape.joins(pair),
            _ => {
                !self.shape.clashes(pair)
                    && self.shape.graph.has_room(pair.i as usize)
                    && self.shape.graph.has_room(pair.j as usize)
            }
        };
        let Some(far) = list
            .iter()
            .filter(usable)
            .filter(|pair| !self.is_frozen(pair))
            .take(rank + 1)
            .last()
            .copied()
        else {
            return;
        };
        let first = self.window.vertices.len();
        [far.i, far.j]
            .iter()
            .for_each(|&v| self.window.include(v as usize, MAX_SIZE));
        self.include_neighbours(first..self.window.vertices.len(), first + 8);
    }
}
