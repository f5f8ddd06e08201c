//! What a path is expected to be before any block is seen.
//!
//! A path of n vertices has 2 n - 1 parameters: the logarithms of its weights, and then its loops.
//! They are those of the codec's own transform plus one term for each scope that the path is in. Each
//! term has a Gaussian prior about 0. So what all sets have in common is learned from all their
//! blocks, and a set with few blocks of its own is left with that.
//!
//! The numbers were tuned on photographs that the sets were not learned from. From half to twice
//! this stiffness the saving is flat, and at a tenth of it the sets overfit.

use crate::signal::codebook::path::Path;

/// The stiffnesses below are for paths of this length, in bits for each squared unit.
const REFERENCE_LENGTH: f64 = 8.0;
/// Of the logarithm of a weight.
const WEIGHT_STIFFNESS: f64 = 30.0;
/// Of the difference between those of two neighbours. It grows with the length, which keeps the price
/// of a smooth profile the same.
const SMOOTHNESS: f64 = 30.0;
/// Of the loop at either end, which is how a prediction acts on its residual.
const END_LOOP_STIFFNESS: f64 = 20.0;
/// Of any other loop. It grows with the square of the length, as the lowest frequencies draw together.
const INNER_LOOP_STIFFNESS: f64 = 200.0;

/// Where no fixed transform is left to fall back on, a path that suits another group can cost far more
/// than it saves. So the terms that span groups are then this much stiffer. Photographs save as much.
const WARINESS: f64 = 20.0;
/// An edge that is this much lighter or heavier than a unit is as good as cut or rigid.
const WIDEST_LOGARITHM: f64 = 16.0;

/// Where a path serves, besides its length, axis and member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub group: usize,
    /// The blocks' length on the other axis, unless all shapes share the path.
    pub other_side: Option<usize>,
}

/// The places that share a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    All,
    Group(usize),
    Shape { other_side: usize },
    Set(Place),
}

impl Place {
    pub fn scopes(self) -> Vec<Scope> {
        let mut scopes = vec![Scope::All, Scope::Group(self.group)];
        if let Some(other_side) = self.other_side {
            scopes.extend([Scope::Shape { other_side }, Scope::Set(self)]);
        }
        scopes
    }
}

impl Scope {
    /// How much stiffer its term is than the one that all places share. The direction of the
    /// prediction matters far more to a path than the other side of its block does.
    pub fn stiffness(self, has_fallback: bool) -> f64 {
        let across_groups = if has_fallback { 1.0 } else { WARINESS };
        match self {
            Self::All => across_groups,
            Self::Group(_) => 2.0,
            Self::Shape { .. } => 30.0 * across_groups,
            Self::Set(_) => 60.0,
        }
    }
}

pub(super) fn parameters_of(path: &Path) -> Vec<f64> {
    let logarithms = path.weights.iter().map(|weight| weight.ln());
    logarithms.chain(path.loops.iter().copied()).collect()
}

pub(super) fn path_with(parameters: &[f64]) -> Path {
    let (logarithms, loops) = parameters.split_at(parameters.len() / 2);
    Path {
        weights: logarithms
            .iter()
            .map(|logarithm| logarithm.clamp(-WIDEST_LOGARITHM, WIDEST_LOGARITHM).exp())
            .collect(),
        loops: loops.to_vec(),
    }
}

/// The precision matrix of the term that all places share, for paths of n vertices.
pub(super) fn precision(n: usize) -> Vec<f64> {
    let count = 2 * n - 1;
    let length = n as f64 / REFERENCE_LENGTH;
    let mut matrix = vec![0.0; count * count];
    let mut add = |i: usize, j: usize, stiffness: f64| matrix[i * count + j] += stiffness;
    for edge in 0..n - 1 {
        add(edge, edge, WEIGHT_STIFFNESS);
    }
    for edge in 1..n - 1 {
        let stiffness = SMOOTHNESS * length;
        add(edge - 1, edge - 1, stiffness);
        add(edge, edge, stiffness);
        add(edge - 1, edge, -stiffness);
        add(edge, edge - 1, -stiffness);
    }
    for vertex in 0..n {
        let stiffness = if vertex == 0 || vertex == n - 1 {
            END_LOOP_STIFFNESS
        } else {
            INNER_LOOP_STIFFNESS * length * length
        };
        add(n - 1 + vertex, n - 1 + vertex, stiffness);
    }
    matrix
}
