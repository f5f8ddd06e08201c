//! Transforms that need no training, for the places in a set that the blocks cannot fill.

use crate::linalg::simd::dot;
use crate::signal::transform::blocks::Blocks;
use crate::signal::transform::definition::{Graphs, Transform};
use crate::signal::transform::graph_basis::GraphBasis;
use crate::support::error::Result;

/// Two unit vectors are the same, sign aside, from this cosine on: about a twelfth of a degree.
const SAME_COSINE: f64 = 1.0 - 1e-6;
/// What the end loop grows by after each four transforms. Even on two pixels, that turns the
/// vectors by more than the angle above.
const LOOP_INCREMENT: f64 = 1.0 / 16.0;

/// The products of two paths with a loop at one end each. The first four are the pairs of DST-7 and
/// DCT-8.
fn stock_transform(number: usize, blocks: &Blocks) -> Result<Transform> {
    let weight = 1.0 + LOOP_INCREMENT * (number / 4) as f64;
    let path = |n: usize, has_loop_last: bool| match has_loop_last {
        false => GraphBasis::unit_path(n, weight, 0.0),
        true => GraphBasis::unit_path(n, 0.0, weight),
    };
    let across = path(blocks.width(), number & 2 != 0)?;
    let down = path(blocks.height(), number & 1 != 0)?;
    Ok(Transform::new(Graphs::product(across, down)))
}

/// A whole set. Stock transforms stand in for members that are missing, or that repeat the DCT or an
/// earlier member.
pub(super) fn complete(
    members: Vec<Option<Transform>>,
    dct: &Transform,
    blocks: &Blocks,
) -> Result<Vec<Transform>> {
    let mut set: Vec<Transform> = Vec::with_capacity(members.len());
    let mut stock_used = 0;
    for mut candidate in members {
        loop {
            if let Some(member) = candidate
                && !is_among(&member, set.iter().chain([dct]))?
            {
                set.push(member);
                break;
            }
            candidate = Some(stock_transform(stock_used, blocks)?);
            stock_used += 1;
        }
    }
    Ok(set)
}

fn is_among<'a>(
    transform: &Transform,
    others: impl Iterator<Item = &'a Transform>,
) -> Result<bool> {
    for other in others {
        if is_same(transform, other)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether they have the same vectors, in any order.
fn is_same(a: &Transform, b: &Transform) -> Result<bool> {
    let have_same_vectors =
        |a: &GraphBasis, b: &GraphBasis| is_same_basis(&a.fourier.vectors, &b.fourier.vectors);
    Ok(match (&a.graphs, &b.graphs) {
        (Graphs::One(a), Graphs::One(b)) => have_same_vectors(a, b),
        (
            Graphs::Product { across, down },
            Graphs::Product {
                across: other_across,
                down: other_down,
            },
        ) => have_same_vectors(across, other_across) && have_same_vectors(down, other_down),
        _ => is_same_basis(&a.basis()?, &b.basis()?),
    })
}

fn is_same_basis(a: &[f64], b: &[f64]) -> bool {
    let n = a.len().isqrt();
    let is_in_b = |vector: &[f64]| {
        b.chunks_exact(n)
            .any(|other| dot(vector, other).abs() >= SAME_COSINE)
    };
    a.chunks_exact(n).all(is_in_b)
}
