//! Any definite Laplacian as a network.
//!
//! If z is positive and so is L z, then Z L Z has positive row sums. So such a z proves that L is definite, and
//! gives the units in which it is a network. The solution of L z = a positive vector is one.

use super::conjugate::{Conjugate, Goal};
use super::hierarchy::Hierarchy;
use super::network::{Network, WHAT};
use super::preconditioner::Preconditioner;
use crate::linalg::factor::MMatrix;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Every entry of L z must come out positive, and not only their mean, so the solve is a close one.
const GOAL: Goal = Goal {
    reduction: 1e-9,
    max_steps: 3000,
};
/// A row sum proves something only above this share of its diagonal, which is well over the rounding of a hub's.
const LEAST_ROW_SUM: f64 = 1e-13;

/// The matrix Z L Z, ready for solves.
pub(super) struct InUnits {
    pub network: Network,
    pub preconditioner: Preconditioner,
    /// The diagonal of Z.
    pub units: Vec<f64>,
}

impl InUnits {
    pub fn bytes(matrix: &MMatrix) -> usize {
        Network::bytes(matrix.n(), matrix.links.len()) + Conjugate::<1>::bytes(matrix.n())
    }

    /// `None` if no units are found, as for a matrix that is singular or nearly so, or if the run stopped.
    pub fn of(matrix: &MMatrix, run: Run<'_>) -> Result<Option<Self>> {
        let mut network = Network::new(matrix.n(), &matrix.links)?;
        let units = if let Some(loops) = &matrix.loops {
            network.set(
                matrix.links.iter().map(|link| link.weight),
                loops.iter().copied(),
                run,
            )?;
            Some(memory::filled(matrix.n(), 1.0, WHAT)?)
        } else {
            find_units(matrix, &mut network, run)?
        };
        let Some(units) = units else {
            return Ok(None);
        };
        Ok(Some(Self {
            preconditioner: Preconditioner::new(&network, &Hierarchy::of(&network, run)?)?,
            network,
            units,
        }))
    }
}

/// Leaves the matrix in the network, in the units that it gives.
fn find_units(matrix: &MMatrix, network: &mut Network, run: Run<'_>) -> Result<Option<Vec<f64>>> {
    // The caller's units may be far apart, so the solve starts from those of a unit diagonal.
    let mut units = memory::collect(matrix.diagonal.iter().map(|entry| 1.0 / entry.sqrt()), WHAT)?;
    set_in_units(matrix, &units, network, run)?;
    let preconditioner = Preconditioner::new(network, &Hierarchy::of(network, run)?)?;
    let mut solve = Conjugate::<1>::new(matrix.n())?;
    solve.residuals.fill([1.0]);
    // Whether or not it has converged, the row sums decide.
    solve.solve(network, &preconditioner, GOAL, run);
    for (unit, [factor]) in units.iter_mut().zip(solve.solutions.iter()) {
        *unit *= factor;
    }
    if !units.iter().all(|&unit| unit.is_normal() && unit > 0.0) {
        return Ok(None);
    }
    set_in_units(matrix, &units, network, run)?;
    let is_held = |(own_loop, entry): (&f64, &f64)| *own_loop > LEAST_ROW_SUM * entry;
    Ok(network
        .loops
        .iter()
        .zip(&network.diagonal)
        .all(is_held)
        .then_some(units))
}

/// Some of the loops may come out negative.
fn set_in_units(
    matrix: &MMatrix,
    units: &[f64],
    network: &mut Network,
    run: Run<'_>,
) -> Result<()> {
    let weights = matrix
        .links
        .iter()
        .map(|link| link.weight * units[link.i as usize] * units[link.j as usize]);
    let diagonal = matrix
        .diagonal
        .iter()
        .zip(units)
        .map(|(entry, unit)| entry * unit * unit);
    let mut loops = memory::collect(diagonal, WHAT)?;
    for (link, weight) in matrix.links.iter().zip(weights.clone()) {
        loops[link.i as usize] -= weight;
        loops[link.j as usize] -= weight;
    }
    network.set(weights, loops.into_iter(), run)
}
