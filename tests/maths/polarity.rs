//! Signs, against exhaustive search.
