//! Writing the numbers and the lists of a body. `reader` undoes each.

use super::codes::code_of;
use super::envelope::{self, HEADER_BYTES};
use super::kind::SavedKind;
use crate::graph::Edge;
use crate::support::error::{Result, error};
use crate::support::memory;

/// A file so far.
pub struct Writer(Vec<u8>);

impl Writer {
    pub(super) fn new() -> Self {
        Self(vec![0; HEADER_BYTES])
    }

    pub(super) fn finish(self, kind: SavedKind) -> Result<Vec<u8>> {
        envelope::seal(kind, self.0)
    }

    fn reserve(&mut self, more: usize) -> Result<()> {
        let total = self.0.len().saturating_add(more);
        self.0
            .try_reserve(more)
            .map_err(|_| memory::exhausted(total, "the saved object"))
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.reserve(bytes.len())?;
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    pub(super) fn items<const N: usize>(
        &mut self,
        items: impl ExactSizeIterator<Item = [u8; N]>,
    ) -> Result<()> {
        self.reserve(N * items.len())?;
        for item in items {
            self.0.extend_from_slice(&item);
        }
        Ok(())
    }

    pub(super) fn one_of<T: PartialEq>(&mut self, variant: T, variants: &[T]) -> Result<()> {
        self.bytes(&[code_of(variant, variants)])
    }

    /// Two bytes, with the first flag in the lowest bit.
    pub(super) fn flags<const N: usize>(&mut self, flags: [bool; N]) -> Result<()> {
        let bits: u16 = (0..N).map(|k| u16::from(flags[k]) << k).sum();
        self.bytes(&bits.to_le_bytes())
    }

    /// In four bytes.
    pub(super) fn count(&mut self, count: usize) -> Result<()> {
        let narrow = u32::try_from(count).map_err(|_| {
            error!(
                Limit,
                "a list of {count} items is past the limit of {} for a saved object; save it in parts",
                u32::MAX
            )
        })?;
        self.bytes(&narrow.to_le_bytes())
    }

    /// Numbers that the limit on vertices bounds, in four bytes each.
    pub(super) fn indices(&mut self, indices: &[usize]) -> Result<()> {
        self.items(indices.iter().map(|&index| (index as u32).to_le_bytes()))
    }

    /// Numbers of any size, in eight bytes each.
    pub(super) fn wholes(&mut self, wholes: &[usize]) -> Result<()> {
        self.items(wholes.iter().map(|&whole| (whole as u64).to_le_bytes()))
    }

    pub(super) fn reals(&mut self, reals: &[f64]) -> Result<()> {
        self.items(reals.iter().map(|real| real.to_le_bytes()))
    }

    /// With their count.
    pub(super) fn edges(&mut self, edges: &[Edge]) -> Result<()> {
        self.count(edges.len())?;
        self.items(edges.iter().map(|edge| {
            let mut item = [0; 16];
            item[..4].copy_from_slice(&(edge.i as u32).to_le_bytes());
            item[4..8].copy_from_slice(&(edge.j as u32).to_le_bytes());
            item[8..].copy_from_slice(&edge.weight.to_le_bytes());
            item
        }))
    }
}
