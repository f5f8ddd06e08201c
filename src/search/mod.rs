//! Refinement: search on the objective itself.
//!
//! The paper's answer is the first member. Further `starts` are cut from the unconstrained optimum,
//! and a `local` search improves the best of them. Work is counted by a cost model and not by the
//! clock, so that results repeat. `sparsity` searches over the number of edges as well.

mod even_cuts;
mod fewest_components;
mod incumbent;
mod local;
mod refine;
mod rivals;
mod sparsity;
mod spectral_groups;
mod starts;
pub(crate) mod two_step;
mod warm_member;
mod worth;

pub(crate) use fewest_components::{settle_components, with_any_components};
pub(crate) use refine::refine;
pub(crate) use sparsity::choose_sparsity;
