//! The loop of the quick solver.

use super::estimate::Estimate;
use super::links::{Links, Loops, Point, WHAT};
use super::resistances::{Gauge, Reading, read_factor};
use super::schedule::Schedule;
use super::update::Update;
use super::{scaling, start};
use crate::linalg::iterative::{Draw, Hierarchy, Network, Resistances};
use crate::linalg::simd::{dot, larger};
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, Stop};
use crate::weights::fit::{Fit, Request};

/// Two points, the distances, the resistances, the trends, the pairs, and the lists of a factor or of pruning.
const BYTES_PER_LINK: usize = 96;
/// The cost model's nanoseconds for the passes of a round over a link.
const WORK_PER_LINK: f64 = 60.0;
/// A link of this leverage comes to its best weight within the usual rounds.
const RESPONSIVE_LEVERAGE: f64 = 0.05;
/// A pruning is undone if it raises the objective by more than this share of the gap.
const MOST_HARM: f64 = 0.25;

/// Weights near the optimum on the sorted `pairs`. `None` if no point could be measured, as when the run stops at once.
pub(in crate::weights) fn fit<C: Class>(
    problem: &Problem<'_, C>,
    pairs: &[Candidate<C>],
    request: Request<'_>,
    run: Run<'_>,
) -> Result<Option<Fit>> {
    if run.should_stop() {
        return Ok(None);
    }
    let n = problem.n;
    let _memory = run.reserve(
        BYTES_PER_LINK * (n + pairs.len()) + Network::bytes(n, pairs.len()),
        WHAT,
    )?;
    let links = Links::new(problem, pairs)?;
    let mut distances = memory::filled(links.len(), 0.0, WHAT)?;
    links.measure(&memory::filled(n, 1.0, WHAT)?, &mut distances, run)?;
    let mut network = Network::new(n, pairs)?;
    let point = start::point::<C>(&links, pairs, &distances, request.start, &mut network, run)?;

    links.set_network(&mut network, &point.weights, run)?;
    let gauge = Gauge::choose(&links, problem.options.seed, run)?;
    let rounds = Rounds {
        update: Update::new(&links, gauge.is_noisy())?,
        resistances: memory::filled(links.len(), 0.0, WHAT)?,
        hierarchy: Hierarchy::of(&network, run)?,
        schedule: Schedule::new(problem.options, request, links.len()),
        links,
        point,
        distances,
        network,
        gauge,
        run,
    };
    rounds.run()
}

struct Rounds<'a> {
    links: Links,
    schedule: Schedule,
    point: Point,
    distances: Vec<f64>,
    resistances: Vec<f64>,
    network: Network,
    hierarchy: Hierarchy,
    gauge: Gauge<'a>,
    update: Update,
    run: Run<'a>,
}

