//! The problem to be solved.

pub(crate) mod problem;
