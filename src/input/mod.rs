//! What the caller hands in, checked once: the similarity, the family and the options.

pub(crate) mod family;
pub(crate) mod options;
pub(crate) mod similarity;
