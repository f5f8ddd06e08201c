//! Size limits. Past one, a call fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit).

use crate::support::error::{Result, ensure};

/// Vertices of a dense similarity, penalty matrix, accumulator or Fourier basis.
pub const MAX_DENSE_VERTICES: usize = 32_768;
/// Vertices of a sparse similarity.
pub const MAX_SPARSE_VERTICES: usize = 67_108_864;
/// Triplets of a sparse similarity, or pairs in a list.
pub const MAX_ENTRIES: usize = 1_073_741_824;
/// Nonzeros in a Cholesky factor.
pub const MAX_FACTOR_ENTRIES: usize = 536_870_912;
/// The width or the height of training blocks. A larger one is an `Argument` error.
pub const MAX_BLOCK_SIDE: usize = 64;
/// Pixels in a block, for the graph form of a transform.
pub const MAX_GRAPH_FORM_PIXELS: usize = 1024;
/// Transforms in a learned set.
pub const MAX_SET_SIZE: usize = 256;
/// The largest number of a mode, in residuals and codebooks. A larger one is an `Argument` error.
pub const MAX_MODE: usize = 4095;

pub(crate) fn check_dense(n: usize) -> Result<()> {
    check_vertices(
        n,
        MAX_DENSE_VERTICES,
        "a dense matrix; use fewer, or a sparse similarity",
    )
}

pub(crate) fn check_sparse(n: usize) -> Result<()> {
    check_vertices(n, MAX_SPARSE_VERTICES, "a graph; split the problem")
}

fn check_vertices(n: usize, most: usize, advice: &str) -> Result<()> {
    ensure!(n > 0, Argument, "n is 0; a graph needs at least one vertex");
    ensure!(
        n <= most,
        Limit,
        "{n} vertices are past the limit of {most} for {advice}"
    );
    Ok(())
}

pub(crate) fn check_entries(count: usize) -> Result<()> {
    ensure!(
        count <= MAX_ENTRIES,
        Limit,
        "{count} entries are past the limit of {MAX_ENTRIES}; pass fewer"
    );
    Ok(())
}

pub(crate) fn check_block_sides(width: usize, height: usize) -> Result<()> {
    let sides = 2..=MAX_BLOCK_SIDE;
    ensure!(
        sides.contains(&width) && sides.contains(&height),
        Argument,
        "the blocks are {width} x {height}; use a width and a height from 2 to {MAX_BLOCK_SIDE}"
    );
    Ok(())
}
