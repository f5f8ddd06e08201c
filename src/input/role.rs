//! What a caller's matrix is for, which decides how it is read.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Similarity,
    /// Its diagonal is never read.
    Penalty,
    /// Any symmetric matrix whose spectrum is wanted.
    Laplacian,
    /// The Laplacian of a weighted graph.
    Graph,
    Adjacency,
    Reference,
}

impl Role {
    /// Whether it could be that of a directed graph.
    pub(super) fn may_be_directed(self) -> bool {
        matches!(self, Self::Laplacian | Self::Graph | Self::Adjacency)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Similarity => "similarity",
            Self::Penalty => "penalty",
            Self::Laplacian | Self::Graph => "Laplacian",
            Self::Adjacency => "adjacency",
            Self::Reference => "reference",
        }
    }
}
