//! Nearest neighbours, and the signs of a similarity.

use std::borrow::Cow;
use std::mem::MaybeUninit;

use super::arguments::{fill, input, output, required};
use super::guard::{create, guard, lapfit_status};
use super::options::{lapfit_options, or_default};
use super::similarity::lapfit_similarity;
use super::weighted_graph::lapfit_graph;
use crate::input::extent;
use crate::support::error::{Result, error};
use crate::support::{limits, memory};
use crate::{Weighting, knn_graph, knn_similarity, polarize};

/// An edge of length d weighs 1 / d^2. Equal points count as half as far apart as the nearest points that
/// differ, or as 1 apart if every edge has length 0.
pub const LAPFIT_WEIGHTING_INVERSE_SQUARE: i32 = 0;
/// exp(-d^2 / sigma^2), and at least 1e-30. Only this weighting reads sigma. A sigma of 0 is the median
/// length of the edges between points that differ.
pub const LAPFIT_WEIGHTING_GAUSSIAN: i32 = 1;

/// `None` for the 0 that asks for the default.
fn given(sigma: f64) -> Option<f64> {
    (sigma != 0.0).then_some(sigma)
}

fn weighting_of(weighting: i32, sigma: f64) -> Result<Weighting> {
    match weighting {
        LAPFIT_WEIGHTING_INVERSE_SQUARE => Ok(Weighting::InverseSquare),
        LAPFIT_WEIGHTING_GAUSSIAN => Ok(Weighting::Gaussian {
            sigma: given(sigma),
        }),
        _ => Err(error!(
            Argument,
            "the weighting {weighting} is unknown; use a LAPFIT_WEIGHTING_ value"
        )),
    }
}

/// The caller's points one after another, from the count and the stride of the points and of the coordinates.
///
/// # Safety
/// As for [`input`], for the elements that those span.
unsafe fn points_at<'a>(
    points: *const f64,
    (n, point_stride): (usize, usize),
    (dimensions, coordinate_stride): (usize, usize),
) -> Result<Cow<'a, [f64]>> {
    let span = extent::<f64>(&[(n, point_stride), (dimensions, coordinate_stride)])?;
    limits::check_sparse(n)?;
    // SAFETY: the caller's promise is the same.
    let points = unsafe { input(points, span, "points") }?;
    if point_stride == dimensions && coordinate_stride == 1 {
        return Ok(Cow::Borrowed(points));
    }
    let mut packed = memory::with_capacity(n.saturating_mul(dimensions), "the points")?;
    for v in 0..n {
        packed.extend((0..dimensions).map(|c| points[v * point_stride + c * coordinate_stride]));
    }
    Ok(Cow::Owned(packed))
}

/// The combinatorial graph that joins each of n points to its k nearest, with weights of a
/// `LAPFIT_WEIGHTING_`. Coordinate c of point v is points[v * point_stride + c * coordinate_stride]. A tie goes
/// to the lower index, and k >= n joins all pairs. With `connect`, the components are joined by their nearest
/// points, along a minimum spanning tree. `options` may be NULL; a time limit or a cancel is
/// `LAPFIT_ERROR_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_knn_graph(
    n: usize,
    dimensions: usize,
    points: *const f64,
    point_stride: usize,
    coordinate_stride: usize,
    k: usize,
    weighting: i32,
    sigma: f64,
    connect: bool,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_graph>>>>,
) -> lapfit_status {
    create(out, || {
        let weighting = weighting_of(weighting, sigma)?;
        // SAFETY: the header asks for an array that spans the counts and strides.
        let points =
            unsafe { points_at(points, (n, point_stride), (dimensions, coordinate_stride)) }?;
        knn_graph(
            &points,
            dimensions,
            k,
            weighting,
            connect,
            &or_default(options),
        )
        .map(lapfit_graph)
    })
}

/// The sparse similarity with a unit diagonal, and `LAPFIT_WEIGHTING_GAUSSIAN` on the pairs of
/// `lapfit_knn_graph`. No entry off the diagonal exceeds 1 - 1e-4, so that `lapfit_learn` takes equal points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_knn_similarity(
    n: usize,
    dimensions: usize,
    points: *const f64,
    point_stride: usize,
    coordinate_stride: usize,
    k: usize,
    sigma: f64,
    connect: bool,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_similarity>>>>,
) -> lapfit_status {
    create(out, || {
        // SAFETY: the header asks for an array that spans the counts and strides.
        let points =
            unsafe { points_at(points, (n, point_stride), (dimensions, coordinate_stride)) }?;
        knn_similarity(
            &points,
            dimensions,
            k,
            given(sigma),
            connect,
            &or_default(options),
        )
        .map(lapfit_similarity)
    })
}

/// Flips vertices so that the sum of the positive correlations is as large as can be found. It writes n signs,
/// -1 for a flipped vertex and 1 for the others, and gives the similarity signs[i] * signs[j] * s_ij, dense or
/// sparse as the input is. A component is solved exactly if some signs make all its correlations positive, or
/// if it has at most 16 vertices. With `for_tree`, the signs make the maximum spanning forest of |r| positive,
/// so that learning a generalized tree afterwards gives the best tree with signed edges. `options` may be NULL;
/// a time limit or a cancel is `LAPFIT_ERROR_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_polarize(
    similarity: Option<&lapfit_similarity>,
    for_tree: bool,
    options: Option<&lapfit_options>,
    capacity: usize,
    signs: *mut i8,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_similarity>>>>,
) -> lapfit_status {
    create(out, || {
        let similarity = &required(similarity, "similarity")?.0;
        // SAFETY: the header asks for room for `capacity` elements.
        let signs = unsafe { output(signs, capacity, similarity.vertex_count(), "signs") }?;
        let polarized = polarize(similarity, for_tree, &or_default(options))?;
        fill(signs, polarized.signs);
        Ok(lapfit_similarity(polarized.similarity))
    })
}

