//! The symbols that a block's levels become, after VVC's residual coding.
//!
//! A block sends whether it has any level, and the place of the last one in the scan. Each square of
//! 4 x 4 between the first and the last says whether it is empty. The levels of the other squares go
//! in the context of their region and of five neighbours in higher frequencies, with their signs.

use super::code::{ALPHABET, CONTEXTS};
use crate::linalg::lanes::{Lanes, ZEROS};
use crate::linalg::simd::LANES;
use crate::signal::codebook::modes::SetKey;
use crate::signal::codebook::offer::{SUBBLOCK_SIDE, scan};
use crate::support::error::Result;
use crate::support::memory;

/// Added before a level is rounded down, as is usual for intra blocks.
const ROUNDING_OFFSET: f32 = 1.0 / 3.0;
/// Where a level's neighbours lie, across and down.
const NEIGHBOURS: [(usize, usize); 5] = [(1, 0), (2, 0), (0, 1), (0, 2), (1, 1)];
/// Zeros beyond a block's last row and column, so that every level has its neighbours.
const MARGIN: usize = 2;
/// A neighbour counts for at most this much.
const LARGEST_NEIGHBOUR: u32 = 4;
/// The sums of the neighbours that have a context each; the last stands for all larger ones too.
const NEIGHBOUR_SUMS: usize = 10;
/// The regions after the first begin on these diagonals.
const REGION_STARTS: [usize; 2] = [2, 5];
/// A larger level sends its excess in an exponential Golomb code.
const LARGEST_SYMBOL: u32 = ALPHABET as u32 - 1;

// The contexts that follow those of the levels.
const LAST_LEVEL: usize = NEIGHBOUR_SUMS * (REGION_STARTS.len() + 1);
const HAS_LEVELS: usize = LAST_LEVEL + 1;
const SQUARE_HAS_LEVELS: usize = HAS_LEVELS + 1;
/// The last level's column and its row each have a context for each doubling of the side, up to 64.
const LAST_PLACE: usize = SQUARE_HAS_LEVELS + 1;
const SIDE_CLASSES: usize = 7;
const _: () = assert!(LAST_PLACE + 2 * SIDE_CLASSES <= CONTEXTS);

/// A coefficient's place.
struct Place {
    /// Across and down.
    frequency: [usize; 2],
    /// In the grid with its margin.
    cell: usize,
    /// The first context of its region.
    region: usize,
}

/// How the blocks of one shape are scanned.
pub(super) struct Syntax {
    set: SetKey,
    has_contexts: bool,
    places: Vec<Place>,
    /// Where in the scan each square ends.
    square_ends: Vec<usize>,
}

/// The quantised coefficients of a batch under one transform.
pub(super) struct Levels {
    /// Their sizes, column by column, with the margin.
    cells: Vec<[u32; LANES]>,
    /// In squared steps.
    pub squared_error: Lanes,
    /// The places of the scan up to the last level, or 0 if there is none.
    pub length: [u32; LANES],
}

impl Syntax {
    pub fn new(set: SetKey, has_contexts: bool) -> Self {
        let scan = scan(set);
        let place = |&(x, y): &(usize, usize)| Place {
            frequency: [x, y],
            cell: x * (set.height + MARGIN) + y,
            region: NEIGHBOUR_SUMS * REGION_STARTS.partition_point(|&start| start <= x + y),
        };
        let square = |(x, y): (usize, usize)| (x / SUBBLOCK_SIDE, y / SUBBLOCK_SIDE);
        let ends_square =
            |&end: &usize| end == scan.len() || square(scan[end]) != square(scan[end - 1]);
        Self {
            set,
            has_contexts,
            places: scan.iter().map(place).collect(),
            square_ends: (1..=scan.len()).filter(ends_square).collect(),
        }
    }

