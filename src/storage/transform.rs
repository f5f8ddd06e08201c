//! The fields of a transform, and of a set of them.
//!
//! The vectors are stored, as the eigensolver may round otherwise on the processor that loads them.

use super::codes::{CHOICES, STOPS};
use super::reader::{Reader, WHAT};
use super::writer::Writer;
use crate::output::FourierBasis;
use crate::signal::{GraphBasis, Selection, Transform};
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_DENSE_VERTICES;
use crate::support::memory;

/// What a transform of one vertex takes.
const LEAST_BYTES: usize = 39;

pub(super) fn write(transform: &Transform, writer: &mut Writer) -> Result<()> {
    let shape = transform.shape();
    let selection = transform.selection();
    writer.flags([
        transform.is_separable(),
        shape.is_some(),
        selection.is_some(),
    ])?;
    writer.one_of(transform.stop(), &STOPS)?;
    for basis in transform.graph_bases() {
        writer.count(basis.size())?;
        writer.edges(&basis.edges)?;
        writer.reals(&basis.diagonal)?;
        writer.reals(&basis.fourier.frequencies)?;
        writer.reals(&basis.fourier.vectors)?;
    }
    writer.indices(transform.scanned_indices())?;
    if let Some((width, height)) = shape {
        writer.indices(&[width, height])?;
    }
    if let Some(selection) = selection {
        writer.one_of(selection.choice, &CHOICES)?;
        writer.reals(&[selection.power, selection.predicted_gain])?;
    }
    Ok(())
}

pub(super) fn read(reader: &mut Reader<'_>) -> Result<Transform> {
    let [is_separable, has_shape, has_selection] = reader.flags()?;
    let stop = reader.one_of(&STOPS, "the stop")?;
    let first = read_basis(reader, MAX_DENSE_VERTICES)?;
    let second = is_separable
        .then(|| read_basis(reader, MAX_DENSE_VERTICES / first.size()))
        .transpose()?;
    let size = first.size() * second.as_ref().map_or(1, GraphBasis::size);

    let place = reader.place();
    let scan = reader.indices(size, "the scan")?;
    let shape = has_shape.then(|| read_shape(reader)).transpose()?;
    let selection = has_selection.then(|| read_selection(reader)).transpose()?;
    Transform::restore(first, second, scan, shape, stop, selection)
        .map_err(|refusal| reader.refused(place, refusal))
}

fn read_basis(reader: &mut Reader<'_>, most_vertices: usize) -> Result<GraphBasis> {
    let n = reader.vertex_count(most_vertices)?;
    let edges = reader.edges(n)?;
    let diagonal = reader.finite_reals(n, "the diagonal")?;
    let place = reader.place();
    let fourier = FourierBasis {
        frequencies: reader.finite_reals(n, "the frequencies")?,
        vectors: reader.finite_reals(n * n, "the vectors")?,
    };
    GraphBasis::restore(edges, diagonal, fourier).map_err(|refusal| reader.refused(place, refusal))
}

fn read_shape(reader: &mut Reader<'_>) -> Result<(usize, usize)> {
    Ok((reader.count("the width")?, reader.count("the height")?))
}

fn read_selection(reader: &mut Reader<'_>) -> Result<Selection> {
    Ok(Selection {
        choice: reader.one_of(&CHOICES, "the choice")?,
        power: reader.real("the power")?,
        predicted_gain: reader.real("the predicted gain")?,
    })
}

pub(super) fn write_set(set: &[Transform], writer: &mut Writer) -> Result<()> {
    ensure!(
        !set.is_empty(),
        Argument,
        "the set is empty; pass at least one transform"
    );
    writer.count(set.len())?;
    set.iter().try_for_each(|member| write(member, writer))
}

pub(super) fn read_set(reader: &mut Reader<'_>) -> Result<Vec<Transform>> {
    let count = read_set_size(reader)?;
    let mut set = memory::with_capacity(count, WHAT)?;
    for _ in 0..count {
        set.push(read(reader)?);
    }
    Ok(set)
}

fn read_set_size(reader: &mut Reader<'_>) -> Result<usize> {
    let place = reader.place();
    let count = reader.count("the size of the set")?;
    if count == 0 {
        return Err(reader.invalid(place, "the set is empty"));
    }
    reader.check_room(count, LEAST_BYTES, "the transforms")?;
    Ok(count)
}
