//! The order of the pairs of points, and the first k of those that a search has seen.

use std::collections::BinaryHeap;

use crate::graph::Pair;
use crate::support::error::Result;
use crate::support::memory;

/// Two points and their squared distance. Links are ordered by that, then by the lower index, then by
/// the higher. So among the links of one point, a tie goes to the neighbour of lower index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    /// The bits of a double that is not negative, which have the order of its value.
    length_bits: u64,
    ends: u64,
}

impl Link {
    /// Comes after every link.
    pub const NONE: Self = Self {
        length_bits: f64::INFINITY.to_bits(),
        ends: u64::MAX,
    };

    #[inline(always)]
    pub fn new(a: u32, b: u32, squared_length: f64) -> Self {
        Self {
            length_bits: squared_length.to_bits(),
            ends: Pair::between(a as usize, b as usize).key(),
        }
    }

    /// The ends, with their squared distance.
    #[inline(always)]
    pub fn pair(self) -> Pair<f64> {
        Pair {
            i: (self.ends >> u32::BITS) as u32,
            j: self.ends as u32,
            value: f64::from_bits(self.length_bits),
        }
    }
}

/// The first k links of those offered, for a k above 0.
pub(super) struct Shortlist {
    k: usize,
    links: BinaryHeap<Link>,
    /// The last of the links once there are k, and until then [`Link::NONE`].
    last: Link,
}

impl Shortlist {
    pub fn new(k: usize) -> Result<Self> {
        Ok(Self {
            k,
            links: memory::with_capacity(k, "the neighbours of a point")?.into(),
            last: Link::NONE,
        })
    }

    /// No longer link can enter.
    #[inline(always)]
    pub fn squared_reach(&self) -> f64 {
        self.last.pair().value
    }

    #[inline(always)]
    pub fn would_take(&self, link: Link) -> bool {
        link < self.last
    }

    #[inline]
    pub fn offer(&mut self, link: Link) {
        if !self.would_take(link) {
            return;
        }
        if self.links.len() < self.k {
            self.links.push(link);
        } else if let Some(mut last) = self.links.peek_mut() {
            *last = link;
        }
        if self.links.len() == self.k {
            self.last = self.links.peek().copied().unwrap_or(Link::NONE);
        }
    }

    /// Moves the links, in no set order, to the start of `out`.
    pub fn drain_into(&mut self, out: &mut [Link]) {
        for (out, link) in out.iter_mut().zip(self.links.drain()) {
            *out = link;
        }
        self.last = Link::NONE;
    }
}
