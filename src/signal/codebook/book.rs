//! Every set of a codec, and how a member is looked up.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::encoder::Encoder;
use super::member::{Basis, Member};
use super::modes::SetKey;
use super::residuals::check_shape_and_mode;
use crate::linalg::simd::dot;
use crate::signal::transform::{Axis, Transform};
use crate::support::error::{At, Error, Result, ensure, error};
use crate::support::limits::MAX_MODE;
use crate::support::memory;
use crate::support::run::Stop;

/// The group of a shape's set for the modes that have none of their own.
pub(super) const OTHER_MODES: usize = MAX_MODE + 1;
/// A caller's vectors may be this far from orthonormal, which admits single precision.
const ORTHONORMAL: f64 = 1e-5;

/// The transforms of a codec: a set of members for each shape and mode of block. A shape or mode of
/// which it knows nothing has the codec's own transforms, so every lookup has an answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Codebook {
    pub(super) encoder: Encoder,
    pub(super) sets: BTreeMap<SetKey, Vec<Member>>,
    pub(super) stop: Stop,
}

/// Names one transform of a codebook, as a decoder would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The columns of the block.
    pub width: usize,
    /// Its rows.
    pub height: usize,
    /// Its mode.
    pub mode: usize,
    /// The member's place in its set.
    pub member: usize,
}

impl Codebook {
    /// Untrained: the members are the transforms that they replace, and then pairs of DST-7, DCT-8
    /// and their like.
    pub fn new(encoder: &Encoder) -> Result<Self> {
        encoder.check_has_own()?;
        Ok(Self {
            encoder: encoder.clone(),
            sets: BTreeMap::new(),
            stop: Stop::Converged,
        })
    }

    /// The encoder that it is for.
    pub fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    /// How its learning ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The integer kernel of one axis, with any transposing folded in: [`Encoder::kernel_rows`] rows of
    /// N entries, in rising frequency, at the scale that [`Encoder::kernel_shift`] gives.
    pub fn kernel(&self, slot: Slot, axis: Axis) -> Result<Vec<i16>> {
        Ok(self.factor(slot, axis)?.kernel(&self.encoder)?.to_vec())
    }

    /// The N orthonormal vectors behind that kernel, one after another.
    pub fn basis(&self, slot: Slot, axis: Axis) -> Result<Vec<f64>> {
        Ok(self.factor(slot, axis)?.vectors.clone())
    }

    /// A member as the product of its two paths. One that the caller put in has no paths.
    pub fn transform(&self, slot: Slot) -> Result<Transform> {
        let factor = |axis: Axis| match &self.factor(slot, axis)?.path {
            Some(path) => path.transform(),
            None => Err(error!(
                Argument,
                "the codebook holds only the vectors of a member that was put in; ask for its basis"
            )),
        };
        Transform::from_factors(&factor(Axis::Across)?, &factor(Axis::Down)?, None)
    }

    /// Puts in a transform of the caller's, for every shape and mode that shares the slot's set. A
    /// separable one gives its factors. The vectors of any other take the places of the encoder's
    /// scan in turn; it can be scored, but has no kernels here.
    pub fn set_transform(&mut self, slot: Slot, transform: &Transform) -> Result<()> {
        let (width, height) = transform.shape().unwrap_or((slot.width, slot.height));
        ensure!(
            (width, height) == (slot.width, slot.height),
            Argument,
            "the transform is for blocks {width} wide and {height} high, and not {} wide and {} high; name the width first",
            slot.width,
            slot.height
        );
        if transform.is_separable() {
            let across = transform.factor(Axis::Across)?.basis()?;
            let down = transform.factor(Axis::Down)?.basis()?;
            return self.set_bases(slot, &across, &down);
        }
        self.check(slot)?;
        let basis = checked_basis(&transform.basis()?, slot.width * slot.height, "transform")?;
        self.put(slot, Member::Whole(basis))
    }

    /// The same for any separable transform, such as a KLT. Each basis is N orthonormal vectors, one
    /// after another, in the order in which the encoder is to place their coefficients.
    pub fn set_bases(&mut self, slot: Slot, across: &[f64], down: &[f64]) -> Result<()> {
        self.check(slot)?;
        let across = checked_basis(across, slot.width, "basis across")?;
        let down = checked_basis(down, slot.height, "basis down")?;
        self.put(slot, Member::Separable([across, down]))
    }

    fn put(&mut self, slot: Slot, member: Member) -> Result<()> {
        let placement = self
            .encoder
            .modes
            .place(slot.width, slot.height, slot.mode)?;
        let mut set = self.set(placement.set)?;
        set[slot.member] = if placement.is_transposed {
            member.transposed(slot.width, slot.height)?
        } else {
            member
        };
        self.sets.insert(placement.set, set);
        Ok(())
    }

    pub(crate) fn check(&self, slot: Slot) -> Result<()> {
        check_shape_and_mode(slot.width, slot.height, slot.mode)?;
        ensure!(
            slot.member < self.encoder.members,
            Argument,
            "there is no member {}; use {} to {}",
            At(slot.member),
            At(0),
            At(self.encoder.members - 1)
        );
        Ok(())
    }

    fn factor(&self, slot: Slot, axis: Axis) -> Result<Arc<Basis>> {
        self.check(slot)?;
        let placement = self
            .encoder
            .modes
            .place(slot.width, slot.height, slot.mode)?;
        let Member::Separable([across, down]) = self.member(placement.set, slot.member)? else {
            return Err(not_separable());
        };
        let is_across = (axis == Axis::Across) != placement.is_transposed;
        Ok(if is_across { across } else { down })
    }

    /// The key itself if it has a set, and else that of its shape's set for other modes.
    pub(super) fn serving(&self, key: SetKey) -> SetKey {
        if self.sets.contains_key(&key) {
            return key;
        }
        SetKey {
            group: OTHER_MODES,
            ..key
        }
    }

    fn member(&self, key: SetKey, member: usize) -> Result<Member> {
        match self.sets.get(&self.serving(key)) {
            Some(set) => Ok(set[member].clone()),
            None => Member::of_unit_paths(key.sides(), self.encoder.untrained_member(member)),
        }
    }

    pub(super) fn set(&self, key: SetKey) -> Result<Vec<Member>> {
        (0..self.encoder.members)
            .map(|member| self.member(key, member))
            .collect()
    }
}

pub(super) fn not_separable() -> Error {
    error!(
        Argument,
        "a member that was put in is not separable, so it has no kernel for an axis; use the transform's own integer kernel"
    )
}

fn checked_basis(vectors: &[f64], n: usize, name: &str) -> Result<Arc<Basis>> {
    ensure!(
        vectors.len() == n * n,
        Argument,
        "the {name} has {} entries; blocks of this shape take {n} vectors of {n}",
        vectors.len()
    );
    check_orthonormal(vectors, n).map_err(|error| error.prefixed(format_args!("the {name}")))?;
    let vectors = memory::collect(vectors.iter().copied(), "the basis")?;
    Ok(Basis::new(vectors, None))
}

pub(super) fn check_orthonormal(vectors: &[f64], n: usize) -> Result<()> {
    for (j, a) in vectors.chunks_exact(n).enumerate() {
        for (k, b) in vectors.chunks_exact(n).enumerate().skip(j) {
            let product = dot(a, b);
            ensure!(
                (product - f64::from(j == k)).abs() <= ORTHONORMAL,
                Data,
                "the product of vectors {} and {} is {product:?}; they must be finite and orthonormal",
                At(j),
                At(k)
            );
        }
    }
    Ok(())
}
