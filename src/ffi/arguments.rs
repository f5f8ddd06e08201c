//! Checking a caller's pointers, and turning them into references.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use crate::Edge;
use crate::input::{SymmetricMatrix, extent};
use crate::support::error::{Result, ensure, error};
use crate::support::limits;
use crate::support::memory;

pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| error!(Argument, "{name} is NULL; pass a valid pointer"))
}

/// Checks all that can be checked of an array that is not empty.
fn check<T>(pointer: *const T, len: usize, name: &str) -> Result<()> {
    ensure!(
        !pointer.is_null(),
        Argument,
        "{name} is NULL; pass an array of {len} elements"
    );
    ensure!(
        pointer.is_aligned(),
        Argument,
        "{name} is misaligned; pass an address divisible by {}",
        align_of::<T>()
    );
    extent::<T>(&[(len, 1)]).map(drop)
}

/// # Safety
/// `pointer` is NULL, or holds `len` elements that do not change during the call.
pub(super) unsafe fn input<'a, T>(pointer: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(pointer, len, name)?;
    // SAFETY: it is aligned, not NULL and not too long; the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// An n x n matrix.
///
/// # Safety
/// As for [`input`], with the elements that `n` and `stride` span.
pub(super) unsafe fn matrix<'a>(
    pointer: *const f64,
    n: usize,
    stride: usize,
    name: &str,
) -> Result<&'a [f64]> {
    required((!pointer.is_null()).then_some(()), name)?;
    // SAFETY: the span is the length that the caller vouches for.
    unsafe { input(pointer, SymmetricMatrix::span(n, stride)?, name) }
}

/// A list whose length is bounded by the limit on entries.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn list<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    extent::<T>(&[(count, 1)])?;
    limits::check_entries(count)?;
    // SAFETY: the caller's promise is the same.
    unsafe { input(pointer, count, name) }
}

/// # Safety
/// As for [`input`], for both arrays.
pub(super) unsafe fn pairs(
    count: usize,
    i: *const usize,
    j: *const usize,
) -> Result<Vec<(usize, usize)>> {
    // SAFETY: the caller's promise is the same.
    let (i, j) = unsafe { (list(i, count, "i")?, list(j, count, "j")?) };
    memory::collect(i.iter().copied().zip(j.iter().copied()), "a list of pairs")
}

/// # Safety
/// As for [`input`], for all three arrays.
pub(super) unsafe fn edges(
    count: usize,
    i: *const usize,
    j: *const usize,
    weight: *const f64,
) -> Result<Vec<Edge>> {
    // SAFETY: the caller's promise is the same.
    let (i, j, weight) = unsafe {
        (
            list(i, count, "i")?,
            list(j, count, "j")?,
            list(weight, count, "weight")?,
        )
    };
    memory::collect(
        (0..count).map(|k| Edge {
            i: i[k],
            j: j[k],
            weight: weight[k],
        }),
        "a list of edges",
    )
}

/// # Safety
/// As for [`input`], for all three arrays.
pub(super) unsafe fn triplets<'a>(
    count: usize,
    i: *const usize,
    j: *const usize,
    value: *const f64,
) -> Result<(&'a [usize], &'a [usize], &'a [f64])> {
    // SAFETY: the caller's promise is the same.
    unsafe {
        Ok((
            list(i, count, "i")?,
            list(j, count, "j")?,
            list(value, count, "value")?,
        ))
    }
}

/// An array that NULL leaves out.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn optional<'a, T>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Result<Option<&'a [T]>> {
    // SAFETY: the caller's promise is the same.
    (!pointer.is_null())
        .then(|| unsafe { input(pointer, len, name) })
        .transpose()
}

/// `count` signals of `n` values each.
///
/// # Safety
/// As for [`input`].
pub(super) unsafe fn signals<'a, T>(
    pointer: *const T,
    count: usize,
    n: usize,
    name: &str,
) -> Result<&'a [T]> {
    // SAFETY: the caller's promise is the same.
    unsafe { input(pointer, extent::<T>(&[(count, n), (n, 1)])?, name) }
}

