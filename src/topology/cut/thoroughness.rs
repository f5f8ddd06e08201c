//! How hard to look for a cut. The figures were tuned on the Gset graphs and on blocks of textures.

/// Annealing is no better than a descent with fewer sweeps than this.
const MIN_SWEEPS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thoroughness {
    /// Search long, and prove a ceiling.
    Thorough,
    /// A start for refinement.
    Quick,
}

impl Thoroughness {
    /// The random hyperplanes to try on a graph of `size` vertices and neighbours.
    pub(super) fn hyperplanes(self, size: usize) -> usize {
        /// Each hyperplane visits the whole graph.
        const VISITS: usize = 20_000_000;
        const FEWEST: usize = 4;
        let most = match self {
            Self::Thorough => 32,
            Self::Quick => 8,
        };
        (VISITS / size).clamp(FEWEST, most)
    }

    /// The sweeps of annealing on such a graph, of `n` vertices.
    pub(super) fn annealing_sweeps(self, n: usize, size: usize) -> usize {
        let (visits, wanted) = match self {
            Self::Thorough => (100_000_000, 300 + 4 * n),
            Self::Quick => (12_000_000, 100 + n / 2),
        };
        // A sweep visits each vertex, and the neighbours of the one in eight that moves.
        let affordable = visits / (n + size / 8);
        affordable.max(MIN_SWEEPS).min(wanted)
    }
}
