//! A transform as the parts that are saved, and from those parts again.

use rand::{RngExt, SeedableRng};

use super::definition::{Graphs, Selection, Transform};
use super::graph_basis::GraphBasis;
use super::order;
use crate::graph::Edge;
use crate::linalg::simd::dot;
use crate::output::FourierBasis;
use crate::support::error::{At, Result, ensure};
use crate::support::random::Rng;
use crate::support::run::Stop;

/// The eigensolvers err by about n times the rounding of a double, which is 1e-11 at the largest n.
const ROUNDING: f64 = 1e-8;

impl GraphBasis {
    /// From sorted edges and finite values in lists of the right lengths. It takes time in n^2.
    pub fn restore(edges: Vec<Edge>, diagonal: Vec<f64>, fourier: FourierBasis) -> Result<Self> {
        let frequencies = &fourier.frequencies;
        let largest = frequencies.iter().map(|f| f.abs()).fold(0.0, f64::max);
        ensure!(
            frequencies.is_sorted_by(|a, b| a - b <= ROUNDING * largest),
            Data,
            "the frequencies do not ascend"
        );
        check_orthonormal(&fourier.vectors, diagonal.len())?;
        Ok(Self {
            edges,
            diagonal,
            fourier,
        })
    }
}

/// Freivalds' test: a random signal must come back from its coefficients.
fn check_orthonormal(vectors: &[f64], n: usize) -> Result<()> {
    let mut random = Rng::seed_from_u64(0);
    let signal: Vec<f64> = (0..n).map(|_| random.random_range(-1.0..1.0)).collect();
    let mut remainder = signal.clone();
    for (k, vector) in vectors.chunks_exact(n).enumerate() {
        // This bounds every entry, whatever the signal misses.
        ensure!(
            (dot(vector, vector) - 1.0).abs() <= ROUNDING,
            Data,
            "vector {} does not have length 1",
            At(k)
        );
        let coefficient = dot(vector, &signal);
        for (value, entry) in remainder.iter_mut().zip(vector) {
            *value -= coefficient * entry;
        }
    }
    ensure!(
        remainder.iter().all(|value| value.abs() <= ROUNDING),
        Data,
        "the vectors are not orthogonal"
    );
    Ok(())
}

impl Transform {
    /// Its one graph, or those across and down.
    pub(crate) fn graph_bases(&self) -> Vec<&GraphBasis> {
        match &self.graphs {
            Graphs::One(graph) => vec![graph],
            Graphs::Product { across, down } => vec![across, down],
        }
    }

    /// The index of each vector, in scan order.
    pub(crate) fn scanned_indices(&self) -> &[usize] {
        &self.scan
    }

    /// From one graph, or from those across and down.
    pub(crate) fn restore(
        first: GraphBasis,
        second: Option<GraphBasis>,
        scan: Vec<usize>,
        shape: Option<(usize, usize)>,
        stop: Stop,
        selection: Option<Selection>,
    ) -> Result<Self> {
        let shape_fits = match &second {
            Some(down) => shape == Some((first.size(), down.size())),
            None => {
                shape.is_none_or(|(width, height)| width.checked_mul(height) == Some(first.size()))
            }
        };
        let graphs = match second {
            Some(down) => Graphs::product(first, down),
            None => Graphs::one(first),
        };
        order::check_permutation(&scan, graphs.size())?;
        ensure!(
            shape_fits,
            Data,
            "the shape after the scan is not that of the graphs"
        );
        Ok(Self {
            graphs,
            scan,
            shape,
            stop,
            selection,
        })
    }
}
