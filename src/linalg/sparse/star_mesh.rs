//! The sparse factor L D L' of a network, by the star-mesh transform.
//!
//! Eliminating a vertex joins each two of its neighbours by the product of their weights over its
//! pivot, and shares its loop out among them. The pivot is the sum of its weights and its loop. While
//! no loop is negative nothing is subtracted, so a light edge keeps its digits beside a heavy one.

use faer::sparse::linalg::cholesky::simplicial::SymbolicSimplicialCholesky;

use crate::support::error::Result;
use crate::support::run::Run;

/// The run is asked whether to stop after this many updates, a few milliseconds' worth.
const UPDATES_BETWEEN_POLLS: usize = 1 << 20;

/// Writes the factor of the network with these weighted edges and loops, as faer lays it out: each column
/// has its pivot, and then its entries of L. Vertex v is column `column_of[v]`.
pub(in crate::linalg) fn factor(
    edges: impl Iterator<Item = (usize, usize, f64)>,
    loops: impl Iterator<Item = f64>,
    pattern: &SymbolicSimplicialCholesky<usize>,
    column_of: &[usize],
    factor: &mut [f64],
    run: Run<'_>,
) -> Result<()> {
    let (starts, rows) = (pattern.col_ptr(), pattern.row_idx());
    let rows_of = |column: usize| &rows[starts[column]..starts[column + 1]];

    // Until it is eliminated, a column holds its vertex's loop and weights.
    factor.fill(0.0);
    for (&column, own_loop) in column_of.iter().zip(loops) {
        factor[starts[column]] = own_loop;
    }
    for (i, j, weight) in edges {
        let column = column_of[i].min(column_of[j]);
        let row = column_of[i].max(column_of[j]);
        factor[starts[column] + place_of(row, rows_of(column), 0)] = weight;
    }

    let mut updates = 0;
    for k in 0..column_of.len() {
        let (star, later) = factor[starts[k]..].split_at_mut(rows_of(k).len());
        let own_loop = star[0];
        let pivot = star.iter().sum();
        star[0] = pivot;
        for (at, &neighbour) in rows_of(k).iter().enumerate().skip(1) {
            let share = star[at] / pivot;
            let mesh = &mut later[starts[neighbour] - starts[k + 1]..];
            mesh[0] += share * own_loop;
            let mut place = 0;
            for (&row, weight) in rows_of(k).iter().zip(&*star).skip(at + 1) {
                place = place_of(row, rows_of(neighbour), place + 1);
                mesh[place] += share * weight;
            }
            star[at] = -share;
        }
        updates += star.len().pow(2);
        if updates >= UPDATES_BETWEEN_POLLS {
            updates = 0;
            run.fail_if_stopped("the factor")?;
        }
    }
    Ok(())
}

/// The place of a row that is among these ascending ones, at `earliest` or later. Mostly it is there.
#[inline]
pub(in crate::linalg) fn place_of(row: usize, rows: &[usize], earliest: usize) -> usize {
    if rows[earliest] == row {
        return earliest;
    }
    earliest + rows[earliest..].partition_point(|&other| other < row)
}
