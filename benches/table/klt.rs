//! What a user would do instead: a separable KLT for each member, by Lloyd's algorithm.

use std::collections::BTreeMap;

use faer::{Mat, MatRef, Side};
use lapfit::{Axis, Codebook, Encoder, Slot};

/// As many as `learn_set` takes.
const ROUNDS: usize = 8;
/// With fewer blocks than this, a member stays the codec's own. Without that rule the KLT loses.
const FEWEST_BLOCKS: usize = 100;
/// The cost of a coefficient c, in steps, is taken to be log(1 + c^2 / this).
const QUIET_SQUARE: f64 = 0.15;

/// A block in units of its step, with a row for each y.
pub struct Block {
    pub mode: usize,
    pub pixels: Mat<f64>,
}

/// Across and down, with a vector in each column.
type Pair = [Mat<f64>; 2];

/// A codebook with a KLT for each member. `block.mode` must be one mode for all the blocks of a set.
pub fn codebook(blocks: &[Block], encoder: &Encoder) -> Codebook {
    let mut sets: BTreeMap<_, Vec<&Mat<f64>>> = BTreeMap::new();
    for Block { mode, pixels } in blocks {
        sets.entry((pixels.ncols(), pixels.nrows(), *mode))
            .or_default()
            .push(pixels);
    }
    let mut book = Codebook::new(encoder).unwrap();
    for ((width, height, mode), blocks) in sets {
        let slot = |member| Slot {
            width,
            height,
            mode,
            member,
        };
        let columns = |vectors: Vec<f64>| {
            let n = vectors.len().isqrt();
            MatRef::from_column_major_slice(&vectors, n, n).to_owned()
        };
        let dct = [width, height].map(|n| {
            columns(
                lapfit::Transform::from_path(n, None, None)
                    .unwrap()
                    .basis()
                    .unwrap(),
            )
        });
        let own = |member| {
            [Axis::Across, Axis::Down].map(|axis| columns(book.basis(slot(member), axis).unwrap()))
        };
        let mut on_offer: Vec<Pair> = [dct]
            .into_iter()
            .chain((0..encoder.members()).map(own))
            .collect();
        for _ in 0..ROUNDS {
            refit(&mut on_offer, &blocks);
        }
        for (member, pair) in on_offer[1..].iter().enumerate() {
            let [across, down] = pair.each_ref().map(|basis| {
                let vectors = basis.col_iter().flat_map(|vector| vector.iter().copied());
                vectors.collect::<Vec<f64>>()
            });
            book.set_bases(slot(member), &across, &down).unwrap();
        }
    }
    book
}

/// Gives each block to its cheapest transform, and fits all but the first to their blocks.
fn refit(on_offer: &mut [Pair], blocks: &[&Mat<f64>]) {
    let mut clusters = vec![Vec::new(); on_offer.len()];
    for &block in blocks {
        let cost = |[across, down]: &Pair| -> f64 {
            let coefficients = down.transpose() * block * across;
            let columns = coefficients.col_iter();
            let product_of = |column: faer::ColRef<'_, f64>| -> f64 {
                column.iter().map(|c| 1.0 + c * c / QUIET_SQUARE).product()
            };
            columns.map(|column| product_of(column).ln()).sum()
        };
        let costs = on_offer.iter().map(cost).enumerate();
        clusters[costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0].push(block);
    }
    for (pair, cluster) in on_offer.iter_mut().zip(clusters).skip(1) {
        if cluster.len() >= FEWEST_BLOCKS {
            *pair = [
                principal_axes(cluster.iter().map(|block| block.transpose())),
                principal_axes(cluster.iter().map(|&block| block.as_ref())),
            ];
        }
    }
}

/// Those of the blocks' columns, in falling variance. Loud blocks count for less, as in `learn_set`.
fn principal_axes<'a>(blocks: impl Iterator<Item = MatRef<'a, f64>>) -> Mat<f64> {
    let moment_of = |block: MatRef<'_, f64>| {
        let mean_square = block.squared_norm_l2() / (block.nrows() * block.ncols()) as f64;
        block * block.transpose() / (mean_square + 0.5)
    };
    let moment = blocks
        .map(moment_of)
        .reduce(|sum, term| sum + term)
        .unwrap();
    let eigen = moment.self_adjoint_eigen(Side::Lower).unwrap();
    eigen.U().reverse_cols().to_owned()
}
