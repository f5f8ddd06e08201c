//! Whether a bank gives its signals back.
//!
//! Every lifting step is undone exactly but for rounding. Where a diagonal is far below its weights, though,
//! each step multiplies the values, and the rounding of the largest swamps the signal.

use rand::{RngExt, SeedableRng};

use super::bank::FilterBank;
use super::lifting::Map;
use crate::support::error::{At, Result, ensure};
use crate::support::memory;
use crate::support::random::Rng;

const WHAT: &str = "the trial of the filter bank";
/// Positive definite graphs stay a thousand times below this.
const LARGEST_ERROR: f64 = 1e-9;

impl FilterBank {
    /// Tries two random signals: one whose vertices share a unit, and one in the units that the diagonals
    /// imply. Nothing says which the caller has, so it fails only if both come back wrong.
    pub(crate) fn check_round_trip(&self) -> Result<()> {
        let n = self.vertex_count();
        let mut units = memory::filled(n, [1.0; 2], WHAT)?;
        for level in self.levels.iter().rev() {
            for (v, entry) in level.diagonal_entries() {
                units[v][1] = entry.sqrt().recip();
            }
        }
        let mut random = Rng::seed_from_u64(0);
        // Values of one sign excite the vector that grows fastest.
        let draw = |unit: &[f64; 2]| unit.map(|unit| unit * random.random::<f64>());
        let signals = memory::collect(units.iter().map(draw), WHAT)?;
        let mut rebuilt = memory::collect(signals.iter().copied(), WHAT)?;
        self.map_in_place(Map::Analysis, &mut rebuilt);
        self.map_in_place(Map::Synthesis, &mut rebuilt);

        let worst = |k: usize| {
            // An overflow leaves NaN, for which `min` gives the infinity.
            let error =
                |v: usize| ((rebuilt[v][k] - signals[v][k]).abs() / units[v][k]).min(f64::INFINITY);
            (0..n).map(|v| (error(v), v)).fold((0.0, 0), |worst, next| {
                if next.0 > worst.0 { next } else { worst }
            })
        };
        let (error, v) = worst(0);
        ensure!(
            error.min(worst(1).0) <= LARGEST_ERROR,
            Data,
            "the bank would rebuild a signal with a relative error of {error:.1e} at vertex {}, as the \
             diagonal near it is far below the weights; pass positive definite Laplacians, leave the loops \
             out, or lower the order",
            At(v)
        );
        Ok(())
    }
}
