//! An estimate of a Laplacian's inverse on its own pattern, and of its log determinant.

use super::moments::{Correlations, Resistances};
use super::network::WHAT;
use super::sampler::{Draw, LogDet, Sampler};
use super::units::InUnits;
use crate::linalg::factor::{MMatrix, SelectedInverse};
use crate::linalg::log_sum::LogSum;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The sums of the moments, and the result.
const BYTES_PER_ENTRY: usize = 56;

pub(crate) struct EstimatedInverse {
    /// Every correlation in it is below 1. The resistances have their own estimates, which need not agree with it.
    pub inverse: SelectedInverse,
    pub log_det: LogDet,
}

/// From so many random signals. `None` if the matrix is not shown to be definite, or if the run stopped.
pub(crate) fn estimated_inverse(
    matrix: &MMatrix,
    signals: usize,
    seed: u64,
    run: Run<'_>,
) -> Result<Option<EstimatedInverse>> {
    let entries = matrix.n() + matrix.links.len();
    let bytes = InUnits::bytes(matrix) + Sampler::bytes(matrix.n()) + BYTES_PER_ENTRY * entries;
    let _memory = run.reserve(bytes, WHAT)?;
    let Some(InUnits {
        network,
        preconditioner,
        units,
    }) = InUnits::of(matrix, run)?
    else {
        return Ok(None);
    };
    let draw = Draw::accurate(signals);
    let mut resistances = memory::filled(entries, 0.0, WHAT)?;
    let mut moments = Correlations::new(Resistances::new(&network, draw, &mut resistances))?;
    let Some(mut log_det) =
        Sampler::new(seed).draw(&network, &preconditioner, draw, &mut moments, run)?
    else {
        return Ok(None);
    };
    log_det.value -= 2.0 * LogSum::of(units.iter().copied());

    let mut covariances = moments.finish()?;
    let in_caller_units = |(variance, unit): (&f64, &f64)| variance * unit * unit;
    let variances = resistances[matrix.links.len()..]
        .iter()
        .zip(&units)
        .map(in_caller_units);
    let variances = memory::collect(variances, WHAT)?;
    resistances.truncate(matrix.links.len());
    for ((link, covariance), resistance) in matrix
        .links
        .iter()
        .zip(&mut covariances)
        .zip(&mut resistances)
    {
        let [deviation_i, deviation_j] = [link.i, link.j].map(|v| variances[v as usize].sqrt());
        let correlation = *covariance;
        *covariance = correlation * deviation_i * deviation_j;
        // A resistance in other units than the caller's says nothing of a difference in those.
        if matrix.loops.is_none() {
            *resistance = (deviation_i - deviation_j).powi(2)
                + 2.0 * (1.0 - correlation) * deviation_i * deviation_j;
        }
    }
    let inverse = SelectedInverse {
        variances,
        covariances,
        resistances,
    };
    Ok(Some(EstimatedInverse { inverse, log_det }))
}
