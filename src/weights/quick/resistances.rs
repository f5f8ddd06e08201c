//! The resistances of a network's links: from a factor where that is cheap, and else from random signals.

use super::links::{Links, Loops, WHAT};
use crate::linalg::factor::{Factor, Link, MMatrix};
use crate::linalg::iterative::{
    Draw, Hierarchy, LogDet, Network, Preconditioner, Resistances, Sampler,
};
use crate::linalg::simd::dot;
use crate::linalg::sparse::Cholesky;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// The sum of a_ii c_ii, times the rounding of a double, is about the error of a Cholesky factor's log determinant.
/// Past this, the star-mesh transform takes over, which is many times slower.
const MOST_CONDITION: f64 = 1e12;
/// A smaller error than this is below what the exact solver makes, and is reported as none.
const LEAST_ERROR: f64 = 1e-6;
/// A hierarchy is built again once solves take this many times the steps that they took when it was new.
const SLOWDOWN: f64 = 1.3;
/// The cost model's nanoseconds for a step of conjugate gradients on one signal, at each link.
const WORK_PER_STEP: f64 = 0.6;

/// What a network's links are measured with.
pub(super) enum Gauge<'a> {
    Factor(Box<Cholesky<'a>>),
    Samples(Samples<'a>),
}

pub(super) struct Samples<'a> {
    sampler: Sampler,
    /// The steps of a solve when the hierarchy was new, and in the last round.
    first_steps: Option<f64>,
    last_steps: f64,
    _memory: Reservation<'a>,
}

pub(super) struct Reading {
    pub log_det: LogDet,
    /// In the cost model's nanoseconds.
    pub work: f64,
}

impl<'a> Gauge<'a> {
    pub fn choose(links: &Links, seed: u64, run: Run<'a>) -> Result<Self> {
        match Cholesky::if_cheap(links.n, &links.pairs, run) {
            Ok(Some(factor)) => return Ok(Self::Factor(Box::new(factor))),
            // Samples may yet fit where a factor does not.
            Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
            _ => {}
        }
        Ok(Self::Samples(Samples {
            sampler: Sampler::new(seed),
            first_steps: None,
            last_steps: 0.0,
            _memory: run.reserve(Sampler::bytes(links.n), WHAT)?,
        }))
    }

    pub fn is_noisy(&self) -> bool {
        matches!(self, Self::Samples(_))
    }
}

impl Samples<'_> {
    /// Sets the resistance of each link. `None` if the run stopped.
    pub fn read(
        &mut self,
        network: &Network,
        hierarchy: &mut Hierarchy,
        draw: Draw,
        resistances: &mut [f64],
        run: Run<'_>,
    ) -> Result<Option<Reading>> {
        if self
            .first_steps
            .is_some_and(|first| self.last_steps > SLOWDOWN * first)
        {
            *hierarchy = Hierarchy::of(network, run)?;
            self.first_steps = None;
        }
        let preconditioner = Preconditioner::new(network, hierarchy)?;
        let outcome = Resistances::estimate(
            &mut self.sampler,
            network,
            &preconditioner,
            draw,
            resistances,
            run,
        )?;
        Ok(outcome.map(|log_det| {
            self.last_steps = log_det.steps;
            self.first_steps.get_or_insert(log_det.steps);
            Reading {
                log_det,
                work: WORK_PER_STEP * log_det.steps * (draw.signals * resistances.len()) as f64,
            }
        }))
    }
}

/// The same from a factor of the links' pattern. `None` also if rounding leaves the network singular.
pub(super) fn read_factor(
    factor: &mut Cholesky<'_>,
    links: &Links,
    weights: &[f64],
    resistances: &mut [f64],
    run: Run<'_>,
) -> Result<Option<Reading>> {
    let (of_pairs, loops) = weights.split_at(links.pairs.len());
    let mut diagonal = links.degrees(weights)?;
    for (entry, own_loop) in diagonal.iter_mut().zip(loops) {
        *entry += own_loop;
    }
    let mut values = memory::with_capacity(links.len(), WHAT)?;
    values.extend(&diagonal);
    values.extend(of_pairs.iter().map(|weight| -weight));

    let mut log_det = factor.factor(&values, run)?;
    if run.should_stop() {
        return Ok(None);
    }
    if log_det.is_some() {
        factor.selected_inverse(&mut values, run)?;
    }
    let (variances, covariances) = values.split_at(links.n);
    let has_digits = log_det.is_some() && dot(&diagonal, variances) <= MOST_CONDITION;
    if has_digits {
        let (of_pairs, of_loops) = resistances.split_at_mut(links.pairs.len());
        for ((resistance, pair), c_ij) in of_pairs.iter_mut().zip(&links.pairs).zip(covariances) {
            let [c_ii, c_jj] = pair.vertices().map(|v| variances[v]);
            *resistance = (c_ii - c_ij) + (c_jj - c_ij);
        }
        of_loops.copy_from_slice(variances);
    } else {
        log_det = read_star_mesh(
            links,
            weights,
            &diagonal,
            resistances,
            run.uninterruptible(),
        )?;
    }
    // A generalized Laplacian keeps no exact loops, so the rounding of its diagonal stays in the result.
    let keeps_rounding = has_digits || matches!(links.loops, Loops::Scaled);
    let rounding = f64::EPSILON * dot(&diagonal, &resistances[links.pairs.len()..]);
    Ok(log_det.map(|value| Reading {
        log_det: LogDet {
            value,
            standard_error: if keeps_rounding && rounding >= LEAST_ERROR {
                rounding
            } else {
                0.0
            },
            has_converged: true,
            steps: 0.0,
        },
        work: factor.cost(),
    }))
}

/// Sets the resistances by the factor that keeps a light link's digits beside heavy ones, and gives the log determinant.
fn read_star_mesh(
    links: &Links,
    weights: &[f64],
    diagonal: &[f64],
    resistances: &mut [f64],
    run: Run<'_>,
) -> Result<Option<f64>> {
    let with_weights = links.pairs.iter().zip(weights);
    let matrix = MMatrix {
        diagonal: memory::collect(diagonal.iter().copied(), WHAT)?,
        links: memory::collect(
            with_weights.map(|(pair, &weight)| Link {
                i: pair.i,
                j: pair.j,
                weight,
            }),
            WHAT,
        )?,
        loops: Some(memory::collect(
            weights[links.pairs.len()..].iter().copied(),
            WHAT,
        )?),
    };
    let Some(mut factor) = Factor::new(&matrix, run)? else {
        return Ok(None);
    };
    let inverse = factor.selected_inverse(&matrix, run)?;
    let (of_pairs, of_loops) = resistances.split_at_mut(links.pairs.len());
    of_pairs.copy_from_slice(&inverse.resistances);
    of_loops.copy_from_slice(&inverse.variances);
    Ok(Some(factor.log_det))
}
