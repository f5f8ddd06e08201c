//! The optimal weights on a given topology, on the model's scale.
//!
//! The problem splits at every cut vertex (`blocks`, `gluing`). A block of one edge has a closed form
//! (`closed_form`). Any other goes to the iterative `solver`, which follows a `plan`. Its `rounds` run a `descent`
//! on a `working_set` of its pairs, and hand over to the `dual` if the edges are many. A dominant graph is
//! fitted as a combinatorial one with a ground (`grounding`).
//!
//! All that is the exact solver. The `quick` one has a folder of its own, and `entry` chooses between them.
//!
//! | Term | Meaning |
//! |---|---|
//! | Spread | Half the variance of x_i - x_j. At the optimum an edge has the data's, and no other pair has more. |
//! | Violation | A pair's spread under the current L over the data's, less 1 |
//! | Residual | The worst violation, counted in both signs on an edge, or the worst error of a variance |
//! | Singular, grounded | The combinatorial class, as the solver sees it and the dominant one. One vertex is held at 0. |
//! | Pattern, working set | The pairs that a descent has variables for. The block's others are *outside*. |
//! | Support | The pairs that have weight. It is *closed* while `pruning` holds the others at zero. |
//! | Support residual, open residual | The residual on the support alone; and whichever of the two the steps can lower |
//! | Published residual | The residual after the rescaling that `gluing` needs, outside pairs included |
//! | Opening | What a plan runs before the descent, to give it a start or to spare it |
//! | Overlap | The squared correlation of two edges' differences. Edges with a high one are *near parallel*. |

mod advice;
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
mod quick;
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
