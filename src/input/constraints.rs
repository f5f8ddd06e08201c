//! What is left of a family for a search to enforce.

use super::rule::Rule;

/// The limit on edges or on degree that is no limit.
const UNLIMITED: usize = usize::MAX;

/// The constraints that can bind, once only allowed pairs are on offer.
#[derive(Clone, Copy)]
pub(crate) struct Constraints<'a> {
    pub n: usize,
    pub acyclic: bool,
    /// `usize::MAX` is no limit.
    pub max_edges: usize,
    /// Likewise.
    pub max_degree: usize,
    /// At least 2.
    pub max_parts: Option<usize>,
    /// The family's limit on parts is 1, which is why `max_edges` is 0.
    pub one_part: bool,
    pub components: Option<usize>,
    /// Of a component; 1 is no limit.
    pub min_size: usize,
    pub rule: Option<&'a Rule>,
}

impl Constraints<'_> {
    pub fn limits_edges(&self) -> bool {
        self.max_edges != UNLIMITED
    }

    pub fn limits_degree(&self) -> bool {
        self.max_degree != UNLIMITED
    }

    pub fn limits_size(&self) -> bool {
        self.min_size > 1
    }

    /// No member has fewer components, as the family fixes them or limits the edges.
    pub fn fewest_components(&self) -> usize {
        self.components
            .unwrap_or(self.n.saturating_sub(self.max_edges).max(1))
    }

    /// How many components of the least size connected pieces of these sizes can hold.
    pub fn components_that_fit(&self, piece_sizes: &[usize]) -> usize {
        piece_sizes.iter().map(|size| size / self.min_size).sum()
    }

    /// Whether the family asks for two components or more.
    pub fn wants_several_components(&self) -> bool {
        self.components.is_some_and(|wanted| wanted > 1)
    }

    /// Whether the family is a matroid, on which the greedy choice is exact, if neither
    /// `components` nor `min_size` binds.
    pub fn is_matroid(&self) -> bool {
        !self.limits_degree() && self.max_parts.is_none() && self.rule.is_none()
    }

    /// Whether, with the parts and components given, some pair may still have to be left out.
    pub fn rations_edges(&self) -> bool {
        self.acyclic || self.limits_edges() || self.limits_degree() || self.rule.is_some()
    }
}
