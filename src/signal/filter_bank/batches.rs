//! Taking many signals through a bank: several side by side, and on threads.

use super::bank::FilterBank;
use crate::signal::side_by_side::{LEAST_FOR_WIDE, WIDE, interleave, separate};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{RunSettings, with_run};

const WHAT: &str = "the signals";
/// A thread takes about this many taps at a time: a millisecond, which repays starting it.
const TAPS_PER_TASK: usize = 1 << 22;

/// All the levels of a bank, in one direction, on values of one type.
pub(super) trait Pass<T>: Sync {
    /// Works in place on `W` signals that lie side by side. A message counts them from `first_signal`.
    fn run<const W: usize>(&self, x: &mut [[T; W]], first_signal: usize) -> Result<()>;
}

impl FilterBank {
    /// What the pass makes of whole signals that lie one after another.
    pub(super) fn pass_over<T>(&self, pass: &impl Pass<T>, signals: &[T]) -> Result<Vec<T>>
    where
        T: Copy + Default + Send,
    {
        let n = self.vertex_count();
        let mut values = memory::collect(signals.iter().copied(), WHAT)?;

        let edge_count: usize = self.levels.iter().map(|level| level.edges.len()).sum();
        let taps_per_signal = n + edge_count * self.filters.lifting_steps.len();
        let signals_per_task = (TAPS_PER_TASK / taps_per_signal)
            .max(1)
            .next_multiple_of(WIDE);
        let shares = values.chunks_mut(n * signals_per_task).enumerate();
        let mut tasks = memory::collect(shares.map(|share| (share, Ok(()))), WHAT)?;
        let settings = RunSettings {
            threads: self.threads,
            ..RunSettings::default()
        };
        with_run(&settings, |run| {
            run.for_each(&mut tasks, true, |_, ((k, some), outcome)| {
                *outcome = pass_over_some(pass, n, some, *k * signals_per_task)
            });
        });
        tasks.into_iter().try_for_each(|(_, outcome)| outcome)?;
        Ok(values)
    }
}

/// One thread's share, in place.
fn pass_over_some<T: Copy + Default>(
    pass: &impl Pass<T>,
    n: usize,
    signals: &mut [T],
    first_signal: usize,
) -> Result<()> {
    let mut side_by_side = Vec::new();
    for (group, first) in signals
        .chunks_mut(n * WIDE)
        .zip((first_signal..).step_by(WIDE))
    {
        if group.len() < n * LEAST_FOR_WIDE {
            for (k, signal) in group.chunks_exact_mut(n).enumerate() {
                pass.run::<1>(signal.as_chunks_mut().0, first + k)?;
            }
            continue;
        }
        if side_by_side.is_empty() {
            side_by_side = memory::filled(n, [T::default(); WIDE], WHAT)?;
        }
        interleave(group, &mut side_by_side);
        pass.run(&mut side_by_side, first)?;
        separate(&side_by_side, group);
    }
    Ok(())
}
