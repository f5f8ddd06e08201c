//! Topology inference: a member of the family that keeps as much score as it can.
//!
//! `choice` scores the candidates by one of the paper's methods, and `selection` finds a member for
//! any scores. Nothing here but `choice` knows what the scores mean.

mod choice;
mod cut;
mod draft;
mod editable;
mod exchange;
mod feasibility;
mod greedy;
mod min_cut;
mod rewire;
mod scores;
mod selection;
mod tally;

pub(crate) use choice::{Choice, Scoring, by_score, by_similarity, by_weight, rescore};
pub(crate) use cut::Thoroughness;
pub(crate) use editable::Editable;
pub(crate) use feasibility::check_feasible;
pub(crate) use scores::total_score;
pub(crate) use selection::{Selection, complete, select};
