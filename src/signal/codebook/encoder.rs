//! The description of an encoder, which training and scoring both read.

use super::modes::{MAX_VVC_GROUPS, Modes};
use super::trigonometric::{Pair, Trigonometric, VVC_FOUR};
use crate::support::error::{Result, ensure};
use crate::support::limits::{MAX_BLOCK_SIDE, MAX_SET_SIZE};

/// The squared steps that a bit is worth: the 0.57 * 2^((QP - 12) / 3) of HEVC's and VVC's intra
/// coding, over the square of the step.
pub(super) const LAMBDA: f64 = 0.09;
/// VVC's kernels of N points have the scale 2^6 sqrt(N).
const FULL_SHIFT: usize = 6;
/// A sign, and two bits for entries of up to four times a flat vector's, which learned vectors reach.
const HEADROOM_BITS: usize = 3;
/// With fewer, the entries of a flat vector would be under 16, and no kernel nearly orthogonal.
const MIN_KERNEL_BITS: usize = 7;
const MAX_KERNEL_BITS: usize = 16;
/// Far more than any syntax spends, and small enough that 2 to this power is a fair number.
const MAX_NAMING_BITS: f64 = 64.0;
/// What the added loop grows by after each four spare transforms; enough to tell them apart.
const SPARE_LOOP_INCREMENT: f64 = 0.25;

/// How an encoder chooses and codes its transforms. Coefficients keep their places: they rise in
/// frequency on each axis, and go through the encoder's usual scan. A setter that fails changes nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Encoder {
    pub(super) fixed: Vec<Pair>,
    pub(super) replaced: Vec<Pair>,
    pub(super) members: usize,
    pub(super) naming_bits: f64,
    pub(super) has_contexts: bool,
    pub(super) kept_rows: usize,
    pub(super) kernel_bits: usize,
    pub(super) modes: Modes,
    pub(super) shares_kernels: bool,
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            fixed: vec![[Trigonometric::Dct2; 2]],
            replaced: Vec::new(),
            members: 4,
            naming_bits: 2.0,
            has_contexts: true,
            kept_rows: MAX_BLOCK_SIDE,
            kernel_bits: MAX_KERNEL_BITS,
            modes: Modes::Plain,
            shares_kernels: false,
        }
    }
}

impl Encoder {
    /// An encoder that has the DCT alone, and is to get four members beside it for each shape and mode.
    pub fn new() -> Self {
        Self::default()
    }

    /// VVC with explicit multiple transform selection. Four members replace the pairs of DST-7 and
    /// DCT-8, the DCT stays, 16 of 32 rows are kept, and the intra modes are folded into 11 groups.
    pub fn vvc() -> Self {
        Self {
            replaced: VVC_FOUR.to_vec(),
            kept_rows: 16,
            modes: Modes::Vvc { groups: 11 },
            ..Self::default()
        }
    }

    /// VVC with no signalling: one member replaces the DCT, and the shape and the mode decide which.
    /// It keeps all its rows, as no DCT is left for the blocks that need them.
    pub fn vvc_unsignalled() -> Self {
        Self {
            fixed: Vec::new(),
            replaced: vec![[Trigonometric::Dct2; 2]],
            members: 1,
            kept_rows: MAX_BLOCK_SIDE,
            ..Self::vvc()
        }
    }

    /// The transforms, as (across, down), that stay on offer beside the members. There may be none.
    pub fn set_fixed(&mut self, pairs: &[(Trigonometric, Trigonometric)]) -> Result<&mut Self> {
        self.fixed = checked_pairs(pairs)?;
        Ok(self)
    }

    /// The codec's own transforms that the members replace. There may be none. A saving is counted
    /// against these and the fixed ones, and members with few blocks stay near these.
    pub fn set_replaced(&mut self, pairs: &[(Trigonometric, Trigonometric)]) -> Result<&mut Self> {
        self.replaced = checked_pairs(pairs)?;
        Ok(self)
    }

    /// The number of members in each set, from 1 to 256.
    pub fn set_members(&mut self, count: usize) -> Result<&mut Self> {
        ensure!(
            (1..=MAX_SET_SIZE).contains(&count),
            Argument,
            "a set is to have {count} members; use 1 to {MAX_SET_SIZE}"
        );
        self.members = count;
        Ok(self)
    }

    /// How many more bits it takes to name a member than a fixed transform, from 0 to 64.
    pub fn set_naming_bits(&mut self, bits: f64) -> Result<&mut Self> {
        ensure!(
            (0.0..=MAX_NAMING_BITS).contains(&bits),
            Argument,
            "naming a member is to take {bits:?} bits; use 0 to {MAX_NAMING_BITS}"
        );
        self.naming_bits = bits;
        Ok(self)
    }

