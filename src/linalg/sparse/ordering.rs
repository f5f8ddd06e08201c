//! A fill-reducing order of elimination, with its elimination tree.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::rows::CompressedRows;
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_FACTOR_ENTRIES;
use crate::support::memory;
use crate::support::run::Run;

/// No column, or no node.
pub(super) const NONE: u32 = u32::MAX;

/// The share by which a factorisation's work may grow before an order is found afresh. Finding one
/// takes as long as several factorisations, and a pattern serves for some tens of them.
const MAX_WORK_GROWTH: f64 = 0.12;
/// The work goes roughly as the cube of the number of entries, so an order is not even tried on a
/// pattern whose size has changed by a larger share than this.
const MAX_SIZE_CHANGE: f64 = MAX_WORK_GROWTH / 3.0;

/// An order of elimination, which can serve a later pattern that is close to its own.
#[derive(Clone)]
pub(crate) struct Order {
    /// The column of the factor that each vertex becomes.
    pub(super) column_of: Vec<u32>,
    /// The entries, and the work, of the pattern that it was found for.
    original_entries: usize,
    original_work: f64,
}

/// The shape of the factor under an order.
pub(super) struct EliminationTree {
    /// For each column, the row of its first entry below the diagonal.
    pub parent: Vec<u32>,
    /// For each column, its number of entries below the diagonal.
    pub lengths: Vec<u32>,
}

/// The inverse of a permutation.
pub(super) fn inverse_of(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    for (k, &image) in permutation.iter().enumerate() {
        inverse[image as usize] = k as u32;
    }
    inverse
}

/// The `earlier` order if it still serves, and else a new one. `None` if a factorisation in a new
/// order would take more than `max_multiplications`.
pub(super) fn choose(
    pattern: &CompressedRows<u32>,
    max_multiplications: f64,
    earlier: Option<Order>,
    run: Run<'_>,
) -> Result<Option<(Order, EliminationTree)>> {
    let entries = pattern.entry_count() / 2;
    if let Some(order) = earlier
        && entries.abs_diff(order.original_entries) as f64 <= MAX_SIZE_CHANGE * entries as f64
    {
        let tree = EliminationTree::new(pattern, &order.column_of);
        if tree.work() <= (1.0 + MAX_WORK_GROWTH) * order.original_work {
            return Ok(Some((order, tree)));
        }
    }

    run.heartbeat();
    let (column_of, flops) = minimum_degree(pattern)?;
    run.heartbeat();
    if flops.n_mult_subs_ldl > max_multiplications {
        return Ok(None);
    }
    let factor_entries = flops.n_div;
    ensure!(
        factor_entries <= MAX_FACTOR_ENTRIES as f64,
        Limit,
        "the Cholesky factor of {entries} pairs on {} vertices fills in to about \
         {factor_entries:.0} entries, past the limit of {MAX_FACTOR_ENTRIES}; allow fewer pairs, \
         set a penalty, or ask for a tree",
        pattern.vertex_count()
    );
    let tree = EliminationTree::new(pattern, &column_of);
    let order = Order {
        column_of,
        original_entries: entries,
        original_work: tree.work(),
    };
    Ok(Some((order, tree)))
}

/// Each vertex's column in faer's approximate minimum degree ordering, and what that order costs.
fn minimum_degree(pattern: &CompressedRows<u32>) -> Result<(Vec<u32>, amd::FlopCount)> {
    let n = pattern.vertex_count();
    let mut starts = Vec::with_capacity(n + 1);
    let mut rows = Vec::with_capacity(pattern.entry_count() / 2);
    starts.push(0);
    for v in 0..n {
        rows.extend(pattern.neighbours(v).take_while(|&u| u < v));
        starts.push(rows.len());
    }
    let upper = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &rows);

    let need = amd::order_scratch::<usize>(n, rows.len());
    let exhausted = || memory::exhausted(need.size_bytes(), "ordering the vertices");
    let mut scratch = MemBuffer::try_new(need).map_err(|_| exhausted())?;
    let mut vertex_at = vec![0usize; n];
    let mut column_of = vec![0usize; n];
    let flops = amd::order(
        &mut vertex_at,
        &mut column_of,
        upper,
        Default::default(),
        MemStack::new(&mut scratch),
    )
    .map_err(|_| exhausted())?;
    let column_of = column_of.into_iter().map(|column| column as u32).collect();
    Ok((column_of, flops))
}

impl EliminationTree {
    /// Row k of the factor is the union of the tree's paths from the entries of row k of the matrix
    /// up to k.
    fn new(pattern: &CompressedRows<u32>, column_of: &[u32]) -> Self {
        let n = column_of.len();
        let mut parent = vec![NONE; n];
        let mut lengths = vec![0; n];
        let mut last_row_seen = vec![NONE; n];
        for (row, vertex) in (0u32..).zip(inverse_of(column_of)) {
            for neighbour in pattern.neighbours(vertex as usize) {
                let mut column = column_of[neighbour] as usize;
                while column < row as usize && last_row_seen[column] != row {
                    last_row_seen[column] = row;
                    lengths[column] += 1;
                    if parent[column] == NONE {
                        parent[column] = row;
                    }
                    column = parent[column] as usize;
                }
            }
        }
        Self { parent, lengths }
    }

    /// About twice the multiplications of a factorisation.
    fn work(&self) -> f64 {
        self.lengths.iter().map(|&len| f64::from(len).powi(2)).sum()
    }
}
