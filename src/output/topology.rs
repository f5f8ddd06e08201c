//! A chosen topology, as the caller sees it.

use super::diagnostics::Diagnostics;
use crate::support::run::Stop;

/// The pairs that a method chooses, before they have weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Topology {
    pub(crate) pairs: Vec<(usize, usize)>,
    pub(crate) components: Vec<usize>,
    pub(crate) parts: Option<Vec<usize>>,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) stop: Stop,
}

impl Topology {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.components.len()
    }

    /// The pairs, with `i < j`, sorted. Some may get a weight of zero.
    pub fn pairs(&self) -> &[(usize, usize)] {
        &self.pairs
    }

    /// As [`Graph::components`](crate::Graph::components).
    pub fn components(&self) -> &[usize] {
        &self.components
    }

    /// As [`Graph::parts`](crate::Graph::parts).
    pub fn parts(&self) -> Option<&[usize]> {
        self.parts.as_deref()
    }

    /// As [`Graph::diagnostics`](crate::Graph::diagnostics).
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// `Converged`, unless a limit or a cancel cut the search short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
