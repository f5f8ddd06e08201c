//! Topology inference: a member of the family that keeps as much score as it can.
//!
//! `choice` scores the candidates by one of the paper's methods, and `selection` finds a member for
//! any scores, which `sized_selection` mends if a component is too small. Nothing here but
//! `choice` knows what the scores mean.

mod choice;
mod cut;
mod draft;
mod editable;
mod exchange;
mod feasibility;
mod greedy;
mod groups;
mod min_cut;
mod rewire;
mod scores;
mod selection;
mod sized_selection;
mod tally;

pub(crate) use choice::{ChosenPairs, Scoring, by_score, by_similarity, by_weight, rescore};
pub(crate) use cut::Thoroughness;
pub(crate) use editable::Editable;
pub(crate) use feasibility::{check_feasible, fewest_edges};
pub(crate) use groups::{Embedding, Grouper, Grouping};
pub(crate) use scores::total_score;
pub(crate) use selection::{Subgraph, complete};
pub(crate) use sized_selection::{select, select_within};
