//! A transform at work: forward, inverse, and its coding gain.

use std::ops::Range;

use super::batch::{Batch, Direction, Workspace};
use super::blocks::{Blocks, ROUNDING_NOISE};
use super::definition::{Graphs, Transform};
use crate::input::check_signals;
use crate::linalg::simd::{dot, vectorized};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::run::{Run, RunSettings, with_run};

impl Transform {
    /// The coefficients, in scan order, of blocks that lie one after another by vertex. A separable
    /// transform takes two short passes.
    pub fn forward(&self, blocks: &[f64]) -> Result<Vec<f64>> {
        let n = self.size();
        check_signals(blocks, n, "block")?;
        let mut coefficients = memory::with_capacity(blocks.len(), "the coefficients")?;
        let mut workspace = Workspace::new(n, blocks.len() / n)?;
        for some in blocks.chunks(n * Batch::capacity(n)) {
            workspace
                .input
                .load(some.chunks_exact(n).map(|block| (block, 1.0)));
            let output = workspace.transform(&self.graphs, Direction::Forward);
            for b in 0..some.len() / n {
                coefficients.extend(self.scan.iter().map(|&index| output.get(b, index)));
            }
        }
        Ok(coefficients)
    }

    /// The blocks that have these coefficients.
    pub fn inverse(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        let n = self.size();
        check_signals(coefficients, n, "block")?;
        // The coefficients go into index order, and are then replaced by their blocks.
        let mut blocks = memory::filled(coefficients.len(), 0.0, "the blocks")?;
        let mut workspace = Workspace::new(n, coefficients.len() / n)?;
        let batch_len = n * Batch::capacity(n);
        for (some, scanned) in blocks
            .chunks_mut(batch_len)
            .zip(coefficients.chunks(batch_len))
        {
            for (block, scanned) in some.chunks_exact_mut(n).zip(scanned.chunks_exact(n)) {
                for (&index, &coefficient) in self.scan.iter().zip(scanned) {
                    block[index] = coefficient;
                }
            }
            workspace
                .input
                .load(some.chunks_exact(n).map(|block| (block, 1.0)));
            let output = workspace.transform(&self.graphs, Direction::Inverse);
            for (b, block) in some.chunks_exact_mut(n).enumerate() {
                for (v, pixel) in block.iter_mut().enumerate() {
                    *pixel = output.get(b, v);
                }
            }
        }
        Ok(blocks)
    }

    /// The arithmetic over the geometric mean of the coefficients' mean squares, each plus 1 / 12, in
    /// decibels.
    pub fn coding_gain(&self, blocks: &Blocks) -> Result<f64> {
        blocks.check_not_empty()?;
        let (width, height) = (blocks.width(), blocks.height());
        ensure!(
            self.size() == blocks.size(),
            Argument,
            "the blocks are {width} x {height}, but the transform has {} vectors; make them agree",
            self.size()
        );
        if let Some((own_width, own_height)) = self.shape {
            ensure!(
                own_width == width,
                Argument,
                "the blocks are {width} x {height}, but the transform is for {own_width} x {own_height}; make them agree"
            );
        }
        let variances = with_run(&RunSettings::default(), |run| {
            variances(&self.graphs, blocks, 0..blocks.count(), run)
        })?;
        Ok(coding_gain(&variances))
    }
}

/// The mean square of each coefficient over some blocks, by index. An interruption leaves a part of it.
pub(super) fn variances(
    graphs: &Graphs,
    blocks: &Blocks,
    range: Range<usize>,
    run: Run<'_>,
) -> Result<Vec<f64>> {
    let n = blocks.size();
    let mut workspace = Workspace::new(n, range.len())?;
    let mut variances = vec![0.0; n];
    for first in range.clone().step_by(Batch::capacity(n)) {
        if run.should_stop() {
            break;
        }
        let end = range.end.min(first + Batch::capacity(n));
        workspace
            .input
            .load((first..end).map(|b| (blocks.block(b), 1.0)));
        let output = workspace.transform(graphs, Direction::Forward);
        for (variance, column) in variances.iter_mut().zip(output.columns()) {
            *variance += vectorized!(dot(column, column)) / range.len() as f64;
        }
    }
    Ok(variances)
}

/// In decibels.
pub(super) fn coding_gain(variances: &[f64]) -> f64 {
    let n = variances.len() as f64;
    let noisy = || variances.iter().map(|variance| variance + ROUNDING_NOISE);
    let mean = noisy().sum::<f64>() / n;
    let mean_log = noisy().map(f64::log10).sum::<f64>() / n;
    10.0 * (mean.log10() - mean_log)
}
