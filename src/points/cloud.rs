//! The caller's points, checked once.

use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

/// Within this squared distance of the centre, no sum of a few squared distances overflows, and the
/// inverse of each is a normal double.
const MAX_SQUARED_RADIUS: f64 = 1e300;
/// The points whose median serves as the centre. It need only lie among most of the points.
const CENTRE_SAMPLES: usize = 63;

/// At least one point, with finite coordinates and finite squared distances.
pub(super) struct Cloud<'a> {
    coordinates: &'a [f64],
    pub dimensions: usize,
    /// A place among the points, wherever their outliers lie.
    pub centre: Vec<f64>,
}

impl<'a> Cloud<'a> {
    pub fn new(coordinates: &'a [f64], dimensions: usize) -> Result<Self> {
        ensure!(
            dimensions > 0,
            Argument,
            "the points have 0 dimensions; give each at least one coordinate"
        );
        ensure!(
            coordinates.len().is_multiple_of(dimensions),
            Argument,
            "{} coordinates are no whole number of points in {dimensions} dimensions; correct either",
            coordinates.len()
        );
        limits::check_sparse(coordinates.len() / dimensions)?;
        if let Some(place) = coordinates.iter().position(|x| !x.is_finite()) {
            return Err(error!(
                Data,
                "coordinate {} of point {} is {}; every coordinate must be finite",
                At(place % dimensions),
                At(place / dimensions),
                coordinates[place]
            ));
        }
        let centre = rough_median(coordinates, dimensions)?;
        for (v, point) in coordinates.chunks_exact(dimensions).enumerate() {
            ensure!(
                squared_distance(point, &centre) <= MAX_SQUARED_RADIUS,
                Data,
                "point {} is over 1e150 from the middle of the points, so its squared distances leave \
                 the range of a double; remove it or rescale the points",
                At(v)
            );
        }
        Ok(Self {
            coordinates,
            dimensions,
            centre,
        })
    }

    pub fn point_count(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    #[inline(always)]
    pub fn point(&self, v: usize) -> &'a [f64] {
        &self.coordinates[v * self.dimensions..][..self.dimensions]
    }
}

/// The one measure that decides and weighs every edge. Its order of summation gives the same bits on
/// every processor.
#[inline(always)]
pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (a, b) in a.iter().zip(b) {
        sum += (a - b) * (a - b);
    }
    sum
}

/// The median of each coordinate, over a few points from all along the list.
fn rough_median(coordinates: &[f64], dimensions: usize) -> Result<Vec<f64>> {
    let spacing = (coordinates.len() / dimensions).div_ceil(CENTRE_SAMPLES);
    let mut samples = Vec::with_capacity(CENTRE_SAMPLES);
    let median = |axis: usize| {
        samples.clear();
        samples.extend(coordinates[axis..].iter().step_by(spacing * dimensions));
        let middle = (samples.len() - 1) / 2;
        *samples.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    memory::collect((0..dimensions).map(median), "the centre of the points")
}
