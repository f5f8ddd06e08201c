//! Arrays come in by the buffer protocol, and go out as byte arrays for NumPy to wrap.

use lapfit::Edge;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::{ArgumentError, LimitError};

pub type Doubles = PyBuffer<f64>;
pub type Indices = PyBuffer<usize>;
pub type Integers = PyBuffer<i32>;
pub type Bytes<'py> = Bound<'py, PyByteArray>;
/// The ends of each edge, one pair after another, and the weights.
pub type EdgesIn = (Indices, Doubles);
pub type EdgesOut<'py> = (Bytes<'py>, Bytes<'py>);

/// The elements of a contiguous array, for a call that runs no Python code and keeps the interpreter's lock.
pub fn borrow<'a, T: Element>(_: Python<'a>, array: &'a PyBuffer<T>) -> PyResult<&'a [T]> {
    if !array.is_c_contiguous() {
        return Err(ArgumentError::new_err(
            "an array is not contiguous; call the functions of lapfit, not of lapfit._core",
        ));
    }
    if array.item_count() == 0 {
        return Ok(&[]);
    }
    // SAFETY: `PyBuffer` has checked the type and the alignment, and keeps the memory from being freed or
    // moved. No Python code can write to it while this thread holds the interpreter's lock; like
    // NumPy itself, this takes it that no native call in another thread is writing to the same array.
    Ok(unsafe { std::slice::from_raw_parts(array.buf_ptr().cast(), array.item_count()) })
}

pub fn borrow_optional<'a, T: Element>(
    py: Python<'a>,
    array: &'a Option<PyBuffer<T>>,
) -> PyResult<Option<&'a [T]>> {
    array.as_ref().map(|array| borrow(py, array)).transpose()
}

/// A copy, for a call that gives up the interpreter's lock.
pub fn copy<T: Element>(py: Python<'_>, array: &PyBuffer<T>) -> PyResult<Vec<T>> {
    collect(borrow(py, array)?.iter().copied())
}

pub fn copy_optional<T: Element>(
    py: Python<'_>,
    array: &Option<PyBuffer<T>>,
) -> PyResult<Option<Vec<T>>> {
    array.as_ref().map(|array| copy(py, array)).transpose()
}

/// As `Iterator::collect`, which would abort if memory ran out.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(items.len()).map_err(|_| {
        LimitError::new_err(
            "out of memory for a copy of an argument; free memory or use a smaller problem",
        )
    })?;
    list.extend(items);
    Ok(list)
}

/// From an array with a row for each pair.
pub fn read_pairs(py: Python<'_>, ends: &Indices) -> PyResult<Vec<(usize, usize)>> {
    collect(
        borrow(py, ends)?
            .chunks_exact(2)
            .map(|pair| (pair[0], pair[1])),
    )
}

pub fn read_edges(py: Python<'_>, (ends, weights): &EdgesIn) -> PyResult<Vec<Edge>> {
    let edges = borrow(py, ends)?.chunks_exact(2).zip(borrow(py, weights)?);
    collect(edges.map(|(pair, &weight)| Edge {
        i: pair[0],
        j: pair[1],
        weight,
    }))
}

fn write<const N: usize>(
    py: Python<'_>,
    count: usize,
    items: impl Iterator<Item = [u8; N]>,
) -> PyResult<Bytes<'_>> {
    PyByteArray::new_with(py, N * count, |bytes| {
        for (place, item) in bytes.as_chunks_mut().0.iter_mut().zip(items) {
            *place = item;
        }
        Ok(())
    })
}

pub fn doubles<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bytes<'py>> {
    write(
        py,
        values.len(),
        values.iter().map(|value| value.to_ne_bytes()),
    )
}

pub fn indices<'py>(py: Python<'py>, values: &[usize]) -> PyResult<Bytes<'py>> {
    write(
        py,
        values.len(),
        values.iter().map(|value| value.to_ne_bytes()),
    )
}

pub fn integers<'py>(py: Python<'py>, values: &[i32]) -> PyResult<Bytes<'py>> {
    write(
        py,
        values.len(),
        values.iter().map(|value| value.to_ne_bytes()),
    )
}

pub fn shorts<'py>(py: Python<'py>, values: &[i16]) -> PyResult<Bytes<'py>> {
    write(
        py,
        values.len(),
        values.iter().map(|value| value.to_ne_bytes()),
    )
}

/// The two ends of one pair after those of another.
pub fn pairs(
    py: Python<'_>,
    pairs: impl ExactSizeIterator<Item = (usize, usize)>,
) -> PyResult<Bytes<'_>> {
    write(
        py,
        2 * pairs.len(),
        pairs.flat_map(|(i, j)| [i.to_ne_bytes(), j.to_ne_bytes()]),
    )
}

pub fn edges<'py>(py: Python<'py>, edges: &[Edge]) -> PyResult<EdgesOut<'py>> {
    let ends = pairs(py, edges.iter().map(|edge| (edge.i, edge.j)))?;
    let weights = write(
        py,
        edges.len(),
        edges.iter().map(|edge| edge.weight.to_ne_bytes()),
    )?;
    Ok((ends, weights))
}
