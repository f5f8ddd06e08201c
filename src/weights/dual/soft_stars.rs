//! The dual's preconditioner in a singular class, beyond its diagonal.
//!
//! Moving one vertex v away from all the others at once costs next to nothing, as L takes a constant to zero. Only the
//! pairs that rest on their bounds stiffen that move. With f the indicator of the vertices whose pairs with v are free, the
//! curvature along this *star* is l_vv f' L f, where the diagonal alone would have l_vv f' D f. The preconditioner makes up
//! the difference with one term of rank one for each vertex. That saves two fifths of the steps.

use super::ascent::WHAT;
use super::certificate::Inversion;
use super::point::{Point, rows};
use crate::linalg::dense::{Update, multiply, view, view_mut};
use crate::linalg::simd::{dot, sum_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Stars are measured for this many vertices at a time, between which the callback runs.
const STRIP: usize = 256;

/// Empty, and so without effect, until it has been measured.
#[derive(Default)]
pub(super) struct SoftStars {
    /// For each vertex, f' D f / f' L f, less 1.
    softness: Vec<f64>,
    /// The factor on each vertex's term.
    factors: Vec<f64>,
    sums: Vec<f64>,
}

/// 1 for a variable that is free, given its scale, and 0 for one that is held.
#[inline(always)]
fn freedom(scale: f64) -> f64 {
    f64::from(u8::from(scale > 0.0))
}

impl SoftStars {
    /// Finds how soft each star is, by one product of n x n matrices in the inversion's workspace.
    pub fn measure(
        &mut self,
        point: &Point,
        scales: &[f64],
        inversion: &mut Inversion<'_>,
        run: Run<'_>,
    ) -> Result<()> {
        let n = point.diagonal.len();
        let [laplacian, indicators, products] = inversion.workspace();
        for (v, &entry) in point.diagonal.iter().enumerate() {
            laplacian[v * n + v] = entry;
            indicators[v * n + v] = 0.0;
        }
        for (i, row) in rows(n) {
            for (j, k) in (i + 1..n).zip(row) {
                for place in [i * n + j, j * n + i] {
                    laplacian[place] = -point.gradient[k];
                    indicators[place] = freedom(scales[k]);
                }
            }
        }
        for (strip, product) in indicators
            .chunks(STRIP * n)
            .zip(products.chunks_mut(STRIP * n))
        {
            run.heartbeat();
            let width = strip.len() / n;
            multiply(
                view_mut(product, n, width, n),
                Update::Replace,
                1.0,
                view(laplacian, n, n, n),
                view(strip, n, width, n),
            );
        }
        let softness = |((f, product), &own): ((&[f64], &[f64]), &f64)| {
            // Far from the optimum L need not be a Laplacian. In one, the vertex's own edges would give this much.
            let curvature = dot(f, product).max(own);
            (dot(f, &point.diagonal) / curvature - 1.0).max(0.0)
        };
        let stars = indicators
            .chunks_exact(n)
            .zip(products.chunks_exact(n))
            .zip(&point.diagonal);
        self.softness = memory::collect(stars.map(softness), WHAT)?;
        self.factors = memory::filled(n, 0.0, WHAT)?;
        self.sums = memory::filled(n, 0.0, WHAT)?;
        Ok(())
    }

    /// Follows a new point, with the diagonal of L there.
    pub fn update(&mut self, diagonal: &[f64], scales: &[f64]) {
        if self.softness.is_empty() {
            return;
        }
        let volumes = &mut self.sums;
        volumes.fill(0.0);
        vectorized!(for (i, row) in rows(diagonal.len()) {
            let scales = &scales[row];
            volumes[i] += sum_by(scales, &diagonal[i + 1..], |scale, l_jj| {
                freedom(scale) * l_jj
            });
            for (volume, &scale) in volumes[i + 1..].iter_mut().zip(scales) {
                *volume += freedom(scale) * diagonal[i];
            }
        });
        for (v, factor) in self.factors.iter_mut().enumerate() {
            *factor = if volumes[v] > 0.0 {
                self.softness[v] / (diagonal[v] * volumes[v])
            } else {
                0.0
            };
        }
    }

    /// Adds `factor` times the stars' terms times q to `product`.
    pub fn add_product(&mut self, scales: &[f64], q: &[f64], factor: f64, product: &mut [f64]) {
        let n = self.softness.len();
        if n == 0 {
            return;
        }
        let sums = &mut self.sums;
        sums.fill(0.0);
        vectorized!(for (i, row) in rows(n) {
            let (scales, q) = (&scales[row.clone()], &q[row]);
            sums[i] += sum_by(scales, q, |scale, q| freedom(scale) * q);
            for (sum, (&scale, q)) in sums[i + 1..].iter_mut().zip(scales.iter().zip(q)) {
                *sum += freedom(scale) * q;
            }
        });
        for (sum, own_factor) in sums.iter_mut().zip(&self.factors) {
            *sum *= factor * own_factor;
        }
        vectorized!(for (i, row) in rows(n) {
            let terms = scales[row.clone()].iter().zip(&sums[i + 1..]);
            for (product, (&scale, at_other_end)) in product[row].iter_mut().zip(terms) {
                *product += freedom(scale) * (sums[i] + at_other_end);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Candidate, Combinatorial, Solvable};
    use crate::support::run::{RunSettings, with_run};
    use crate::weights::test_inputs::{candidates, twins, uniform};

    fn bounds<C: Solvable>(pairs: &[Candidate<C>]) -> Vec<f64> {
        pairs.iter().map(|pair| -C::spread(pair.value)).collect()
    }

    #[test]
    fn the_terms_are_symmetric_and_semidefinite_and_leave_held_pairs_alone() {
        let n = 8;
        let pairs = candidates::<Combinatorial>(&twins(n));
        let mut point = Point {
            x: bounds::<Combinatorial>(&pairs),
            ..Point::default()
        };
        let scales: Vec<f64> = (0..pairs.len()).map(|k| f64::from(k % 5 > 0)).collect();
        let mut stars = SoftStars::default();
        with_run(&RunSettings::default(), |run| {
            let mut inversion = Inversion::new(n, run).unwrap();
            assert!(point.evaluate::<Combinatorial>(n, &mut inversion).unwrap());
            stars.measure(&point, &scales, &mut inversion, run).unwrap();
        });
        stars.update(&point.diagonal, &scales);
        let [a, b] = [1, 2].map(|seed| uniform(pairs.len(), seed));
        let [image_of_a, image_of_b] = [&a, &b].map(|q| {
            let mut product = vec![0.0; q.len()];
            stars.add_product(&scales, q, 1.0, &mut product);
            product
        });
        let size = dot(&a, &image_of_a);
        assert!(size > 0.0 && dot(&b, &image_of_b) > 0.0);
        assert!((dot(&a, &image_of_b) - dot(&b, &image_of_a)).abs() < 1e-12 * size);
        assert!(image_of_a.iter().step_by(5).all(|&entry| entry == 0.0));
    }
}
