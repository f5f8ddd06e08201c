//! Passes on a shifted inverse, by a factor.
//!
//! Where eigenvalues crowd, the shift moves up to them; the signs of the pivots prove that it has passed none that
//! is not locked.

use super::search::{MAX_STEPS, Outcome, Search};
use super::shifted_inverse::{Analysis, ShiftedInverse};
use crate::support::error::Result;

// A pass may take so many steps, and so many more for each eigenpair that is missing.
const STEPS_PER_PASS: usize = 80;
const STEPS_PER_EIGENPAIR: usize = 3;
/// A shift moves up to these shares of its distance from the lowest Ritz value, tried in turn. A full
/// pass puts that value within about a thousandth of the distance from its eigenvalue.
const SHIFT_SHARES: [f64; 3] = [1.0 / 256.0, 1.0 / 16.0, 0.5];
/// Seven of the best moves use up the digits of a double.
const MAX_IDLE_PASSES: usize = 12;
/// A shift this share of the norm below the spectrum is clear of the factor's rounding.
const CLEARANCE: f64 = 1e-12;

/// Locks what is missing, and says whether that succeeded.
pub(super) fn lock_the_rest(search: &mut Search<'_>, analysis: &Analysis) -> Result<bool> {
    let matrix = search.matrix;
    let mut inverse = ShiftedInverse::new(matrix, analysis, search.run)?;
    let clearance = CLEARANCE * matrix.norm;
    let first_shifts = [0.0, -clearance, matrix.floor - clearance];
    if !shift_to_one_of(first_shifts, &mut inverse, search)? {
        return Ok(false);
    }
    let first_shift = inverse.shift;
    let mut idle_passes = 0;
    while !search.has_locked_all() {
        let max_steps = MAX_STEPS.min(STEPS_PER_PASS + STEPS_PER_EIGENPAIR * search.missing());
        match search.pass(&mut inverse, max_steps)? {
            Outcome::NothingLeft => break,
            Outcome::Failed => return Ok(false),
            Outcome::Progress => idle_passes = 0,
            Outcome::Stalled(lowest) => {
                idle_passes += 1;
                let old = inverse.shift;
                let nearer = SHIFT_SHARES.map(|share| lowest - share * (lowest - old));
                let shifts = nearer.into_iter().chain([old]);
                if idle_passes == MAX_IDLE_PASSES || !shift_to_one_of(shifts, &mut inverse, search)?
                {
                    return Ok(false);
                }
            }
        }
    }
    Ok(search.is_within_spread(first_shift))
}

/// Factors at the first of these shifts below which every eigenvalue is locked, if there is one.
fn shift_to_one_of(
    shifts: impl IntoIterator<Item = f64>,
    inverse: &mut ShiftedInverse<'_>,
    search: &Search<'_>,
) -> Result<bool> {
    for shift in shifts {
        let (grounds, locked_below) = if shift == 0.0 {
            (&search.grounds[..], 0)
        } else {
            (&[][..], search.locked.count_up_to(shift))
        };
        if inverse.factor_at(shift, grounds, search.run)? == Some(locked_below) {
            return Ok(true);
        }
    }
    Ok(false)
}
