//! Products of a Laplacian with signals, and of a polynomial of it.

use super::chebyshev::Band;
use crate::graph::Adjacency;
use crate::linalg::simd::vectorized;
use crate::output::WeightedGraph;
use crate::signal::side_by_side::{LEAST_FOR_WIDE, WIDE, add_multiple, interleave, separate};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

const WHAT: &str = "the filter";
/// An entry of the rows, with its column.
const BYTES_PER_ENTRY: usize = 16;
/// The cost model's nanoseconds for an entry of a product, with one signal and with several side by side.
const NANOSECONDS_PER_ENTRY: [f64; 2] = [1.0, 3.0];
/// Work of this many nanoseconds repays starting a thread.
const PARALLEL_WORK: f64 = 1e6;

/// L in compressed rows, in units of Gershgorin's bound on its frequencies.
pub(super) struct Products {
    diagonal: Vec<f64>,
    /// With the weights.
    rows: Adjacency<f64>,
    pub unit: f64,
}

impl Products {
    pub fn new(graph: &WeightedGraph, run: Run<'_>) -> Result<Self> {
        let matrix = graph.matrix()?;
        let n = matrix.n();
        let mut bounds = memory::collect(matrix.diagonal.iter().copied(), WHAT)?;
        for link in &matrix.links {
            bounds[link.i as usize] += link.weight;
            bounds[link.j as usize] += link.weight;
        }
        let unit = bounds
            .into_iter()
            .fold(f64::MIN_POSITIVE, f64::max)
            .min(f64::MAX);
        let _memory = run.reserve(BYTES_PER_ENTRY * (2 * matrix.links.len() + n), WHAT)?;
        Ok(Self {
            diagonal: memory::collect(matrix.diagonal.iter().map(|entry| entry / unit), WHAT)?,
            rows: Adjacency::new(n, &matrix.links, |_, link| link.weight / unit),
            unit,
        })
    }

    /// The row of a vertex times each of the signals.
    #[inline(always)]
    fn row_times<const W: usize>(&self, v: usize, x: &[[f64; W]]) -> [f64; W] {
        let mut sum = x[v].map(|value| self.diagonal[v] * value);
        for &(u, weight) in self.rows.of(v) {
            add_multiple(&mut sum, -weight, x[u as usize]);
        }
        sum
    }

    /// Writes L x, in this matrix's unit.
    pub fn multiply(&self, x: &[f64], product: &mut [f64]) {
        for (v, entry) in product.iter_mut().enumerate() {
            *entry = self.row_times::<1>(v, x.as_chunks().0)[0];
        }
    }

    /// The cost model's nanoseconds for a polynomial of so many terms.
    pub fn cost(&self, terms: usize, signal_count: usize) -> f64 {
        let [single, wide] = NANOSECONDS_PER_ENTRY;
        let passes = (single * signal_count as f64).min(wide * signal_count.div_ceil(WIDE) as f64);
        passes * terms as f64 * (self.rows.entry_count() + self.diagonal.len()) as f64
    }

    /// Multiplies signals, which lie one after another, by the Chebyshev polynomial of L over the band.
    pub fn apply(
        &self,
        coefficients: &[f64],
        band: Band,
        signals: &mut [f64],
        run: Run<'_>,
    ) -> Result<()> {
        let n = self.diagonal.len();
        let is_large = self.cost(coefficients.len(), signals.len() / n) >= PARALLEL_WORK;
        let outcomes = run.map(signals.chunks_mut(WIDE * n), is_large, |run, group| {
            if group.len() < LEAST_FOR_WIDE * n {
                let mut one_by_one = group.chunks_exact_mut(n);
                return one_by_one.try_for_each(|signal| {
                    self.apply_to::<1>(coefficients, band, signal.as_chunks_mut().0, run)
                });
            }
            let mut x = memory::filled(n, [0.0; WIDE], WHAT)?;
            interleave(group, &mut x);
            self.apply_to(coefficients, band, &mut x, run)?;
            separate(&x, group);
            Ok(())
        })?;
        outcomes.into_iter().collect()
    }

    /// With M the matrix whose frequencies run from -1 to 1, T_1 = M T_0 and T_(k + 1) = 2 M T_k - T_(k - 1).
    fn apply_to<const W: usize>(
        &self,
        coefficients: &[f64],
        band: Band,
        x: &mut [[f64; W]],
        run: Run<'_>,
    ) -> Result<()> {
        let _memory = run.reserve(2 * size_of_val(x), WHAT)?;
        let mut current = memory::collect(x.iter().copied(), WHAT)?;
        let mut previous = memory::filled(x.len(), [0.0; W], WHAT)?;
        for value in x.as_flattened_mut() {
            *value *= coefficients[0];
        }
        let stretch = 2.0 * (self.unit / band.width);
        let shift = 1.0 + 2.0 * (band.low / band.width);
        for (k, &coefficient) in coefficients.iter().enumerate().skip(1) {
            run.fail_if_stopped(WHAT)?;
            let multiple = if k == 1 { 1.0 } else { 2.0 };
            vectorized!(for (v, term) in previous.iter_mut().enumerate() {
                *term = term.map(|value| -value);
                add_multiple(term, multiple * stretch, self.row_times(v, &current));
                add_multiple(term, -multiple * shift, current[v]);
                add_multiple(&mut x[v], coefficient, *term);
            });
            std::mem::swap(&mut current, &mut previous);
        }
        Ok(())
    }
}
