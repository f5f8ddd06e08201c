//! Which set of transforms serves a block, by its shape and its mode.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::support::error::{Result, ensure};

/// The sides that VVC's selectable transforms have.
pub(super) const VVC_SIDES: [usize; 4] = [4, 8, 16, 32];
/// Planar, DC, and one for each angle from the bottom left diagonal to the top left one.
pub(super) const MAX_VVC_GROUPS: usize = 35;
/// Our number for matrix prediction, after VVC's own modes.
pub(super) const MATRIX_PREDICTION: usize = 67;
const PLANAR: usize = 0;
const DC: usize = 1;
const ANGULAR: RangeInclusive<usize> = 2..=66;
/// The diagonal from the top left. A block's transpose has the angle that is as far on its other side.
const DIAGONAL: isize = 34;
/// The modes that give way to wide angles when one side is 1, 2, 4 or 8 times the other.
const WIDENED_MODES: [usize; 4] = [0, 6, 10, 12];
/// Matrix prediction has a group beside those that are asked for. On VVenC's medium preset, planar's
/// sets lost 0.1 % of the stream there against VVC's own transforms.
pub(super) const MATRIX_GROUP: usize = MAX_VVC_GROUPS;
/// With fewer groups than this, planar, DC and matrix prediction share one, as the angles differ more.
const GROUPS_THAT_PART_DC: usize = 5;

/// Names a set. The shape is that of its blocks once they are transposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SetKey {
    pub width: usize,
    pub height: usize,
    pub group: usize,
}

impl SetKey {
    /// The lengths across and down.
    pub fn sides(self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn pixels(self) -> usize {
        self.width * self.height
    }
}

/// Where the blocks of one shape and mode go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Placement {
    pub set: SetKey,
    /// Whether they are transposed on the way.
    pub is_transposed: bool,
}

/// What the modes of an encoder mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modes {
    /// Each mode is a group of its own, and nothing is transposed.
    Plain,
    /// VVC's intra modes, folded into this many groups.
    Vvc { groups: usize },
}

impl Modes {
    /// The sets that VVC's shapes and modes go to.
    pub fn vvc_sets(self) -> BTreeSet<SetKey> {
        let mut sets = BTreeSet::new();
        for width in VVC_SIDES {
            for height in VVC_SIDES {
                let placements =
                    (0..=MATRIX_PREDICTION).flat_map(|mode| self.place(width, height, mode));
                sets.extend(placements.map(|placement| placement.set));
            }
        }
        sets
    }

    pub fn place(self, width: usize, height: usize, mode: usize) -> Result<Placement> {
        let Self::Vvc { groups } = self else {
            let set = SetKey {
                width,
                height,
                group: mode,
            };
            return Ok(Placement {
                set,
                is_transposed: false,
            });
        };
        ensure!(
            VVC_SIDES.contains(&width) && VVC_SIDES.contains(&height),
            Argument,
            "VVC has no choice of transform for {width} x {height} blocks; use sides of 4, 8, 16 or 32"
        );
        ensure!(
            mode <= MATRIX_PREDICTION,
            Argument,
            "the mode is {mode}; use VVC's 0 to 66 before the wide-angle mapping, or 67 for matrix prediction"
        );
        Ok(fold(width, height, mode, groups))
    }
}

/// Puts a block and its mirror image in the diagonal into one set: that of the one whose prediction
/// comes from the left, or where neither's does, that of the wider.
fn fold(width: usize, height: usize, mode: usize, groups: usize) -> Placement {
    let flat_groups = if groups < GROUPS_THAT_PART_DC { 1 } else { 2 };
    let (past_diagonal, group) = if ANGULAR.contains(&mode) {
        let past_diagonal = angle(width, height, mode) - DIAGONAL;
        let group = match groups - flat_groups {
            0 => 0,
            bins => flat_groups + bin_of(DIAGONAL - past_diagonal.abs(), bins),
        };
        (past_diagonal, group)
    } else if mode == MATRIX_PREDICTION && groups >= GROUPS_THAT_PART_DC {
        (0, MATRIX_GROUP)
    } else {
        let has_own_group = mode == DC && groups >= GROUPS_THAT_PART_DC;
        (0, if has_own_group { DC } else { PLANAR })
    };
    let is_transposed = past_diagonal > 0 || (past_diagonal == 0 && width < height);
    let (width, height) = if is_transposed {
        (height, width)
    } else {
        (width, height)
    };
    Placement {
        set: SetKey {
            width,
            height,
            group,
        },
        is_transposed,
    }
}

/// The direction of an angular mode after the wide-angle mapping, on a scale with no gap below 2.
fn angle(width: usize, height: usize, mode: usize) -> isize {
    let widened = WIDENED_MODES[width.ilog2().abs_diff(height.ilog2()) as usize];
    let half_turn = ANGULAR.count() as isize;
    if width > height && mode < ANGULAR.start() + widened {
        mode as isize + half_turn
    } else if width < height && mode > ANGULAR.end() - widened {
        mode as isize - half_turn
    } else {
        mode as isize
    }
}

/// The nearest of `bins` directions that lie evenly from the first angular mode to the diagonal.
fn bin_of(angle: isize, bins: usize) -> usize {
    let first = *ANGULAR.start() as isize;
    let share = (angle - first).max(0) as f64 / (DIAGONAL - first) as f64;
    (share * (bins - 1) as f64).round() as usize
}
