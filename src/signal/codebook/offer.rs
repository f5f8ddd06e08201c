//! The transforms among which the encoder chooses for one set, ready to apply to a batch.

use super::book::Codebook;
use super::encoder::Encoder;
use super::member::Member;
use super::modes::SetKey;
use super::trigonometric::{Pair, Trigonometric};
use crate::linalg::lanes::{Lanes, multiply_lines};
use crate::support::error::Result;
use crate::support::memory;

/// The side of the squares that the scan takes one at a time.
pub(super) const SUBBLOCK_SIDE: usize = 4;

/// The places (x, y) of a block's coefficients in the order of VVC's scan: square by square, and along
/// rising diagonals both among the squares and within each.
pub(super) fn scan(set: SetKey) -> Vec<(usize, usize)> {
    let mut places: Vec<_> = (0..set.pixels())
        .map(|v| (v / set.height, v % set.height))
        .collect();
    let diagonal = |x: usize, y: usize| (x + y, x);
    places.sort_by_key(|&(x, y)| {
        let square = diagonal(x / SUBBLOCK_SIDE, y / SUBBLOCK_SIDE);
        (square, diagonal(x % SUBBLOCK_SIDE, y % SUBBLOCK_SIDE))
    });
    places
}

enum Matrices {
    /// Across and down, with a vector in each row.
    Separable([Vec<f32>; 2]),
    /// Row x * height + y gives the coefficient at (x, y).
    Whole(Vec<f32>),
}

/// One transform on offer.
pub(super) struct Candidate {
    matrices: Matrices,
    set: SetKey,
    /// The rows that the encoder keeps, across and down.
    pub kept: [usize; 2],
}

fn singles(vectors: &[f64]) -> Result<Vec<f32>> {
    memory::collect(vectors.iter().map(|&entry| entry as f32), "a transform")
}

impl Candidate {
    /// A member with these vectors across and down.
    pub fn separable(vectors: [&[f64]; 2], set: SetKey, encoder: &Encoder) -> Result<Self> {
        Ok(Self {
            matrices: Matrices::Separable([singles(vectors[0])?, singles(vectors[1])?]),
            set,
            kept: set.sides().map(|side| encoder.kernel_rows(side)),
        })
    }

    pub fn of_set(book: &Codebook, set: SetKey) -> Result<Vec<Self>> {
        let candidate = |member| Self::of_member(member, set, &book.encoder);
        book.set(set)?.iter().map(candidate).collect()
    }

    fn of_member(member: &Member, set: SetKey, encoder: &Encoder) -> Result<Self> {
        let basis = match member {
            Member::Separable([across, down]) => {
                return Self::separable([&across.vectors, &down.vectors], set, encoder);
            }
            Member::Whole(basis) => basis,
        };
        let n = set.pixels();
        let mut matrix = memory::filled(n * n, 0.0, "a transform")?;
        for ((x, y), vector) in scan(set).into_iter().zip(basis.vectors.chunks_exact(n)) {
            matrix[(x * set.height + y) * n..][..n].copy_from_slice(&singles(vector)?);
        }
        Ok(Self {
            matrices: Matrices::Whole(matrix),
            set,
            kept: set.sides().map(|side| encoder.kernel_rows(side)),
        })
    }

    /// Some of the codec's own transforms. An axis with the DCT keeps all its rows.
    pub fn of_pairs(pairs: &[Pair], set: SetKey, encoder: &Encoder) -> Result<Vec<Self>> {
        let of_pair = |pair: &Pair| {
            let member = Member::of_unit_paths(set.sides(), pair.map(Trigonometric::end_loops))?;
            let mut candidate = Self::of_member(&member, set, encoder)?;
            for (axis, side) in set.sides().into_iter().enumerate() {
                if pair[axis] == Trigonometric::Dct2 {
                    candidate.kept[axis] = side;
                }
            }
            Ok(candidate)
        };
        pairs.iter().map(of_pair).collect()
    }

    /// All the coefficients, kept or not, laid out as the pixels are.
    #[inline(always)]
    pub fn apply(&self, pixels: &[Lanes], scratch: &mut [Lanes], coefficients: &mut [Lanes]) {
        match &self.matrices {
            Matrices::Separable([across, down]) => {
                multiply_lines(down, self.set.height, pixels, scratch);
                multiply_lines(across, self.set.width, scratch, coefficients);
            }
            Matrices::Whole(matrix) => multiply_lines(matrix, pixels.len(), pixels, coefficients),
        }
    }
}
