//! The fixed transforms that codecs have.

/// A trigonometric transform. Each is the Fourier basis of a path with unit weights, and the loops at
/// the path's two ends tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigonometric {
    /// The usual DCT.
    Dct2,
    /// VVC's transform for a residual that grows away from its prediction.
    Dst7,
    /// The DST-7, flipped.
    Dct8,
    /// AV1's ADST, from 8 points on.
    Dst4,
    /// The DST-4, flipped.
    Dct4,
}

/// A separable transform: one across and one down.
pub(super) type Pair = [Trigonometric; 2];

impl Trigonometric {
    /// In the order of the variants, which gives their numbers in a stored state.
    pub(super) const ALL: [Self; 5] = [Self::Dct2, Self::Dst7, Self::Dct8, Self::Dst4, Self::Dct4];

    /// The loops at the first and at the last vertex.
    pub(super) fn end_loops(self) -> [f64; 2] {
        match self {
            Self::Dct2 => [0.0, 0.0],
            Self::Dst7 => [1.0, 0.0],
            Self::Dct8 => [0.0, 1.0],
            Self::Dst4 => [2.0, 0.0],
            Self::Dct4 => [0.0, 2.0],
        }
    }
}

/// The transforms of VVC's explicit multiple transform selection, in the order of their index.
pub(super) const VVC_FOUR: [Pair; 4] = {
    use Trigonometric::{Dct8, Dst7};
    [[Dst7, Dst7], [Dct8, Dst7], [Dst7, Dct8], [Dct8, Dct8]]
};
