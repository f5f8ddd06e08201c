//! The change of units between the caller's problem and the model's.

use crate::graph::Pair;

/// On the model's scale K is K / (u u') and L is L (u u'), entry by entry, for a unit u_i at each
/// vertex. The class chooses the units.
pub(crate) struct Scale {
    pub units: Vec<f64>,
    pub inverse_units: Vec<f64>,
    /// What the class keeps of each vertex to compute a pair's statistic.
    pub vertex_terms: Vec<f64>,
    /// 1 / u^2, in the classes that allow only one unit for all the vertices; else 1.
    pub common_factor: f64,
    /// The objective on the caller's scale less that on the model's.
    pub objective_offset: f64,
    /// The most that rounding has put into the offset, or will in adding it.
    pub offset_error: f64,
}

impl Scale {
    /// u_i u_j, which takes a similarity to the caller's scale, and a weight to the model's.
    #[inline]
    pub fn of<T>(&self, pair: &Pair<T>) -> f64 {
        self.units[pair.i as usize] * self.units[pair.j as usize]
    }
}
