//! Weighted second moments of blocks: of whole ones, or of their rows or columns.

use crate::linalg::dense::{Update, mirror_lower, multiply, multiply_lower, view_mut};
use crate::linalg::simd::axpy;
use crate::signal::transform::batch::Batch;
use crate::signal::transform::blocks::Blocks;
use crate::signal::transform::definition::Axis;
use crate::signal::transform::graph_basis::GraphBasis;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

const WHAT: &str = "the second moments";

/// A block, and how much it counts.
#[derive(Clone, Copy)]
pub(super) struct Weighted {
    pub block: usize,
    pub weight: f64,
}

/// Some of the blocks, and at least one. An interruption leaves a part of each moment.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub blocks: &'a Blocks,
    pub members: &'a [Weighted],
}

impl Sample<'_> {
    fn total_weight(&self) -> f64 {
        self.members.iter().map(|member| member.weight).sum()
    }

    /// The number of equally weighted blocks whose moments would be as noisy.
    pub fn effective_count(&self) -> f64 {
        let total = self.total_weight();
        1.0 / self
            .members
            .iter()
            .map(|member| (member.weight / total).powi(2))
            .sum::<f64>()
    }

    /// The pixels in a line along the axis.
    pub fn length(&self, axis: Axis) -> usize {
        match axis {
            Axis::Across => self.blocks.width(),
            Axis::Down => self.blocks.height(),
        }
    }

    /// Visits the blocks, scaled so that their products add up to the weighted mean.
    fn for_each_batch(&self, run: Run<'_>, mut visit: impl FnMut(&Batch)) -> Result<()> {
        let n = self.blocks.size();
        let total = self.total_weight();
        let scaled = |member: &Weighted| {
            (
                self.blocks.block(member.block),
                (member.weight / total).sqrt(),
            )
        };
        let mut batch = Batch::new(n, self.members.len())?;
        for some in self.members.chunks(Batch::capacity(n)) {
            if run.should_stop() {
                break;
            }
            batch.load(some.iter().map(scaled));
            visit(&batch);
        }
        Ok(())
    }

    /// The n x n moment of the whole blocks.
    pub fn moment(&self, run: Run<'_>) -> Result<Vec<f64>> {
        let n = self.blocks.size();
        let mut moment = memory::filled(n * n, 0.0, WHAT)?;
        self.for_each_batch(run, |batch| {
            multiply_lower(
                view_mut(&mut moment, n, n, n),
                Update::Add,
                1.0,
                batch.matrix().transpose(),
                batch.matrix(),
            );
        })?;
        mirror_lower(&mut moment, n, n);
        Ok(moment)
    }

    /// One moment for each line along the axis, one after another. With `other_factor`, the lines are
    /// those that its pass along the other axis leaves.
    pub fn line_moments(
        &self,
        axis: Axis,
        other_factor: Option<&GraphBasis>,
        run: Run<'_>,
    ) -> Result<Vec<f64>> {
        let n = self.blocks.size();
        let length = self.length(axis);
        let other_axis = if axis == Axis::Across {
            Axis::Down
        } else {
            Axis::Across
        };
        let mut moments = memory::filled(n * length, 0.0, WHAT)?;
        let mut after_pass = Batch::new(n, self.members.len())?;
        self.for_each_batch(run, |pixels| {
            let mut batch = pixels;
            if let Some(factor) = other_factor {
                batch.multiply_lines(other_axis, factor.matrix(), &mut after_pass);
                batch = &after_pass;
            }
            for (line, moment) in moments.chunks_exact_mut(length * length).enumerate() {
                let values = batch.line(axis, length, line);
                // At these sizes the whole product is faster than one triangle.
                multiply(
                    view_mut(moment, length, length, length),
                    Update::Add,
                    1.0,
                    values.transpose(),
                    values,
                );
            }
        })?;
        for moment in moments.chunks_exact_mut(length * length) {
            mirror_lower(moment, length, length);
        }
        Ok(moments)
    }

    /// The mean moment of all the lines along the axis.
    pub fn marginal(&self, axis: Axis, run: Run<'_>) -> Result<Vec<f64>> {
        let length = self.length(axis);
        let lines = self.blocks.size() / length;
        let mut mean = vec![0.0; length * length];
        for moment in self
            .line_moments(axis, None, run)?
            .chunks_exact(length * length)
        {
            axpy(&mut mean, 1.0 / lines as f64, moment);
        }
        Ok(mean)
    }
}
