//! The stress of one component, and its minimisation.
//!
//! Stochastic gradient descent with falling steps (Zheng, Pawar and Goodman) untangles the branches that the
//! start has laid over each other. Majorisation then removes its noise. Both move one vertex at a time.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::distances::{PathSearch, Pivots, WHAT};
use super::lengths::Length;
use crate::graph::Adjacency;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

/// How many of its nearest vertices each one has terms for: two rings of a grid, or a leaf's siblings and cousins.
const NEAREST: usize = 16;
/// Zheng, Pawar and Goodman's number of sweeps, and their last step for a term of weight 1.
const DESCENT_SWEEPS: usize = 30;
const LAST_STEP: f64 = 0.1;
/// By eye, the rows of a grid are straight after so many.
const MAJORISATION_SWEEPS: usize = 20;
/// Twin vertices start at one place, and a path on one line. This much noise, in edges, lets them part.
const JITTER: f64 = 0.1;
/// Some milliseconds of work.
const VERTICES_BETWEEN_POLLS: usize = 1024;

/// Adds weight * (|x - x_other| - distance)^2 to the stress of a vertex at x.
#[derive(Clone, Copy)]
struct Term {
    other: u32,
    distance: Length,
    weight: f32,
}

impl Term {
    /// The other vertex stands for `count` vertices.
    fn new(other: usize, distance: Length, count: usize) -> Self {
        Self {
            other: other as u32,
            distance,
            weight: count as f32 / (distance * distance),
        }
    }

    /// The shortest move from `[x, y]` that makes this term zero.
    #[inline]
    fn correction(self, [x, y]: [f64; 2], places: &[[f64; 2]]) -> [f64; 2] {
        let [other_x, other_y] = places[self.other as usize];
        let (dx, dy) = (other_x - x, other_y - y);
        let drawn = (dx * dx + dy * dy).sqrt();
        if drawn == 0.0 {
            return [f64::from(self.distance), 0.0];
        }
        let share = 1.0 - f64::from(self.distance) / drawn;
        [share * dx, share * dy]
    }
}

pub(super) struct Stress {
    /// The terms of vertex v are at `starts[v]..starts[v + 1]`, in a random order.
    starts: Vec<usize>,
    terms: Vec<Term>,
    random: Rng,
}

impl Stress {
    /// The bytes that each vertex takes, with its distances to the pivots.
    pub fn bytes_per_vertex(pivot_count: usize) -> usize {
        (pivot_count + NEAREST) * size_of::<Term>() + pivot_count * size_of::<Length>()
    }

    pub fn new(graph: &Adjacency<Length>, pivots: &Pivots, run: Run<'_>) -> Result<Self> {
        let n = graph.vertex_count();
        let mut is_pivot = vec![false; n];
        for &v in &pivots.vertices {
            is_pivot[v] = true;
        }
        let mut search = PathSearch::new(graph);
        let mut random = Rng::seed_from_u64(0);
        let mut starts = vec![0; n + 1];
        let mut terms = memory::with_capacity(n * (pivots.vertices.len() + NEAREST), WHAT)?;
        for v in 0..n {
            poll(v, run)?;
            for (pivot, &distance) in pivots.distances_from(v).iter().enumerate() {
                let other = pivots.vertices[pivot];
                if other != v {
                    let count = pivots.represented(pivot, distance);
                    terms.push(Term::new(other, distance, count));
                }
            }
            search.nearest(v, 1 + NEAREST, |other, distance| {
                if other != v && !is_pivot[other] {
                    terms.push(Term::new(other, distance, 1));
                }
            });
            terms[starts[v]..].shuffle(&mut random);
            starts[v + 1] = terms.len();
        }
        Ok(Self {
            starts,
            terms,
            random,
        })
    }

    pub fn minimise(mut self, places: &mut [[f64; 2]], run: Run<'_>) -> Result<()> {
        for coordinate in places.as_flattened_mut() {
            *coordinate += self.random.random_range(-JITTER..JITTER);
        }
        // The first step meets even the lightest term in full.
        let lightest = self
            .terms
            .iter()
            .map(|term| term.weight)
            .fold(1.0, f32::min);
        let first_step = 1.0 / f64::from(lightest);
        for sweep in 0..DESCENT_SWEEPS {
            let progress = sweep as f64 / (DESCENT_SWEEPS - 1) as f64;
            let step = first_step * (LAST_STEP / first_step).powf(progress);
            self.descend(places, step, run)?;
        }
        for _ in 0..MAJORISATION_SWEEPS {
            self.majorise(places, run)?;
        }
        Ok(())
    }

    /// Moves each vertex by one term after another, from a random one on.
    fn descend(&mut self, places: &mut [[f64; 2]], step: f64, run: Run<'_>) -> Result<()> {
        for v in 0..places.len() {
            poll(v, run)?;
            let terms = &self.terms[self.starts[v]..self.starts[v + 1]];
            let (later, sooner) =
                terms.split_at(self.random.random_range(0..terms.len() as u32) as usize);
            let mut place = places[v];
            for term in sooner.iter().chain(later) {
                // The other end makes the other half of the move.
                let share = (step * f64::from(term.weight)).min(1.0) / 2.0;
                let [dx, dy] = term.correction(place, places);
                place = [place[0] + share * dx, place[1] + share * dy];
            }
            places[v] = place;
        }
        Ok(())
    }

    /// Moves each vertex by the weighted mean of its terms' corrections, which cannot raise its stress.
    fn majorise(&self, places: &mut [[f64; 2]], run: Run<'_>) -> Result<()> {
        for v in 0..places.len() {
            poll(v, run)?;
            let mut sum = [0.0; 2];
            let mut total_weight = 0.0;
            for term in &self.terms[self.starts[v]..self.starts[v + 1]] {
                let weight = f64::from(term.weight);
                let [dx, dy] = term.correction(places[v], places);
                sum = [sum[0] + weight * dx, sum[1] + weight * dy];
                total_weight += weight;
            }
            places[v][0] += sum[0] / total_weight;
            places[v][1] += sum[1] / total_weight;
        }
        Ok(())
    }
}

fn poll(v: usize, run: Run<'_>) -> Result<()> {
    if (v + 1).is_multiple_of(VERTICES_BETWEEN_POLLS) {
        run.fail_if_stopped(WHAT)?;
    }
    Ok(())
}