    pub fn empty_levels(&self) -> Result<Levels> {
        let cells = (self.set.width + MARGIN) * (self.set.height + MARGIN);
        Ok(Levels {
            cells: memory::filled(cells, [0; LANES], "the levels")?,
            squared_error: ZEROS,
            length: [0; LANES],
        })
    }

    /// `kept` is the number of rows that have levels, across and down.
    #[inline(always)]
    pub fn quantise(
        &self,
        coefficients: &[Lanes],
        step: f32,
        kept: [usize; 2],
        levels: &mut Levels,
    ) {
        let per_step = 1.0 / step;
        let mut squared_error = ZEROS;
        let mut length = [0; LANES];
        for (position, place) in (1..).zip(&self.places) {
            let [x, y] = place.frequency;
            let gate = f32::from(x < kept[0] && y < kept[1]);
            let coefficient = coefficients[x * self.set.height + y];
            let cell = &mut levels.cells[place.cell];
            for lane in 0..LANES {
                let size = coefficient[lane].abs() * per_step;
                let level = gate * (size + ROUNDING_OFFSET).floor();
                squared_error[lane] += (size - level) * (size - level);
                length[lane] = if level > 0.0 { position } else { length[lane] };
                cell[lane] = level as u32;
            }
        }
        levels.squared_error = squared_error;
        levels.length = length;
    }

    /// Passes each symbol of one block to `send`, after its context. Returns the bits that go uncoded.
    pub fn send(&self, levels: &Levels, lane: usize, mut send: impl FnMut(usize, usize)) -> u32 {
        let length = levels.length[lane] as usize;
        send(HAS_LEVELS, usize::from(length > 0));
        if length == 0 {
            return 0;
        }
        let last = &self.places[length - 1];
        let mut plain_bits = 0;
        for (axis, side) in self.set.sides().into_iter().enumerate() {
            let (class, bits_within) = class_of(last.frequency[axis]);
            send(
                LAST_PLACE + axis * SIDE_CLASSES + side.ilog2() as usize,
                class,
            );
            plain_bits += bits_within;
        }
        let level_at = |cell: usize| levels.cells[cell][lane];
        let mut start = 0;
        for &end in &self.square_ends {
            let square = &self.places[start..end.min(length)];
            let is_flagged = start > 0 && end < length;
            let is_sent = !is_flagged || square.iter().any(|place| level_at(place.cell) > 0);
            if is_flagged {
                send(SQUARE_HAS_LEVELS, usize::from(is_sent));
            }
            for place in square.iter().filter(|_| is_sent) {
                let level = level_at(place.cell);
                let context = if place.cell == last.cell {
                    LAST_LEVEL
                } else {
                    place.region + self.neighbour_sum(place, level_at)
                };
                send(context, level.min(LARGEST_SYMBOL) as usize);
                plain_bits += sign_and_excess_bits(level);
            }
            if end >= length {
                break;
            }
            start = end;
        }
        plain_bits
    }

    fn neighbour_sum(&self, place: &Place, level_at: impl Fn(usize) -> u32) -> usize {
        if !self.has_contexts {
            return 0;
        }
        let column = self.set.height + MARGIN;
        let neighbour =
            |&(x, y): &(usize, usize)| level_at(place.cell + x * column + y).min(LARGEST_NEIGHBOUR);
        (NEIGHBOURS.iter().map(neighbour).sum::<u32>() as usize).min(NEIGHBOUR_SUMS - 1)
    }
}

/// The classes are 0, 1, 2, 3, and from there two to each doubling. Also gives the bits that tell
/// the members of the class apart.
fn class_of(frequency: usize) -> (usize, u32) {
    let bits_within = (frequency / 2).max(1).ilog2();
    (
        2 * bits_within as usize + (frequency >> bits_within),
        bits_within,
    )
}

fn sign_and_excess_bits(level: u32) -> u32 {
    match level {
        0 => 0,
        1..LARGEST_SYMBOL => 1,
        _ => 2 + 2 * (level - LARGEST_SYMBOL + 1).ilog2(),
    }
}
