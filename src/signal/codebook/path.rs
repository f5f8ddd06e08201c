//! A path graph, whose Fourier basis is a kernel.

use crate::signal::transform::Transform;
use crate::support::error::Result;

/// Its n - 1 weights are positive, and its n loops have either sign.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Path {
    pub weights: Vec<f64>,
    pub loops: Vec<f64>,
}

impl Path {
    /// Unit weights, and no loops but these at the two ends.
    pub fn unit(n: usize, [first, last]: [f64; 2]) -> Self {
        let mut loops = vec![0.0; n];
        loops[0] = first;
        loops[n - 1] = last;
        Self {
            weights: vec![1.0; n - 1],
            loops,
        }
    }

    pub fn transform(&self) -> Result<Transform> {
        Transform::from_path(self.loops.len(), Some(&self.weights), Some(&self.loops))
    }
}
