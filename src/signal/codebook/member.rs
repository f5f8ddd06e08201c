//! One transform of a set, and the bases that it is made of.

use std::sync::{Arc, OnceLock};

use super::encoder::Encoder;
use super::integers;
use super::path::Path;
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_BLOCK_SIDE;
use crate::support::memory;

/// Orthonormal vectors. It belongs to one codebook, and so to one encoder.
#[derive(Debug)]
pub(super) struct Basis {
    /// One after another.
    pub vectors: Vec<f64>,
    /// The graph behind them, unless the caller gave the vectors.
    pub path: Option<Path>,
    /// Found on first use.
    kernel: OnceLock<Vec<i16>>,
}

/// The kernel follows from the vectors, whether or not it has been found yet.
impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        self.vectors == other.vectors && self.path == other.path
    }
}

impl Basis {
    pub fn new(vectors: Vec<f64>, path: Option<Path>) -> Arc<Self> {
        Arc::new(Self {
            vectors,
            path,
            kernel: OnceLock::new(),
        })
    }

    pub fn of_path(path: Path) -> Result<Arc<Self>> {
        Ok(Self::new(path.transform()?.basis()?, Some(path)))
    }

    /// The number of vectors, and of entries in each.
    pub fn size(&self) -> usize {
        self.vectors.len().isqrt()
    }

    fn kept_vectors(&self, encoder: &Encoder) -> &[f64] {
        &self.vectors[..encoder.kernel_rows(self.size()) * self.size()]
    }

    /// Whether its kernel fits the encoder's bits.
    pub fn fits(&self, encoder: &Encoder) -> bool {
        let scale = encoder.kernel_scale(self.size());
        self.kept_vectors(encoder)
            .iter()
            .all(|entry| (scale * entry).round().abs() <= encoder.largest_kernel_entry())
    }

    /// Whether a kernel can be asked for. One over a whole block of more pixels than a side has cannot.
    pub fn has_kernel(&self, encoder: &Encoder) -> bool {
        self.size() <= MAX_BLOCK_SIDE && self.fits(encoder)
    }

    /// Takes the kernel that was found before the codebook was stored.
    pub fn adopt_kernel(&self, kernel: Vec<i16>) {
        self.kernel.get_or_init(|| kernel);
    }

    /// The rows that the encoder keeps, in integers.
    pub fn kernel(&self, encoder: &Encoder) -> Result<&[i16]> {
        if let Some(kernel) = self.kernel.get() {
            return Ok(kernel);
        }
        ensure!(
            self.fits(encoder),
            Argument,
            "a vector has an entry too large for a kernel of {} bits; give the encoder's kernels more bits",
            encoder.kernel_bits
        );
        let n = self.size();
        let scale = encoder.kernel_scale(n);
        let scaled = self.kept_vectors(encoder).iter().map(|entry| scale * entry);
        let exact = memory::collect(scaled, "the integer kernel")?;
        let largest = encoder.largest_kernel_entry();
        let kernel = integers::nearly_orthogonal(&exact, n, scale, largest);
        Ok(self.kernel.get_or_init(|| kernel))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Member {
    /// Across and down.
    Separable([Arc<Basis>; 2]),
    /// Vectors over the whole block, by vertex. They take the places of the encoder's scan in turn.
    Whole(Arc<Basis>),
}

impl Member {
    /// The product of two unit paths with these end loops.
    pub fn of_unit_paths(sides: [usize; 2], end_loops: [[f64; 2]; 2]) -> Result<Self> {
        let basis = |axis: usize| Basis::of_path(Path::unit(sides[axis], end_loops[axis]));
        Ok(Self::Separable([basis(0)?, basis(1)?]))
    }

    pub fn bases(&self) -> &[Arc<Basis>] {
        match self {
            Self::Separable(bases) => bases,
            Self::Whole(basis) => std::slice::from_ref(basis),
        }
    }

    /// Its blocks have this width and height. This gives the same transform for their transposes.
    pub fn transposed(&self, width: usize, height: usize) -> Result<Self> {
        match self {
            Self::Separable([across, down]) => Ok(Self::Separable([down.clone(), across.clone()])),
            Self::Whole(basis) => {
                let n = width * height;
                let entry = |at: usize| {
                    let (vector, y, x) = (at / n, at % n / width, at % width);
                    basis.vectors[vector * n + x * height + y]
                };
                let vectors = memory::collect((0..n * n).map(entry), "the basis")?;
                Ok(Self::Whole(Basis::new(vectors, None)))
            }
        }
    }
}
