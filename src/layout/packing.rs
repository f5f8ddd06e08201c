//! Sets each component upright, and puts them side by side.

use std::f64::consts::FRAC_PI_2;

/// The angles tried in a quarter turn: one a degree.
const ANGLES: u32 = 90;
/// The space between components, in edges. It is above 1 so that they do not seem joined.
const GAP: f64 = 1.5;
/// The width of a usual figure over its height.
const ASPECT: f64 = 4.0 / 3.0;

/// An upright rectangle.
pub(super) struct Frame {
    low: [f64; 2],
    high: [f64; 2],
}

impl Frame {
    /// The least that holds these places, of which there is at least one.
    pub fn round(places: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut low = [f64::INFINITY; 2];
        let mut high = [f64::NEG_INFINITY; 2];
        for [x, y] in places {
            low = [low[0].min(x), low[1].min(y)];
            high = [high[0].max(x), high[1].max(y)];
        }
        Self { low, high }
    }

    pub fn size(&self) -> [f64; 2] {
        [self.high[0] - self.low[0], self.high[1] - self.low[1]]
    }
}

/// Turns a component into the frame of least perimeter, lying on its longer side, with its first vertex towards
/// the top left. That aligns a grid with the axes, which a square one's principal directions would not.
pub(super) fn set_upright(places: &mut [[f64; 2]]) {
    let turn = |[x, y]: [f64; 2], (sin, cos): (f64, f64)| [cos * x - sin * y, sin * x + cos * y];
    let (rotation, [width, height]) = (0..ANGLES)
        .map(|k| (FRAC_PI_2 * f64::from(k) / f64::from(ANGLES)).sin_cos())
        .map(|rotation| {
            let turned = places.iter().map(|&place| turn(place, rotation));
            (rotation, Frame::round(turned).size())
        })
        .min_by(|(_, a), (_, b)| (a[0] + a[1]).total_cmp(&(b[0] + b[1])))
        .expect("there is an angle");
    for place in places.iter_mut() {
        *place = turn(*place, rotation);
        if height > width {
            place.reverse();
        }
    }

    let Frame { low, high } = Frame::round(places.iter().copied());
    let [x, y] = places[0];
    let x_sign = if x - low[0] > high[0] - x { -1.0 } else { 1.0 };
    let y_sign = if y - low[1] < high[1] - y { -1.0 } else { 1.0 };
    for place in places {
        *place = [x_sign * place[0], y_sign * place[1]];
    }
}

/// Moves the components into rows from the top left, the tallest first.
pub(super) fn pack(components: &mut [Vec<[f64; 2]>]) {
    let frame_of = |places: &Vec<[f64; 2]>| Frame::round(places.iter().copied());
    let frames: Vec<Frame> = components.iter().map(frame_of).collect();
    let padded = |k: usize| frames[k].size().map(|side| side + GAP);
    let mut order: Vec<usize> = (0..frames.len()).collect();
    order.sort_by(|&a, &b| padded(b)[1].total_cmp(&padded(a)[1]));
    let area: f64 = order.iter().map(|&k| padded(k)[0] * padded(k)[1]).sum();
    let widest = order.iter().map(|&k| padded(k)[0]).fold(0.0, f64::max);
    let row_width = widest.max((ASPECT * area).sqrt());

    let mut left = 0.0;
    let mut top = 0.0;
    let mut bottom = 0.0_f64;
    for k in order {
        let [width, height] = padded(k);
        // A row may run over by half a component, so that two alike stand side by side.
        if left + width / 2.0 > row_width {
            left = 0.0;
            top = bottom;
        }
        let Frame { low, high } = frames[k];
        for place in &mut components[k] {
            *place = [place[0] - low[0] + left, place[1] - high[1] + top];
        }
        left += width;
        bottom = bottom.min(top - height);
    }
}