/// Whether it holds a list of entries, and not an n x n matrix. False for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_similarity_is_sparse(similarity: Option<&lapfit_similarity>) -> bool {
    similarity.is_some_and(|similarity| similarity.0.is_sparse())
}

/// The number of entries that `lapfit_similarity_triplets` writes, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_similarity_triplet_count(similarity: Option<&lapfit_similarity>) -> usize {
    similarity.map_or(0, |similarity| similarity.0.triplet_count())
}

/// Writes the entries with i <= j that are not zero, sorted by i, then j. Each array has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_similarity_triplets(
    similarity: Option<&lapfit_similarity>,
    capacity: usize,
    i: *mut usize,
    j: *mut usize,
    value: *mut f64,
) -> lapfit_status {
    guard(|| {
        let (rows, columns, values) = required(similarity, "similarity")?.0.triplets()?;
        // SAFETY: the header asks for room for `capacity` elements in each.
        let (i, j, value) = unsafe {
            (
                output(i, capacity, values.len(), "i")?,
                output(j, capacity, values.len(), "j")?,
                output(value, capacity, values.len(), "value")?,
            )
        };
        fill(i, rows);
        fill(j, columns);
        fill(value, values);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Similarity;
    use crate::ffi::guard::{LAPFIT_ERROR_ARGUMENT, LAPFIT_OK, Slot};

    /// The status of a call that makes a handle, and the handle.
    fn made<T>(
        call: impl FnOnce(Option<&mut Slot<T>>) -> lapfit_status,
    ) -> (lapfit_status, Option<Box<T>>) {
        let mut slot = MaybeUninit::new(None);
        let status = call(Some(&mut slot));
        // SAFETY: it starts with a value.
        (status, unsafe { slot.assume_init() })
    }

    #[test]
    fn points_are_read_by_their_strides() {
        // The points (0, 0), (3, 4) and (3, 6): by rows, by columns, and by rows with a gap.
        let layouts: [(&[f64], usize, usize); 3] = [
            (&[0.0, 0.0, 3.0, 4.0, 3.0, 6.0], 2, 1),
            (&[0.0, 3.0, 3.0, 0.0, 4.0, 6.0], 1, 3),
            (&[0.0, 0.0, f64::NAN, 3.0, 4.0, f64::NAN, 3.0, 6.0], 3, 1),
        ];
        for (points, point_stride, coordinate_stride) in layouts {
            let graph_by = |weighting| {
                // SAFETY: each array spans its strides.
                made(|out| unsafe {
                    lapfit_knn_graph(
                        3,
                        2,
                        points.as_ptr(),
                        point_stride,
                        coordinate_stride,
                        1,
                        weighting,
                        0.0,
                        true,
                        None,
                        out,
                    )
                })
            };
            let weights_by = |weighting| -> Vec<f64> {
                let graph = graph_by(weighting).1.unwrap();
                graph.0.edges().iter().map(|edge| edge.weight).collect()
            };
            assert_eq!(
                weights_by(LAPFIT_WEIGHTING_INVERSE_SQUARE),
                [1.0 / 25.0, 1.0 / 4.0]
            );
            assert!((weights_by(LAPFIT_WEIGHTING_GAUSSIAN)[1].ln() + 1.0).abs() < 1e-15);
            assert_eq!(graph_by(2).0, LAPFIT_ERROR_ARGUMENT);
        }
    }

    #[test]
    fn signs_and_triplets_fill_their_buffers_or_leave_them() {
        let given = Similarity::from_triplets(2, &[0, 0, 1], &[0, 1, 1], &[1.0, -0.5, 2.0]);
        let given = lapfit_similarity(given.unwrap());
        let mut signs = [0; 2];
        let mut polarize_into = |capacity| {
            // SAFETY: the buffer is no shorter than the capacity.
            let (status, flipped) = made(|out| unsafe {
                lapfit_polarize(Some(&given), false, None, capacity, signs.as_mut_ptr(), out)
            });
            (status, signs, flipped)
        };
        assert!(matches!(
            polarize_into(1),
            (LAPFIT_ERROR_ARGUMENT, [0, 0], None)
        ));
        let (status, signs, flipped) = polarize_into(2);
        assert_eq!((status, signs), (LAPFIT_OK, [1, -1]));

        let flipped = flipped.as_deref();
        assert!(lapfit_similarity_is_sparse(flipped));
        assert_eq!(lapfit_similarity_triplet_count(flipped), 3);
        let read = |capacity| {
            let (mut i, mut j, mut value) = ([9; 3], [9; 3], [9.0; 3]);
            // SAFETY: no buffer is shorter than the capacity.
            let status = unsafe {
                lapfit_similarity_triplets(
                    flipped,
                    capacity,
                    i.as_mut_ptr(),
                    j.as_mut_ptr(),
                    value.as_mut_ptr(),
                )
            };
            (status, i, j, value)
        };
        assert_eq!(read(2), (LAPFIT_ERROR_ARGUMENT, [9; 3], [9; 3], [9.0; 3]));
        assert_eq!(read(3), (LAPFIT_OK, [0, 0, 1], [0, 1, 1], [1.0, 0.5, 2.0]));
    }
}
