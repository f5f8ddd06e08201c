//! What a file can hold.

use std::fmt;

/// The kind of a saved object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SavedKind {
    /// A [`WeightedGraph`](crate::WeightedGraph).
    WeightedGraph,
    /// A learned [`Graph`](crate::Graph), which C calls a result.
    Graph,
    /// A [`Transform`](crate::Transform).
    Transform,
    /// A `Vec` of transforms.
    TransformSet,
    /// A [`FilterBank`](crate::FilterBank).
    FilterBank,
    /// A [`Codebook`](crate::Codebook).
    Codebook,
}

impl fmt::Display for SavedKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::WeightedGraph => "weighted graph",
            Self::Graph => "result",
            Self::Transform => "transform",
            Self::TransformSet => "set of transforms",
            Self::FilterBank => "filter bank",
            Self::Codebook => "codebook",
        })
    }
}
