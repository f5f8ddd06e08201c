//! An encoder's choice of transform for each block.
//!
//! The encoder is a model of one: a quantiser with a dead zone, and a rate that grows with the number
//! and the size of the levels. A cost is the squared error plus lambda times the bits, in squared steps.

use crate::linalg::simd::{larger, vectorized};
use crate::signal::transform::batch::{Batch, Direction, Workspace};
use crate::signal::transform::blocks::Blocks;
use crate::signal::transform::definition::Transform;
use crate::support::error::Result;
use crate::support::run::Run;

/// Added before a level is rounded down, as is usual for intra blocks.
const ROUNDING_OFFSET: f64 = 1.0 / 3.0;
/// The squared steps that a bit is worth.
const LAMBDA: f64 = 0.12;
/// The bits of a level of 1: its significance, its sign and its size.
const BITS_PER_LEVEL: f64 = 4.0;
/// The further bits for each doubling of a level, as in an exponential Golomb code.
const BITS_PER_DOUBLING: f64 = 2.0;
/// A thread takes this many batches at a time.
const BATCHES_PER_TASK: usize = 8;

/// A block that the choice of transform matters to.
#[derive(Clone, Copy)]
pub(super) struct Assigned {
    pub block: usize,
    /// Its place among the transforms on offer, of which 0 is the DCT.
    pub transform: usize,
    pub cost: f64,
}

/// Whether a block of this energy has a level that is not zero under any transform at all.
pub(super) fn can_be_coded(energy: f64, step: f64) -> bool {
    energy > ((1.0 - ROUNDING_OFFSET) * step).powi(2)
}

/// Gives each block to its cheapest transform. An interruption leaves some as they were.
pub(super) fn assign(
    assigned: &mut [Assigned],
    blocks: &Blocks,
    on_offer: &[&Transform],
    step: f64,
    run: Run<'_>,
) -> Result<()> {
    let task_len = BATCHES_PER_TASK * Batch::capacity(blocks.size());
    let mut tasks: Vec<_> = assigned
        .chunks_mut(task_len)
        .map(|some| (some, Ok(())))
        .collect();
    run.for_each(&mut tasks, true, |run, (some, outcome)| {
        if !run.should_stop() {
            *outcome = assign_some(some, blocks, on_offer, step, run);
        }
    });
    tasks.into_iter().try_for_each(|(_, outcome)| outcome)
}

fn assign_some(
    assigned: &mut [Assigned],
    blocks: &Blocks,
    on_offer: &[&Transform],
    step: f64,
    run: Run<'_>,
) -> Result<()> {
    // Any transform but the DCT must be named.
    let naming_cost = LAMBDA * ((on_offer.len() - 1) as f64).log2().max(1.0);
    let capacity = Batch::capacity(blocks.size());
    let mut workspace = Workspace::new(blocks.size(), assigned.len())?;
    let mut costs = vec![0.0; capacity];
    for some in assigned.chunks_mut(capacity) {
        workspace
            .input
            .load(some.iter().map(|one| (blocks.block(one.block), 1.0 / step)));
        for (place, transform) in on_offer.iter().enumerate() {
            if run.should_stop() {
                return Ok(());
            }
            costs.fill(if place == 0 { 0.0 } else { naming_cost });
            let coefficients = workspace.transform(&transform.graphs, Direction::Forward);
            vectorized!(add_costs(coefficients, &mut costs));
            for (one, &cost) in some.iter_mut().zip(&costs) {
                if place == 0 || cost < one.cost {
                    one.transform = place;
                    one.cost = cost;
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn add_costs(coefficients: &Batch, costs: &mut [f64]) {
    for column in coefficients.columns() {
        for (cost, coefficient) in costs.iter_mut().zip(column) {
            let magnitude = coefficient.abs();
            let level = (magnitude + ROUNDING_OFFSET).floor();
            let bits = BITS_PER_LEVEL + BITS_PER_DOUBLING * rough_log2(larger(level, 1.0));
            let rate = if level > 0.0 { LAMBDA * bits } else { 0.0 };
            *cost += (magnitude - level) * (magnitude - level) + rate;
        }
    }
}

/// Exact at the powers of two from 1 on, and linear between them: the bits of a float are nearly its
/// logarithm. Unlike `log2`, this takes vector instructions.
#[inline(always)]
fn rough_log2(x: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// A float from 2^11 to 2^12 holds 11 whole bits and the rest in its fraction field.
    const CARRIER: f64 = 2048.0;
    const EXPONENT_BITS: u32 = u64::BITS - 1 - FRACTION_BITS;
    let fixed_point = x.to_bits() - 1.0f64.to_bits();
    f64::from_bits(CARRIER.to_bits() | fixed_point >> EXPONENT_BITS) - CARRIER
}
