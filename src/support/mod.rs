//! What every layer needs: errors, size limits, memory, and the run that a call carries.

pub(crate) mod error;
pub mod limits;
pub(crate) mod memo;
pub(crate) mod memory;
pub(crate) mod random;
pub(crate) mod run;
