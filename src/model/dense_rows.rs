//! The candidates of a dense similarity, read straight from its rows.
//!
//! When every pair is allowed and has the same penalty, a forest needs no list of the candidates,
//! which would be as large as the matrix.

use std::marker::PhantomData;

use super::class::Class;
use super::scale::Scale;
use super::statistics::Candidate;
use crate::graph::{Pair, Score, Scored};
use crate::input::SymmetricMatrix;
use crate::linalg::simd::{max_by, sum_by, vectorized};
use crate::support::error::Result;

/// What one pass over the candidates finds.
#[derive(Clone, Copy)]
pub(super) struct Census<C: Class> {
    pub count: usize,
    /// The statistic with the highest score.
    pub best: C::Statistic,
}

#[derive(Clone, Copy)]
pub(crate) struct DenseRows<'a, C> {
    matrix: &'a SymmetricMatrix,
    vertex_terms: &'a [f64],
    common_factor: f64,
    penalty: f64,
    class: PhantomData<C>,
}

impl<'a, C: Class> DenseRows<'a, C> {
    pub(super) fn new(matrix: &'a SymmetricMatrix, scale: &'a Scale, penalty: f64) -> Self {
        Self {
            matrix,
            vertex_terms: &scale.vertex_terms,
            common_factor: scale.common_factor,
            penalty,
            class: PhantomData,
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.matrix.n
    }

    /// The entries of row `i` from `first_column` on, and the vertex terms of their columns.
    #[inline(always)]
    pub fn row(&self, i: usize, first_column: usize) -> (&'a [f64], &'a [f64]) {
        (
            &self.matrix.row(i)[first_column..],
            &self.vertex_terms[first_column..],
        )
    }

    /// Maps an entry of row `i` and its column's term to the pair's statistic.
    #[inline(always)]
    pub fn statistic_in_row(&self, i: usize) -> impl Fn(f64, f64) -> C::Statistic + Copy + use<C> {
        let Self {
            penalty,
            common_factor,
            ..
        } = *self;
        let own_term = self.vertex_terms[i];
        move |entry, term| C::statistic(entry - penalty, own_term, term, common_factor)
    }

    /// The pair with its statistic.
    pub(super) fn pair(&self, i: usize, j: usize) -> Candidate<C> {
        let statistic = self.statistic_in_row(i)(self.matrix.get(i, j), self.vertex_terms[j]);
        Pair::new(i, j, statistic)
    }

    /// Counts the candidates, and fails if one leaves no optimum.
    pub(super) fn census(&self, ridge: f64) -> Result<Census<C>> {
        let mut census = Census::<C> {
            count: 0,
            best: C::NO_CANDIDATE,
        };
        for i in 0..self.vertex_count() {
            let (entries, terms) = self.row(i, i + 1);
            let statistic = self.statistic_in_row(i);
            let score = |entry, term| statistic(entry, term).score();
            let one_if_candidate = |entry, term| if score(entry, term) > 0.0 { 1.0 } else { 0.0 };
            let highest = vectorized!(max_by(entries, terms, score));
            census.count += vectorized!(sum_by(entries, terms, one_if_candidate)) as usize;
            if highest > census.best.score() {
                let mut row = entries.iter().zip(terms);
                let k = row.position(|(&entry, &term)| score(entry, term) >= highest);
                let pair = self.pair(i, i + 1 + k.expect("an entry has the highest score"));
                if highest > C::MAX_SCORE {
                    return Err(C::unbounded(&pair.with(Score(highest)), ridge));
                }
                census.best = pair.value;
            }
        }
        Ok(census)
    }

    /// Appends the `count` candidates, sorted.
    pub(super) fn list(&self, count: usize, list: &mut Vec<Candidate<C>>) {
        let n = self.vertex_count();
        let every_pair_is_one = count == n * (n - 1) / 2;
        for i in 0..n {
            let (entries, terms) = self.row(i, i + 1);
            let statistic = self.statistic_in_row(i);
            let row = entries.iter().zip(terms).zip(i as u32 + 1..n as u32);
            let pairs = row.map(|((&entry, &term), j)| Pair {
                i: i as u32,
                j,
                value: statistic(entry, term),
            });
            // Without the filter the length is known, and the copy is several times faster.
            if every_pair_is_one {
                list.extend(pairs);
            } else {
                list.extend(pairs.filter(|pair| pair.score() > 0.0));
            }
        }
    }
}
