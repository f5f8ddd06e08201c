//! The clusters that a set starts from, and new blocks for a cluster that has lost all of its own.
//!
//! Blocks are ordered by an angle that the form can tell apart, and cut into runs of equal length.

use super::rate_distortion::Assigned;
use crate::signal::transform::blocks::Blocks;
use crate::signal::transform::definition::Form;
use crate::support::error::Result;
use crate::support::memory;

const WHAT: &str = "the clusters";

/// Sorts the blocks by their angle, and shares them among the transforms 1 to `count`.
pub(super) fn seed(
    assigned: &mut [Assigned],
    blocks: &Blocks,
    form: Form,
    count: usize,
) -> Result<()> {
    let pixels = assigned.iter().map(|one| blocks.block(one.block));
    let angles = match form {
        Form::Graph => {
            memory::collect(pixels.map(|block| edge_angle(block, blocks.height())), WHAT)?
        }
        Form::Separable => {
            let centroids = memory::collect(
                pixels.map(|block| energy_centroid(block, blocks.height())),
                WHAT,
            )?;
            angles_about_median(&centroids)?
        }
    };
    let mut order = memory::collect(0..assigned.len(), WHAT)?;
    order.sort_unstable_by(|&a, &b| angles[a].total_cmp(&angles[b]).then(a.cmp(&b)));
    for (rank, &place) in order.iter().enumerate() {
        assigned[place].transform = 1 + rank * count / order.len();
    }
    Ok(())
}

/// Gives each of the transforms 1 to `count` that has no block the dearer half of the largest
/// cluster, which may be the DCT's.
pub(super) fn reseed_empty(assigned: &mut [Assigned], count: usize) -> Result<()> {
    let mut sizes = vec![0usize; count + 1];
    for one in assigned.iter() {
        sizes[one.transform] += 1;
    }
    for empty in 1..=count {
        let largest = (0..=count).max_by_key(|&place| sizes[place]).unwrap_or(0);
        if sizes[empty] > 0 || sizes[largest] < 2 {
            continue;
        }
        let mut donors = memory::with_capacity(sizes[largest], WHAT)?;
        donors.extend(assigned.iter_mut().filter(|one| one.transform == largest));
        donors.sort_unstable_by(|a, b| b.cost.total_cmp(&a.cost).then(a.block.cmp(&b.block)));
        sizes[empty] = sizes[largest] / 2;
        sizes[largest] -= sizes[empty];
        for one in &mut donors[..sizes[empty]] {
            one.transform = empty;
        }
    }
    Ok(())
}

/// Twice the direction of the block's edges, from its structure tensor.
fn edge_angle(block: &[f64], height: usize) -> f64 {
    let mut anisotropy = 0.0;
    let mut shear = 0.0;
    for (left, right) in block
        .chunks_exact(height)
        .zip(block.chunks_exact(height).skip(1))
    {
        for y in 1..height {
            // The gradient at the middle of four pixels.
            let across = (right[y - 1] + right[y]) - (left[y - 1] + left[y]);
            let down = (left[y] + right[y]) - (left[y - 1] + right[y - 1]);
            anisotropy += across * across - down * down;
            shear += 2.0 * across * down;
        }
    }
    f64::atan2(shear, anisotropy)
}

/// Where the block's energy lies, as x and y. A product of paths cannot tell the two diagonals
/// apart, but its loops follow this. The block must have some energy.
fn energy_centroid(block: &[f64], height: usize) -> [f64; 2] {
    let mut energy = 0.0;
    let mut sums = [0.0; 2];
    for (x, column) in block.chunks_exact(height).enumerate() {
        for (y, pixel) in column.iter().enumerate() {
            energy += pixel * pixel;
            sums[0] += pixel * pixel * x as f64;
            sums[1] += pixel * pixel * y as f64;
        }
    }
    sums.map(|sum| sum / energy)
}

fn angles_about_median(points: &[[f64; 2]]) -> Result<Vec<f64>> {
    let mut median = [0.0; 2];
    for (axis, middle) in median.iter_mut().enumerate() {
        let mut coordinates = memory::collect(points.iter().map(|point| point[axis]), WHAT)?;
        *middle = *coordinates
            .select_nth_unstable_by(points.len() / 2, f64::total_cmp)
            .1;
    }
    memory::collect(
        points
            .iter()
            .map(|[x, y]| f64::atan2(y - median[1], x - median[0])),
        WHAT,
    )
}

#[cfg(test)]
mod tests {
    use crate::signal::transform::training::seeding::{Assigned, reseed_empty};

    #[test]
    fn an_empty_cluster_takes_the_dearer_half_of_the_largest() {
        let one = |(block, transform)| Assigned {
            block,
            transform,
            cost: block as f64,
        };
        let mut assigned: Vec<_> = [0, 2, 2, 2, 2, 0]
            .into_iter()
            .enumerate()
            .map(one)
            .collect();
        reseed_empty(&mut assigned, 2).unwrap();
        let transforms: Vec<_> = assigned.iter().map(|one| one.transform).collect();
        assert_eq!(transforms, [0, 2, 2, 1, 1, 0]);
    }
}
