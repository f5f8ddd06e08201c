//! Integer kernels: a basis times a scale, in whole numbers that are nearly orthogonal.

use super::definition::Transform;
use super::kernel_search::{self, WHAT};
use crate::input::Options;
use crate::support::error::{Result, ensure};
use crate::support::run::{Run, RunSettings, with_run};
use crate::support::{limits, memory};

/// For each entry: the basis, two kernels, one of them by columns too, and its defect.
const BYTES_PER_ENTRY: usize = 5 * size_of::<f64>();
/// Those of the kernel's type.
const MAX_BITS: usize = 16;

/// A square matrix of integers with one row for each vector, as codecs store it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct IntegerKernel {
    /// Row k is `values[k * n..(k + 1) * n]`.
    pub values: Vec<i16>,
    /// The largest entry of |K K' / scale^2 - I|.
    pub orthogonality_error: f64,
    /// The bits of the narrowest signed type that holds every entry.
    pub bits: usize,
}

impl IntegerKernel {
    /// Measures any n x n kernel, such as one from a standard.
    pub fn measure(n: usize, values: &[i16], scale: f64) -> Result<Self> {
        with_run(&RunSettings::default(), |run| {
            Self::measure_in(n, values, scale, run)
        })
    }

    fn measure_in(n: usize, values: &[i16], scale: f64, run: Run<'_>) -> Result<Self> {
        limits::check_dense(n)?;
        check_scale(scale)?;
        ensure!(
            values.len() == n * n,
            Argument,
            "the kernel has {} entries; pass {n} x {n}",
            values.len()
        );
        let entries = memory::collect(values.iter().map(|&value| f64::from(value)), WHAT)?;
        Ok(Self {
            values: memory::collect(values.iter().copied(), WHAT)?,
            orthogonality_error: kernel_search::orthogonality_error(&entries, n, scale, run)?,
            bits: values
                .iter()
                .map(|&value| bits_of(value))
                .max()
                .unwrap_or(1),
        })
    }
}

impl Transform {
    /// Integers within 1.5 of `scale` times the basis, laid out alike, and searched for
    /// orthogonality. Codecs take 64 sqrt(n). The search keeps each vector's symmetry and its zero sum, and
    /// entries that are whole already. It needs no more bits than rounding does. A scale that does not fit
    /// 16 bits is an error.
    pub fn integer_kernel(&self, scale: f64) -> Result<IntegerKernel> {
        self.integer_kernel_with(scale, &Options::new())
    }

    /// The same, under limits as in [`Graph::fourier_basis_with`](crate::Graph::fourier_basis_with).
    pub fn integer_kernel_with(&self, scale: f64, options: &Options) -> Result<IntegerKernel> {
        with_run(&options.run, |run| self.integer_kernel_in(scale, run))
    }

    pub(super) fn integer_kernel_in(&self, scale: f64, run: Run<'_>) -> Result<IntegerKernel> {
        check_scale(scale)?;
        let _memory = run.reserve(BYTES_PER_ENTRY * self.size().pow(2), WHAT)?;
        let mut exact = self.basis()?;
        let largest_scale = largest_scale(&exact, MAX_BITS);
        ensure!(
            scale <= largest_scale,
            Argument,
            "at scale {scale} the kernel does not fit {MAX_BITS} bits; the largest scale that fits is {largest_scale}"
        );
        for entry in &mut exact {
            *entry *= scale;
        }
        let bits = exact
            .iter()
            .map(|entry| bits_of(entry.round() as i16))
            .max()
            .unwrap_or(1);
        let entries =
            kernel_search::search(&exact, &self.frequencies(), scale, largest_entry(bits), run)?;
        let values = memory::collect(entries.iter().map(|&entry| entry as i16), WHAT)?;
        drop((exact, entries));
        IntegerKernel::measure_in(self.size(), &values, scale, run)
    }

    /// The largest whole scale at which its kernel fits a signed type of 2 to 16 bits.
    pub fn largest_scale(&self, bits: usize) -> Result<f64> {
        ensure!(
            (2..=MAX_BITS).contains(&bits),
            Argument,
            "bits is {bits}; use 2 to {MAX_BITS}"
        );
        Ok(largest_scale(&self.basis()?, bits))
    }
}

fn check_scale(scale: f64) -> Result<()> {
    ensure!(
        scale.is_finite() && scale >= 1.0,
        Argument,
        "the scale is {scale:?}; use a finite value of 1 or more, such as 64 sqrt(n)"
    );
    Ok(())
}

fn largest_entry(bits: usize) -> f64 {
    f64::from((1u32 << (bits - 1)) - 1)
}

fn largest_scale(basis: &[f64], bits: usize) -> f64 {
    // Any less than a half above the largest entry still rounds to it.
    const ROUNDS_DOWN: f64 = 0.499;
    let peak = basis.iter().map(|entry| entry.abs()).fold(0.0, f64::max);
    ((largest_entry(bits) + ROUNDS_DOWN) / peak).floor()
}

/// In two's complement.
fn bits_of(value: i16) -> usize {
    let magnitude = if value < 0 { !value } else { value };
    (i16::BITS + 1 - magnitude.leading_zeros()) as usize
}
