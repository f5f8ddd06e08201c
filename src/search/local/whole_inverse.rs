//! The inverse of the current graph, and the data, as full matrices.

use crate::graph::Scored;
use crate::model::{Candidate, Class, End, Problem};
use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "the local search";

pub(super) struct WholeInverse<C: Class> {
    pub n: usize,
    /// n x n.
    statistics: Vec<C::Statistic>,
    /// n x n. After a change, call [`Self::read_diagonal`].
    pub entries: Vec<f64>,
    /// The diagonal again, so that a row's spreads read memory in order.
    pub variances: Vec<f64>,
    /// The loop at each vertex, in the dominant class.
    pub ends: Vec<End>,
}

impl<C: Class> WholeInverse<C> {
    pub fn new(problem: &Problem<'_, C>, candidates: &[Candidate<C>]) -> Result<Self> {
        let n = problem.n;
        let mut statistics = memory::filled(n * n, C::NO_CANDIDATE, WHAT)?;
        for pair in candidates {
            let (i, j) = pair.ends();
            statistics[i * n + j] = pair.value;
            statistics[j * n + i] = pair.value;
        }
        Ok(Self {
            n,
            statistics,
            entries: memory::filled(n * n, 0.0, WHAT)?,
            variances: vec![0.0; n],
            ends: problem
                .scale
                .vertex_terms
                .iter()
                .map(|&variance| End {
                    variance,
                    loop_weight: 0.0,
                })
                .collect(),
        })
    }

    pub fn read_diagonal(&mut self) {
        let diagonal = self.entries.iter().step_by(self.n + 1);
        for (variance, &c) in self.variances.iter_mut().zip(diagonal) {
            *variance = c;
        }
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.n..][..self.n]
    }

    #[inline]
    pub fn statistics_row(&self, i: usize) -> &[C::Statistic] {
        &self.statistics[i * self.n..][..self.n]
    }

    /// For each vertex j from `first` on: j, and the statistic and the spread of the pair (i, j).
    #[inline]
    pub fn pairs_at(&self, i: usize, first: usize) -> impl Iterator<Item = PairState<C>> {
        let own_variance = self.variances[i];
        let covariances = self.row(i)[first..].iter().zip(&self.variances[first..]);
        let row = self.statistics_row(i)[first..].iter().zip(covariances);
        row.enumerate()
            .map(move |(k, (&statistic, (c_ij, variance)))| PairState {
                other: first + k,
                statistic,
                spread: 0.5 * (own_variance + variance) - c_ij,
            })
    }
}

/// A pair, as one of its ends sees it.
pub(super) struct PairState<C: Class> {
    pub other: usize,
    pub statistic: C::Statistic,
    /// Under the current inverse.
    pub spread: f64,
}

impl<C: Class> PairState<C> {
    #[inline]
    pub fn is_candidate(&self) -> bool {
        self.statistic.score() > 0.0
    }

    #[inline]
    pub fn root_gain(&self) -> f64 {
        C::root_gain(self.statistic, self.spread)
    }
}