impl Rounds<'_> {
    fn run(mut self) -> Result<Option<Fit>> {
        // The last point whose objective is known, for a run that stops within a round.
        let mut measured_point = self.point.clone();
        let mut estimates: Vec<Estimate> = Vec::new();
        let mut has_pruned = false;
        let mut work = 0.0;
        for round in 0.. {
            let is_last = self.schedule.is_last(round);
            self.rescale()?;
            let reading = self.read(self.schedule.draw(is_last))?;
            if self.run.is_interrupted() {
                break;
            }
            let Some(reading) = reading else {
                self.run.note_shortfall(Stop::Stalled);
                break;
            };
            work += reading.work + WORK_PER_LINK * self.links.len() as f64;
            let estimate = self.estimate(&reading)?;
            if !(reading.log_det.has_converged && estimate.is_finite()) {
                self.run.note_shortfall(Stop::InexactSolves);
                break;
            }
            if has_pruned && self.was_harmed(&estimate, &estimates) {
                // Go back to the point before the pruning, and take more rounds from there if any are left.
                self.point.clone_from(&measured_point);
                has_pruned = false;
                self.schedule.resume(round);
                if self.schedule.is_last(round) {
                    break;
                }
                continue;
            }
            measured_point.clone_from(&self.point);
            estimates.push(estimate);
            if self.run.report(estimate.objective, estimate.residual) || is_last {
                break;
            }

            self.adapt_schedule(round, &estimates);
            has_pruned = self.step(round)?;
        }

        if self.schedule.is_cut_short() {
            self.run.note_shortfall(Stop::IterationLimit);
        }
        let Some(estimate) = estimates.pop() else {
            return Ok(None);
        };
        Ok(Some(Fit {
            iterations: estimates.len(),
            work,
            ..estimate.into_fit(&self.links, &measured_point)?
        }))
    }

    /// With samples, matches their number to the noise. With a factor, ends early if the objective has settled.
    fn adapt_schedule(&mut self, round: usize, estimates: &[Estimate]) {
        if self.gauge.is_noisy() {
            // Measuring the noise takes a pass over the links, and it changes less and less.
            if round.is_power_of_two() {
                self.schedule.allow_for_noise(self.noise());
            }
        } else if let [.., earlier, last, latest] = estimates {
            let n = self.links.n as f64;
            let objectives = [earlier, last, latest].map(|one| one.objective / n);
            self.schedule
                .end_if_settled(round, objectives, self.surest_gain() / n);
        }
    }

    /// Chooses U, or in the classes that have none, the best common factor of the weights.
    fn rescale(&mut self) -> Result<()> {
        let Self { links, point, .. } = self;
        self.update.hold_loops(links, &mut point.weights)?;
        if let Loops::Scaled = links.loops {
            scaling::rescale(links, point, &mut self.network, &self.hierarchy, self.run)?;
            return links.measure(&point.units, &mut self.distances, self.run);
        }
        let factor = links.rank() as f64 / dot(&point.weights, &self.distances);
        for weight in &mut point.weights[..links.free_count()] {
            *weight *= factor;
        }
        Ok(())
    }

    /// Finds the resistances at the point.
    fn read(&mut self, draw: Draw) -> Result<Option<Reading>> {
        let Self {
            links,
            point,
            resistances,
            ..
        } = self;
        match &mut self.gauge {
            Gauge::Factor(factor) => {
                read_factor(factor, links, &point.weights, resistances, self.run)
            }
            Gauge::Samples(samples) => {
                links.set_network(&mut self.network, &point.weights, self.run)?;
                samples.read(
                    &self.network,
                    &mut self.hierarchy,
                    draw,
                    resistances,
                    self.run,
                )
            }
        }
    }

    fn estimate(&self, reading: &Reading) -> Result<Estimate> {
        let Self {
            links,
            point,
            distances,
            resistances,
            ..
        } = self;
        Estimate::of(
            links,
            point,
            distances,
            resistances,
            reading.log_det,
            self.run,
        )
    }

    /// The gap for each vertex that weights fitted to a single signal would have. Each pair loses half the relative
    /// variance of its resistance, unless it is too light to follow the noise.
    fn noise(&self) -> f64 {
        let shares = Resistances::sampled_shares(&self.network, &self.resistances);
        let leverages = self
            .point
            .weights
            .iter()
            .zip(&self.distances)
            .map(|(w, d)| w * d);
        let loss = |(share, leverage): (f64, f64)| {
            share * share * (leverage / RESPONSIVE_LEVERAGE).min(1.0)
        };
        shares.zip(leverages).map(loss).sum::<f64>() / self.links.n as f64
    }

    /// What the objective would fall by if just the link that is furthest too light got its best weight. A very light
    /// one takes many rounds to show in the objective.
    fn surest_gain(&self) -> f64 {
        let links = self
            .resistances
            .iter()
            .zip(&self.distances)
            .take(self.links.free_count());
        let ratio = links
            .map(|(resistance, distance)| resistance / distance)
            .fold(1.0, larger);
        ratio.ln() - (1.0 - 1.0 / ratio)
    }

    /// Whether an exact objective has risen by much of the gap. Many links that stand in for each other can all look
    /// idle at once, while the momentum swings them together.
    fn was_harmed(&self, estimate: &Estimate, earlier: &[Estimate]) -> bool {
        let harm = MOST_HARM * self.schedule.gap * self.links.n as f64;
        !self.gauge.is_noisy()
            && earlier
                .last()
                .is_some_and(|last| estimate.objective > last.objective + harm)
    }

    /// Moves the weights, and says whether it pruned them too.
    fn step(&mut self, round: usize) -> Result<bool> {
        let is_noisy = self.gauge.is_noisy();
        let pace = self.schedule.pace(round, is_noisy);
        let weights = &mut self.point.weights;
        self.update
            .step(weights, &self.resistances, &self.distances, pace, self.run)?;
        let prunes = self.schedule.prunes_after(round, is_noisy);
        if prunes {
            self.update.prune(&self.links, weights, &self.distances)?;
        }
        Ok(prunes)
    }
}
