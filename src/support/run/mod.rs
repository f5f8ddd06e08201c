//! What a call carries through every stage: its deadline, progress callback, threads and memory
//! budget.

mod call;
mod pool;
mod settings;

pub(crate) use call::{Run, with_run};
pub(crate) use pool::lock;
pub(crate) use settings::RunSettings;
pub use settings::Stop;
