//! Reading the numbers and the lists of a body.
//!
//! A list is allocated only once its bytes have been found in the body.

use std::fmt::Display;

use super::envelope::{HEADER_BYTES, RESTORE};
use super::kind::SavedKind;
use crate::graph::Edge;
use crate::support::error::{At, Error, ErrorKind, Result, error};
use crate::support::{limits, memory};

pub(super) const WHAT: &str = "the loaded object";

/// What is left of a body.
pub struct Reader<'a> {
    kind: SavedKind,
    rest: &'a [u8],
    /// The place of `rest` in the file.
    place: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(kind: SavedKind, body: &'a [u8]) -> Self {
        Self {
            kind,
            rest: body,
            place: HEADER_BYTES,
        }
    }

    pub(super) fn kind(&self) -> SavedKind {
        self.kind
    }

    /// The next byte's place in the file.
    pub(super) fn place(&self) -> usize {
        self.place
    }

    /// For what the checksums agree with, but no save writes.
    pub(super) fn invalid(&self, place: usize, cause: impl Display) -> Error {
        error!(
            Data,
            "the saved {} is invalid at byte {place}: {cause}; {RESTORE}", self.kind
        )
    }

    /// The same for another layer's refusal of what starts at `place`. Its remedy is for a caller who
    /// chose the values, so it is left out.
    pub(super) fn refused(&self, place: usize, refusal: Error) -> Error {
        if refusal.kind() == ErrorKind::Limit {
            return refusal;
        }
        self.invalid(place, refusal.cause())
    }

    fn unknown(&self, place: usize, what: impl Display) -> Error {
        error!(
            Data,
            "the saved {} has {what} at byte {place}, which this lapfit does not know; upgrade lapfit",
            self.kind
        )
    }

    /// Fails unless `count` items of at least `item_bytes` each could follow.
    pub(super) fn check_room(&self, count: usize, item_bytes: usize, what: &str) -> Result<()> {
        let needed = count.saturating_mul(item_bytes);
        let left = self.rest.len();
        if needed > left {
            let cause = format!("{what} would take {needed} bytes, but {left} are left");
            return Err(self.invalid(self.place, cause));
        }
        Ok(())
    }

    pub(super) fn check_end(&self) -> Result<()> {
        if !self.rest.is_empty() {
            return Err(self.invalid(self.place, "its fields end before its body does"));
        }
        Ok(())
    }

    pub(super) fn bytes(&mut self, count: usize, what: &str) -> Result<&'a [u8]> {
        self.check_room(count, 1, what)?;
        let (bytes, rest) = self.rest.split_at(count);
        self.rest = rest;
        self.place += count;
        Ok(bytes)
    }

    pub(super) fn items<const N: usize>(
        &mut self,
        count: usize,
        what: &str,
    ) -> Result<&'a [[u8; N]]> {
        Ok(self.bytes(count.saturating_mul(N), what)?.as_chunks().0)
    }

    pub(super) fn one_of<T: Copy>(&mut self, variants: &[T], what: &str) -> Result<T> {
        let place = self.place;
        let code = self.bytes(1, what)?[0];
        let variant = variants.get(usize::from(code)).copied();
        variant.ok_or_else(|| self.unknown(place, format_args!("the code {code} for {what}")))
    }

    /// The first `N` of 16 flags. The others are kept for fields of later releases.
    pub(super) fn flags<const N: usize>(&mut self) -> Result<[bool; N]> {
        let place = self.place;
        let bits = u16::from_le_bytes(self.items(1, "the flags")?[0]);
        if bits >> N != 0 {
            return Err(self.unknown(place, "the flag of a field"));
        }
        Ok(std::array::from_fn(|k| bits >> k & 1 == 1))
    }

    pub(super) fn count(&mut self, what: &str) -> Result<usize> {
        Ok(u32::from_le_bytes(self.items(1, what)?[0]) as usize)
    }

    /// A number of vertices from 1 to `most`.
    pub(super) fn vertex_count(&mut self, most: usize) -> Result<usize> {
        let place = self.place;
        let n = self.count("the number of vertices")?;
        if !(1..=most).contains(&n) {
            return Err(self.invalid(place, format!("it has {n} vertices, and not 1 to {most}")));
        }
        Ok(n)
    }

    pub(super) fn indices(&mut self, count: usize, what: &str) -> Result<Vec<usize>> {
        let items = self.items(count, what)?.iter();
        memory::collect(items.map(|&item| u32::from_le_bytes(item) as usize), WHAT)
    }

    pub(super) fn whole(&mut self, what: &str) -> Result<usize> {
        let place = self.place;
        let whole = u64::from_le_bytes(self.items(1, what)?[0]);
        usize::try_from(whole).map_err(|_| self.invalid(place, format!("{what} cannot be {whole}")))
    }

    /// Any double but NaN.
    pub(super) fn real(&mut self, what: &str) -> Result<f64> {
        let place = self.place;
        let real = f64::from_le_bytes(self.items(1, what)?[0]);
        if real.is_nan() {
            return Err(self.invalid(place, format!("{what} is NaN")));
        }
        Ok(real)
    }

    pub(super) fn finite_reals(&mut self, count: usize, what: &str) -> Result<Vec<f64>> {
        let place = self.place;
        let items = self.items(count, what)?.iter();
        let reals = memory::collect(items.map(|&item| f64::from_le_bytes(item)), WHAT)?;
        if let Some(k) = reals.iter().position(|real| !real.is_finite()) {
            let cause = format!("entry {} of {what} is {:?}", At(k), reals[k]);
            return Err(self.invalid(place + k * size_of::<f64>(), cause));
        }
        Ok(reals)
    }

    /// A count, and so many sorted edges among `n` vertices with finite positive weights.
    pub(super) fn edges(&mut self, n: usize) -> Result<Vec<Edge>> {
        const EDGE_BYTES: usize = 16;
        let count = self.count("the number of edges")?;
        let place = self.place;
        let items = self.items::<EDGE_BYTES>(count, "the edges")?;
        limits::check_entries(count)?;
        let mut edges = memory::with_capacity(count, WHAT)?;
        let mut previous = (0, 0);
        for (k, item) in items.iter().enumerate() {
            let (words, _) = item.as_chunks::<4>();
            let i = u32::from_le_bytes(words[0]) as usize;
            let j = u32::from_le_bytes(words[1]) as usize;
            let weight = f64::from_le_bytes(item.as_chunks::<8>().0[1]);
            let fault = if i >= j || j >= n {
                "has ends that are not two ascending vertices"
            } else if (i, j) <= previous {
                "is out of order"
            } else if !(weight > 0.0 && weight.is_finite()) {
                "has a weight that is not finite and positive"
            } else {
                edges.push(Edge { i, j, weight });
                previous = (i, j);
                continue;
            };
            return Err(self.invalid(place + k * EDGE_BYTES, format!("edge {} {fault}", At(k))));
        }
        Ok(edges)
    }
}
