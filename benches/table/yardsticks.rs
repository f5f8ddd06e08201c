//! The yardsticks: faer's own kernels on one thread, with every buffer made beforehand.

use std::hint::black_box;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::sparse::linalg::cholesky::{SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::linalg::matmul::sparse_dense_matmul;
use faer::sparse::{SparseColMat, SparseColMatRef, SymbolicSparseColMatRef, Triplet};
use faer::{Accum, Mat, MatRef, Par, Side};
use lapfit::{FilterBank, Graph, Similarity};

/// A Cholesky factorisation and the inverse from it.
pub fn dense_inverse(s: &Similarity) -> impl FnMut() {
    let n = s.vertex_count();
    let matrix = Mat::from_fn(n, n, |i, j| s.get(i, j).unwrap());
    let (mut factor, mut inverse) = (matrix.clone(), matrix.clone());
    let needs = llt::factor::cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default());
    let mut memory = MemBuffer::new(needs.or(llt::inverse::inverse_scratch::<f64>(n, Par::Seq)));
    move || {
        let stack = MemStack::new(&mut memory);
        factor.copy_from(&matrix);
        llt::factor::cholesky_in_place(
            factor.as_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .unwrap();
        llt::inverse::inverse(inverse.as_mut(), factor.as_ref(), Par::Seq, stack);
        black_box(&inverse);
    }
}

/// One triangle of X X', for samples of n values each.
pub fn symmetric_product(x: &[f64], n: usize) -> impl FnMut() {
    let (x, mut product) = (
        MatRef::from_column_major_slice(x, n, x.len() / n),
        Mat::zeros(n, n),
    );
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    move || {
        matmul(
            black_box(product.as_mut()),
            lower,
            Accum::Replace,
            x,
            full,
            x.transpose(),
            full,
            1.0,
            Par::Seq,
        )
    }
}

/// The numeric factorisation of a learned Laplacian. Its ordering and analysis are not timed.
pub fn sparse_cholesky(graph: &Graph) -> impl FnMut() {
    let (n, l) = (graph.vertex_count(), graph.sparse_laplacian().unwrap());
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &l.starts, None, &l.rows);
    let symbolic = factorize_symbolic_cholesky(
        pattern,
        Side::Upper,
        SymmetricOrdering::Amd,
        Default::default(),
    )
    .unwrap();
    let mut values = vec![0.0; symbolic.len_val()];
    let mut memory =
        MemBuffer::new(symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
    move || {
        let matrix = SparseColMatRef::new(
            SymbolicSparseColMatRef::new_checked(n, n, &l.starts, None, &l.rows),
            &l.values,
        );
        let stack = MemStack::new(&mut memory);
        symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix,
                Side::Upper,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .unwrap();
    }
}

/// The products in rounds of clustering: the blocks times each dense basis, and one triangle of their
/// second moment. They go in pieces that fit the cache.
pub fn clustering_products(blocks: &[f64], n: usize, bases: usize, rounds: usize) -> impl FnMut() {
    const PIECE: usize = 256;
    let basis = Mat::from_fn(n, n, |i, j| (i + j) as f64);
    let mut coefficients = Mat::zeros(n, PIECE);
    let mut moment = symmetric_product(blocks, n);
    move || {
        for _ in 0..rounds {
            for piece in blocks.chunks(n * PIECE) {
                let piece = MatRef::from_column_major_slice(piece, n, piece.len() / n);
                for _ in 0..bases {
                    let out = black_box(coefficients.subcols_mut(0, piece.ncols()));
                    faer::linalg::matmul::matmul(out, Accum::Replace, &basis, piece, 1.0, Par::Seq);
                }
            }
            moment();
        }
    }
}

/// The products in the analysis of one signal: at each level, one with its weights for each degree of
/// the low-pass filter.
pub fn bank_products(bank: &FilterBank, signal: &[f64]) -> impl FnMut() {
    let degree = 2 * bank.filters().order();
    let of_level = |level: usize| {
        // Only the vertices that are left take part.
        let mut n = 0;
        let mut places = Vec::new();
        for &band in bank.bands() {
            places.push(n);
            n += usize::from(band == 0 || band >= level);
        }
        let mut entries = Vec::new();
        for edge in bank.level_edges(level).unwrap() {
            entries.push(Triplet::new(places[edge.i], places[edge.j], edge.weight));
            entries.push(Triplet::new(places[edge.j], places[edge.i], edge.weight));
        }
        let matrix = SparseColMat::<usize, f64>::try_new_from_triplets(n, n, &entries).unwrap();
        (
            matrix,
            Mat::from_fn(n, 1, |v, _| signal[v]),
            Mat::zeros(n, 1),
        )
    };
    let mut levels: Vec<_> = (1..=bank.level_count()).map(of_level).collect();
    move || {
        for (matrix, x, y) in &mut levels {
            for _ in 0..degree {
                sparse_dense_matmul(
                    black_box(y.as_mut()),
                    Accum::Replace,
                    matrix.as_ref(),
                    x.as_ref(),
                    1.0,
                    Par::Seq,
                );
            }
        }
    }
}