    /// Whether a level is coded in the context of its neighbours, as in VVC and AV1, or on its own.
    pub fn set_contexts(&mut self, has_contexts: bool) -> &mut Self {
        self.has_contexts = has_contexts;
        self
    }

    /// The most rows that a kernel other than the DCT's keeps, from 1 to 64. The encoder sets the
    /// coefficients of the other rows to zero.
    pub fn set_kept_rows(&mut self, rows: usize) -> Result<&mut Self> {
        ensure!(
            (1..=MAX_BLOCK_SIDE).contains(&rows),
            Argument,
            "{rows} rows are to be kept; use 1 to {MAX_BLOCK_SIDE}, where {MAX_BLOCK_SIDE} keeps them all"
        );
        self.kept_rows = rows;
        Ok(self)
    }

    /// The bits of the signed type that must hold a kernel's entries, from 7 to 16.
    /// See [`kernel_shift`](Self::kernel_shift).
    pub fn set_kernel_bits(&mut self, bits: usize) -> Result<&mut Self> {
        ensure!(
            (MIN_KERNEL_BITS..=MAX_KERNEL_BITS).contains(&bits),
            Argument,
            "a kernel is to have {bits} bits; use {MIN_KERNEL_BITS} to {MAX_KERNEL_BITS}"
        );
        self.kernel_bits = bits;
        Ok(self)
    }

    /// Reads modes as VVC's intra modes, and folds them into 1 to 35 groups. With 0, each mode is a
    /// group of its own, and blocks may have any shape.
    pub fn set_vvc_groups(&mut self, groups: usize) -> Result<&mut Self> {
        ensure!(
            groups <= MAX_VVC_GROUPS,
            Argument,
            "VVC's modes are to make {groups} groups; use 1 to {MAX_VVC_GROUPS}, or 0 for modes that are not VVC's"
        );
        self.modes = match groups {
            0 => Modes::Plain,
            _ => Modes::Vvc { groups },
        };
        Ok(self)
    }

    /// Whether a kernel serves all the shapes that have a side of its length, which makes VVC's
    /// tables a quarter of the size. By default each shape has its own.
    pub fn set_shared_kernels(&mut self, shares_kernels: bool) -> &mut Self {
        self.shares_kernels = shares_kernels;
        self
    }

    /// The number of members in each set.
    pub fn members(&self) -> usize {
        self.members
    }

    /// A kernel of N points has the scale 2^shift sqrt(N). The shift is VVC's 6 for kernels of 9 bits
    /// or more, 5 for 8 bits, and 4 for 7.
    pub fn kernel_shift(&self) -> usize {
        FULL_SHIFT.min(self.kernel_bits - HEADROOM_BITS)
    }

    /// The rows that a member's kernel of `n` points has.
    pub fn kernel_rows(&self, n: usize) -> usize {
        n.min(self.kept_rows)
    }

    pub(super) fn kernel_scale(&self, n: usize) -> f64 {
        f64::from(1 << self.kernel_shift()) * (n as f64).sqrt()
    }

    pub(super) fn largest_kernel_entry(&self) -> f64 {
        f64::from((1 << (self.kernel_bits - 1)) - 1)
    }

    /// The end loops of the unit paths, across and down, that a member is before it has learned
    /// anything: the transform that it replaces, or else a spare one that is not yet on offer.
    pub(super) fn untrained_member(&self, member: usize) -> [[f64; 2]; 2] {
        let loops_of = |pair: &Pair| pair.map(Trigonometric::end_loops);
        if let Some(pair) = self.replaced.get(member) {
            return loops_of(pair);
        }
        let spare = |number: usize| {
            let factor = 1.0 + SPARE_LOOP_INCREMENT * (number / VVC_FOUR.len()) as f64;
            loops_of(&VVC_FOUR[number % VVC_FOUR.len()]).map(|ends| ends.map(|end| factor * end))
        };
        let on_offer = || self.fixed.iter().chain(&self.replaced).map(loops_of);
        (0..)
            .map(spare)
            .filter(|candidate| on_offer().all(|other| other != *candidate))
            .nth(member - self.replaced.len())
            .expect("the spare transforms never end")
    }

    /// Fails if the codec has no transform of its own to compare the members with.
    pub(super) fn check_has_own(&self) -> Result<()> {
        ensure!(
            !(self.fixed.is_empty() && self.replaced.is_empty()),
            Argument,
            "the encoder has no transform of its own, fixed or replaced; name the one that the members replace, such as the DCT"
        );
        Ok(())
    }
}

fn checked_pairs(pairs: &[(Trigonometric, Trigonometric)]) -> Result<Vec<Pair>> {
    ensure!(
        pairs.len() <= MAX_SET_SIZE,
        Limit,
        "{} transforms are past the limit of {MAX_SET_SIZE} for a set; pass fewer",
        pairs.len()
    );
    Ok(pairs.iter().map(|&pair| pair.into()).collect())
}
