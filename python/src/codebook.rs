//! Encoders, their residuals, and codebooks.

use lapfit::{BlockLayout, Slot, Trigonometric};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arrays::{Bytes, Doubles, borrow, doubles, shorts};
use crate::errors::OrRaise;
use crate::settings::Settings;
use crate::transform::Transform;
use crate::words::{AXES, PRESETS, STOPS, TRIGONOMETRIC, variant_for, word_for};

#[pyclass(frozen)]
pub struct Encoder(lapfit::Encoder);

fn transforms(
    words: &Bound<'_, PyAny>,
    name: &str,
) -> PyResult<Vec<(Trigonometric, Trigonometric)>> {
    let name = format!("a transform in {name}");
    let kind = |word| variant_for(word, TRIGONOMETRIC, &name);
    let pairs: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)> = words.extract()?;
    pairs
        .iter()
        .map(|(across, down)| Ok((kind(across)?, kind(down)?)))
        .collect()
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(preset: &Bound<'_, PyAny>, changes: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut encoder = variant_for(preset, PRESETS, "preset")?();
        for (name, value) in changes {
            let outcome = match name.extract()? {
                "fixed" => encoder.set_fixed(&transforms(&value, "fixed")?),
                "replaced" => encoder.set_replaced(&transforms(&value, "replaced")?),
                "members" => encoder.set_members(value.extract()?),
                "naming_bits" => encoder.set_naming_bits(value.extract()?),
                "contexts" => Ok(encoder.set_contexts(value.extract()?)),
                "kept_rows" => encoder.set_kept_rows(value.extract()?),
                "kernel_bits" => encoder.set_kernel_bits(value.extract()?),
                "vvc_groups" => encoder.set_vvc_groups(value.extract()?),
                "shared_kernels" => Ok(encoder.set_shared_kernels(value.extract()?)),
                other => return Err(PyTypeError::new_err(format!("an encoder has no {other}"))),
            };
            outcome.or_raise()?;
        }
        // This is the library's check that the changes go together.
        lapfit::Codebook::new(&encoder).or_raise()?;
        Ok(Self(encoder))
    }

    #[getter]
    fn members(&self) -> usize {
        self.0.members()
    }

    #[getter]
    fn kernel_shift(&self) -> usize {
        self.0.kernel_shift()
    }

    fn kernel_rows(&self, n: usize) -> usize {
        self.0.kernel_rows(n)
    }
}

#[pyclass]
pub struct Residuals(lapfit::Residuals);

#[pymethods]
impl Residuals {
    #[new]
    fn new() -> Self {
        Self(lapfit::Residuals::new())
    }

    /// The blocks lie one after another, each row by row.
    fn add(
        &mut self,
        py: Python<'_>,
        pixels: Doubles,
        shape: (usize, usize, usize),
        mode: usize,
        step: f64,
    ) -> PyResult<()> {
        let (count, height, width) = shape;
        let layout = BlockLayout {
            width,
            height,
            x_stride: 1,
            y_stride: width,
            block_stride: width.saturating_mul(height),
        };
        self.0
            .add(count, borrow(py, &pixels)?, layout, mode, step)
            .or_raise()
    }

    fn add_dump(&mut self, dump: &[u8], bit_depth: usize, part: (f64, f64)) -> PyResult<()> {
        self.0.add_dump(dump, bit_depth, part.0..part.1).or_raise()
    }

    fn merge(&mut self, other: &Self) -> PyResult<()> {
        self.0.merge(&other.0).or_raise()
    }

    #[getter]
    fn count(&self) -> usize {
        self.0.count()
    }
}

/// The width, the height, the mode and the member.
type SlotIn = (usize, usize, usize, usize);

fn slot_of((width, height, mode, member): SlotIn) -> Slot {
    Slot {
        width,
        height,
        mode,
        member,
    }
}

#[pyclass]
pub struct Codebook(pub lapfit::Codebook);

#[pymethods]
impl Codebook {
    #[new]
    fn new(encoder: &Encoder) -> PyResult<Self> {
        lapfit::Codebook::new(&encoder.0).map(Self).or_raise()
    }

    #[staticmethod]
    fn learn(
        residuals: &Residuals,
        encoder: &Encoder,
        given: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let learned = Settings::read(0, given)?.run(given.py(), |_, options| {
            lapfit::Codebook::learn(&residuals.0, &encoder.0, options)
        });
        learned.map(Self)
    }

    #[staticmethod]
    fn from_state(state: &[u8]) -> PyResult<Self> {
        lapfit::Codebook::import(state).map(Self).or_raise()
    }

    #[getter]
    fn stop(&self) -> &'static str {
        word_for(self.0.stop(), STOPS)
    }

    fn encoder(&self) -> Encoder {
        Encoder(self.0.encoder().clone())
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| self.0.export()).or_raise()?))
    }

    /// The saving and the shares.
    fn score(&self, residuals: &Residuals, given: &Bound<'_, PyDict>) -> PyResult<(f64, Vec<f64>)> {
        let settings = Settings::read(0, given)?;
        let score = settings.run(given.py(), |_, options| self.0.score(&residuals.0, options))?;
        Ok((score.saving, score.shares))
    }

    fn kernel<'py>(&self, slot: SlotIn, axis: &Bound<'py, PyAny>) -> PyResult<Bytes<'py>> {
        let kernel = self
            .0
            .kernel(slot_of(slot), variant_for(axis, AXES, "axis")?);
        shorts(axis.py(), &kernel.or_raise()?)
    }

    fn basis<'py>(&self, slot: SlotIn, axis: &Bound<'py, PyAny>) -> PyResult<Bytes<'py>> {
        let basis = self
            .0
            .basis(slot_of(slot), variant_for(axis, AXES, "axis")?);
        doubles(axis.py(), &basis.or_raise()?)
    }

    fn transform(&self, slot: SlotIn) -> PyResult<Transform> {
        self.0.transform(slot_of(slot)).map(Transform).or_raise()
    }

    fn set_transform(&mut self, slot: SlotIn, transform: &Transform) -> PyResult<()> {
        self.0.set_transform(slot_of(slot), &transform.0).or_raise()
    }

    fn set_bases(
        &mut self,
        py: Python<'_>,
        slot: SlotIn,
        across: Doubles,
        down: Doubles,
    ) -> PyResult<()> {
        self.0
            .set_bases(slot_of(slot), borrow(py, &across)?, borrow(py, &down)?)
            .or_raise()
    }

    fn header(&self, py: Python<'_>, name: &str) -> PyResult<String> {
        py.detach(|| self.0.header(name)).or_raise()
    }

    fn table_entries(&self, py: Python<'_>) -> PyResult<usize> {
        py.detach(|| self.0.table_entries()).or_raise()
    }
}
