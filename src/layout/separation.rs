//! Parts vertices that the stress has left on top of each other.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::distances::WHAT;
use super::packing::Frame;
use crate::support::error::Result;
use crate::support::run::Run;

/// The least distance between two vertices, in edges, where there is room.
const CLEARANCE: f64 = 0.25;
/// A crowded component gets less: its longer side over this many times the root of its number of vertices. Most
/// of the frame then stays free, so that searches are short.
const ROOM: f64 = 3.0;
/// A spiral's radius grows by at least this share a step, so that it leaves any crowd in some dozens of steps.
const GROWTH: f64 = 0.05;
/// Successive turns by this angle spread evenly round a circle.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// A square whose side is the clearance.
type Cell = [i64; 2];

/// Moves each vertex that is too near an earlier one to the first free place on a spiral round it.
pub(super) fn separate(places: &mut [[f64; 2]], run: Run<'_>) -> Result<()> {
    let [width, height] = Frame::round(places.iter().copied()).size();
    let side = width.max(height).max(1.0);
    let clearance = CLEARANCE.min(side / (ROOM * (places.len() as f64).sqrt()));
    let cell_of = |place: [f64; 2]| place.map(|x| (x / clearance).floor() as i64);

    let mut occupants: HashMap<Cell, [f64; 2]> = HashMap::with_capacity(places.len());
    // Each spiral starts at the angle where the last ended, so that a crowd spreads in all directions.
    let mut angle = 0.0_f64;
    for place in places {
        run.fail_if_stopped(WHAT)?;
        let [x, y] = *place;
        let mut radius = 0.0;
        while !is_free(*place, cell_of(*place), clearance, &occupants) {
            radius += (clearance / 2.0).max(GROWTH * radius);
            angle = (angle + GOLDEN_ANGLE) % TAU;
            *place = [x + radius * angle.cos(), y + radius * angle.sin()];
        }
        occupants.insert(cell_of(*place), *place);
    }
    Ok(())
}

fn is_free(
    [x, y]: [f64; 2],
    cell: Cell,
    clearance: f64,
    occupants: &HashMap<Cell, [f64; 2]>,
) -> bool {
    let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [cell[0] + dx, cell[1] + dy]));
    !occupants.contains_key(&cell)
        && around
            .filter_map(|cell| occupants.get(&cell))
            .all(|other| (other[0] - x).hypot(other[1] - y) >= clearance)
}
