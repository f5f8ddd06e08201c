//! The inverse of a Laplacian on pairs outside its pattern.

use super::Fit;
use crate::graph::{self, Pair};
use crate::linalg::sparse::{BLOCK, Cholesky};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

const WHAT: &str = "checking the candidate pairs";
/// Runs of rows that threads share out.
const SHARES: usize = 8;

/// Computes the inverse on a fixed list of pairs, again and again.
pub(super) struct InverseOnPairs<'a> {
    n: usize,
    pairs: &'a [Pair],
    /// Where the pairs are few, a second factor on all of them gives a selected inverse. Otherwise the
    /// solver's own factor gives whole columns.
    full: Option<(Cholesky<'a>, Vec<f64>)>,
    /// The diagonal, then the pairs.
    inverse: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> InverseOnPairs<'a> {
    pub fn new(n: usize, pairs: &'a [Pair], run: Run<'a>) -> Result<Self> {
        let (len, few) = (n + pairs.len(), n > 256 && pairs.len() < n * n / 32);
        let _memory = run.reserve(
            if few {
                16 * len
            } else {
                8 * len + 8 * BLOCK * n
            },
            WHAT,
        )?;
        let full = if few {
            Some((
                Cholesky::new(n, pairs, run)?,
                memory::filled(len, 0.0, WHAT)?,
            ))
        } else {
            None
        };
        Ok(Self {
            n,
            pairs,
            full,
            inverse: memory::filled(len, 0.0, WHAT)?,
            _memory,
        })
    }

    /// Estimated nanoseconds of one inspection, given those of the solver's factor.
    pub fn cost(&self, factor_cost: f64) -> f64 {
        let columns = factor_cost * (self.n as f64 / 64.0).min(8.0);
        self.full.as_ref().map_or(columns, |(full, _)| full.cost()) + 4.0 * self.pairs.len() as f64
    }

    /// The inverse on the pairs, or `None` if the run stopped or rounding failed the factorisation.
    /// `factor` must hold the factors of `values`, whose `pattern` is among the pairs.
    pub fn inspect(
        &mut self,
        factor: &Cholesky<'_>,
        pattern: &[Pair],
        values: &[f64],
        run: Run<'_>,
    ) -> Result<Option<&[f64]>> {
        let n = self.n;
        if let Some((full, spread)) = &mut self.full {
            spread[..n].copy_from_slice(&values[..n]);
            let mut entries = pattern.iter().zip(&values[n..]).peekable();
            for (out, pair) in spread[n..].iter_mut().zip(self.pairs) {
                *out = entries
                    .next_if(|(entry, _)| entry.key() == pair.key())
                    .map_or(0.0, |(_, &value)| value);
            }
            if full.factor(spread, run)?.is_none() || run.should_stop() {
                return Ok(None);
            }
            full.selected_inverse(&mut self.inverse, run)?;
            return Ok(Some(&self.inverse[n..]));
        }
        let large = self.cost(factor.cost()) > 1e6;
        let rows = if large {
            n.div_ceil(SHARES * BLOCK) * BLOCK
        } else {
            n
        };
        let (mut pairs, mut inverse, mut shares) = (self.pairs, &mut self.inverse[n..], Vec::new());
        for first in (0..n).step_by(rows) {
            let len = pairs.partition_point(|pair| (pair.i as usize) < first + rows);
            shares.push((
                &pairs[..len],
                inverse.split_off_mut(..len).expect("one value a pair"),
                Ok(()),
            ));
            pairs = &pairs[len..];
        }
        run.for_each(&mut shares, large, |run, (pairs, inverse, outcome)| {
            *outcome = by_columns(factor, pairs, inverse, run)
        });
        shares.into_iter().try_for_each(|share| share.2)?;
        Ok(run.interruption().is_none().then(|| &self.inverse[n..]))
    }
}

fn by_columns(
    factor: &Cholesky<'_>,
    mut pairs: &[Pair],
    mut inverse: &mut [f64],
    run: Run<'_>,
) -> Result<()> {
    let mut columns = crate::linalg::sparse::Columns::new(factor)?;
    while let Some(first) = pairs
        .first()
        .map(|pair| pair.i as usize)
        .filter(|_| !run.should_stop())
    {
        let len = pairs.partition_point(|pair| (pair.i as usize) < first + BLOCK);
        columns.solve(first);
        inverse
            .iter_mut()
            .zip(&pairs[..len])
            .for_each(|(c, pair)| *c = columns.get(pair.j as usize, pair.i as usize - first));
        (pairs, inverse) = (&pairs[len..], &mut inverse[len..]);
    }
    Ok(())
}

/// The inverse of a fit on the sorted `pairs`, which include its edges, and the work that took.
pub(crate) fn implied_correlations(
    fit: &Fit,
    pairs: &[Pair],
    run: Run<'_>,
) -> Result<Option<(Vec<f64>, f64)>> {
    let n = fit.diagonal.len();
    debug_assert!(graph::values_in(&fit.weights, pairs).all(|found| found.is_some()));
    let mut factor = Cholesky::new(n, &fit.weights, run)?;
    let values: Vec<f64> = fit
        .diagonal
        .iter()
        .copied()
        .chain(fit.weights.iter().map(|edge| -edge.value))
        .collect();
    let mut inspector = InverseOnPairs::new(n, pairs, run)?;
    if factor.factor(&values, run)?.is_none()
        || inspector
            .inspect(&factor, &fit.weights, &values, run)?
            .is_none()
    {
        return Ok(None);
    }
    let work = inspector.cost(factor.cost()) + 3.0 * factor.cost();
    inspector.inverse.drain(..n);
    Ok(Some((inspector.inverse, work)))
}
