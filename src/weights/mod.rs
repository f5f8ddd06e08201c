//! The optimal weights on a given topology, on the model's scale.
//!
//! The problem splits at every cut vertex (`blocks`, `gluing`). A block of one edge has a closed form
//! (`closed_form`). Any other goes to the iterative `solver`, which follows a `plan`. Its `rounds` run
//! a `descent` on a
//! `working_set` of its pairs, and hand over to the `dual` if the edges are many. A dominant graph is
//! fitted as a combinatorial one with a ground (`grounding`).

mod blocks;
mod closed_form;
mod coordinates;
mod cost;
mod descent;
mod dual;
mod entry;
mod fit;
mod gluing;
mod goal;
mod grounding;
mod hubs;
mod inverse_on_pairs;
mod lbfgs;
mod mean_tree;
mod newton;
mod plan;
mod preconditioner;
mod pruning;
mod rescaling;
mod rounds;
mod solution;
mod solver;
mod stagnation;
mod start;
mod strategy;
mod survey;
mod tactics;
mod task;
#[cfg(test)]
mod test_inputs;
#[cfg(test)]
mod tests;
mod tiles;
mod working_set;

pub(crate) use entry::{fit_choice, fit_pairs, unconstrained};
pub(crate) use fit::{BlockEvidence, Fit, OptimalityCheck, Request};
pub(crate) use grounding::{IDLE_WEIGHT, definite_diagonal, log_component_sizes};
pub(crate) use inverse_on_pairs::inverse_of_fit;
pub(crate) use solution::Solution;
