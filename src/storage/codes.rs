//! A variant of an enum is stored as its place in a list here, so new ones go at the end.

use super::kind::SavedKind;
use crate::input::Laplacian;
use crate::signal::Choice;
use crate::support::run::Stop;

pub(super) const KINDS: [SavedKind; 6] = [
    SavedKind::WeightedGraph,
    SavedKind::Graph,
    SavedKind::Transform,
    SavedKind::TransformSet,
    SavedKind::FilterBank,
    SavedKind::Codebook,
];
pub(super) const CLASSES: [Laplacian; 3] = [
    Laplacian::Generalized,
    Laplacian::Dominant,
    Laplacian::Combinatorial,
];
pub(super) const STOPS: [Stop; 8] = [
    Stop::Converged,
    Stop::Stalled,
    Stop::IterationLimit,
    Stop::TimeLimit,
    Stop::Cancelled,
    Stop::MemoryLimit,
    Stop::Estimate,
    Stop::InexactSolves,
];
pub(super) const CHOICES: [Choice; 3] = [Choice::Separable, Choice::Graph, Choice::Dct];

pub(super) fn code_of<T: PartialEq>(variant: T, variants: &[T]) -> u8 {
    let place = variants.iter().position(|known| *known == variant);
    place.expect("every variant is listed") as u8
}
