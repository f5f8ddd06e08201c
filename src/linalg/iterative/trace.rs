//! An estimate of tr(M C), for the inverse C of one Laplacian and any other, M. That is the mean of x' M x.

use super::network::{Network, WHAT};
use super::sampler::{Block, Draw, LANES, Moments, Sampler, mean_and_error};
use super::units::InUnits;
use crate::linalg::factor::MMatrix;
use crate::support::error::Result;
use crate::support::run::Run;

/// The trace and its standard error. `None` if `inverted` is not shown to be definite, or if the run stopped.
pub(crate) fn estimated_trace(
    other: &MMatrix,
    inverted: &MMatrix,
    signals: usize,
    seed: u64,
    run: Run<'_>,
) -> Result<Option<(f64, f64)>> {
    let _memory = run.reserve(
        InUnits::bytes(inverted) + Sampler::bytes(inverted.n()),
        WHAT,
    )?;
    let Some(InUnits {
        network,
        preconditioner,
        units,
    }) = InUnits::of(inverted, run)?
    else {
        return Ok(None);
    };
    let mut energies = Energies {
        matrix: other,
        units: &units,
        values: Vec::new(),
    };
    let draw = Draw::accurate(signals);
    let drawn = Sampler::new(seed).draw(&network, &preconditioner, draw, &mut energies, run)?;
    Ok(drawn.map(|_| mean_and_error(&energies.values)))
}

struct Energies<'a> {
    matrix: &'a MMatrix,
    /// These take a signal from the network's units to the matrix's.
    units: &'a [f64],
    /// One for each signal.
    values: Vec<f64>,
}

impl Moments for Energies<'_> {
    fn add(&mut self, _: &Network, block: Block<'_>, _: Run<'_>) -> Result<()> {
        let at = |v: usize| block.signals[v].map(|value| value * self.units[v]);
        let mut energies = [0.0; LANES];
        // With exact loops, the differences keep the digits that the entries would lose.
        let own_terms = self.matrix.loops.as_ref().unwrap_or(&self.matrix.diagonal);
        for (v, own) in own_terms.iter().enumerate() {
            for (energy, x) in energies.iter_mut().zip(at(v)) {
                *energy += own * x * x;
            }
        }
        for link in &self.matrix.links {
            let (x_i, x_j) = (at(link.i as usize), at(link.j as usize));
            for k in 0..LANES {
                let term = match self.matrix.loops {
                    Some(_) => (x_i[k] - x_j[k]).powi(2),
                    None => -2.0 * x_i[k] * x_j[k],
                };
                energies[k] += link.weight * term;
            }
        }
        self.values.extend(energies);
        Ok(())
    }
}