/// The first `needed` elements of a caller's buffer. Nothing is written yet.
///
/// # Safety
/// `pointer` is NULL, or has room for `capacity` elements that nothing else uses during the call.
pub(super) unsafe fn output<'a, T>(
    pointer: *mut T,
    capacity: usize,
    needed: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    ensure!(
        capacity >= needed,
        Argument,
        "the buffer for {name} holds {capacity} elements, but {needed} are needed; pass a longer one"
    );
    if needed == 0 {
        return Ok(&mut []);
    }
    check(pointer, needed, name)?;
    // SAFETY: it is aligned, not NULL and no longer than the capacity that the caller vouches for.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), needed) })
}

pub(super) fn fill<T>(buffer: &mut [MaybeUninit<T>], values: impl IntoIterator<Item = T>) {
    for (out, value) in buffer.iter_mut().zip(values) {
        out.write(value);
    }
}

/// Copies `values` into a caller's buffer.
///
/// # Safety
/// As for [`output`].
pub(super) unsafe fn copy_out<T: Copy>(
    values: &[T],
    pointer: *mut T,
    capacity: usize,
    name: &str,
) -> Result<()> {
    // SAFETY: the caller's promise is the same.
    let buffer = unsafe { output(pointer, capacity, values.len(), name) }?;
    fill(buffer, values.iter().copied());
    Ok(())
}

/// Copies bytes out, and tells `size` their number. With NULL and no capacity, it only tells.
///
/// # Safety
/// As for [`output`].
pub(super) unsafe fn copy_bytes_out(
    bytes: &[u8],
    capacity: usize,
    pointer: *mut u8,
    size: Option<&mut MaybeUninit<usize>>,
    name: &str,
) -> Result<()> {
    if capacity > 0 || !pointer.is_null() {
        // SAFETY: the caller's promise is the same.
        unsafe { copy_out(bytes, pointer, capacity, name) }?;
    }
    if let Some(size) = size {
        size.write(bytes.len());
    }
    Ok(())
}

/// The same for a text, which gets a final 0.
///
/// # Safety
/// As for [`output`].
pub(super) unsafe fn copy_text_out(
    text: String,
    capacity: usize,
    pointer: *mut c_char,
    size: Option<&mut MaybeUninit<usize>>,
) -> Result<()> {
    let mut bytes = text.into_bytes();
    bytes
        .try_reserve_exact(1)
        .map_err(|_| memory::exhausted(bytes.len(), "the text"))?;
    bytes.push(0);
    // SAFETY: the caller's promise is the same.
    unsafe { copy_bytes_out(&bytes, capacity, pointer.cast(), size, "the text") }
}

/// # Safety
/// `pointer` is NULL or a C string.
pub(super) unsafe fn c_string(pointer: *const c_char, name: &str) -> Result<String> {
    required((!pointer.is_null()).then_some(()), name)?;
    // SAFETY: it is not NULL, and the caller vouches for the rest.
    Ok(unsafe { CStr::from_ptr(pointer) }
        .to_string_lossy()
        .into_owned())
}

/// Copies edges into a caller's three buffers.
///
/// # Safety
/// As for [`output`], for each of the three.
pub(super) unsafe fn copy_edges_out(
    edges: &[Edge],
    capacity: usize,
    i: *mut usize,
    j: *mut usize,
    weight: *mut f64,
) -> Result<()> {
    let count = edges.len();
    // SAFETY: the caller's promise is the same.
    let (i, j, weight) = unsafe {
        (
            output(i, capacity, count, "i")?,
            output(j, capacity, count, "j")?,
            output(weight, capacity, count, "weight")?,
        )
    };
    fill(i, edges.iter().map(|edge| edge.i));
    fill(j, edges.iter().map(|edge| edge.j));
    fill(weight, edges.iter().map(|edge| edge.weight));
    Ok(())
}

/// A callback's `user` pointer.
#[derive(Clone, Copy)]
pub(super) struct User(*mut std::ffi::c_void);

// SAFETY: the library never reads through it, and only hands it back on a thread that made a call.
unsafe impl Send for User {}
// SAFETY: as above.
unsafe impl Sync for User {}

impl User {
    pub fn new(pointer: *mut std::ffi::c_void) -> Self {
        Self(pointer)
    }

    pub fn pointer(self) -> *mut std::ffi::c_void {
        self.0
    }
}
