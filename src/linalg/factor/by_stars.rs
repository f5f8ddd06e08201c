//! Solves and the selected inverse from the star-mesh factor of a network.
//!
//! Think of the loops as edges to one more vertex, the ground, where every signal is 0. Given the later vertices,
//! vertex k is the mean of its neighbours in the factor, with the shares p_a, plus noise of variance 1 / pivot. So its
//! resistance to any neighbour j is
//!
//! rho_kj = 1 / pivot + sum_a p_a rho_aj - sum_ab p_a p_b rho_ab / 2,
//!
//! and its variance is its resistance to the ground. No term is far above the result, so every resistance keeps its
//! digits, however small it is beside the variances.

use faer::Side;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::simplicial::SymbolicSimplicialCholesky;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};

use super::matrix::{MMatrix, SelectedInverse, WHAT};
use crate::linalg::sparse::star_mesh::{self, place_of};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// What the ordering holds for each entry of the matrix, rounded up.
const ANALYSIS_BYTES_PER_ENTRY: usize = 128;
/// An entry of the factor has a value, a row and a resistance.
const BYTES_PER_FACTOR_ENTRY: usize = 24;

pub(super) struct StarFactor {
    symbolic: SymbolicCholesky<usize>,
    /// Each column has its pivot, and then minus its shares.
    values: Vec<f64>,
}

impl StarFactor {
    /// `None` if a pivot is 0, or out of a double's range.
    pub fn new(matrix: &MMatrix, loops: &[f64], run: Run<'_>) -> Result<Option<Self>> {
        let mut factor = Self {
            symbolic: analyse(matrix, run)?,
            values: Vec::new(),
        };
        let entries = factor.symbolic.len_val();
        let _memory = run.reserve(BYTES_PER_FACTOR_ENTRY * entries, WHAT)?;
        let mut values = memory::filled(entries, 0.0, WHAT)?;
        let edges = matrix
            .links
            .iter()
            .map(|link| (link.i as usize, link.j as usize, link.weight));
        star_mesh::factor(
            edges,
            loops.iter().copied(),
            factor.pattern(),
            factor.column_of(),
            &mut values,
            run,
        )?;
        factor.values = values;
        let is_definite = factor.pivots().all(f64::is_normal);
        Ok(is_definite.then_some(factor))
    }

    fn pattern(&self) -> &SymbolicSimplicialCholesky<usize> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(pattern) => pattern,
            SymbolicCholeskyRaw::Supernodal(_) => unreachable!("the analysis asks for columns"),
        }
    }

    fn column_of(&self) -> &[usize] {
        self.symbolic
            .perm()
            .expect("the analysis asks for an ordering")
            .arrays()
            .1
    }

    fn pivots(&self) -> impl Iterator<Item = f64> {
        let starts = &self.pattern().col_ptr()[..self.column_of().len()];
        starts.iter().map(|&start| self.values[start])
    }

    /// The pivot of a column, its later neighbours, and minus their shares.
    fn column(&self, k: usize) -> (f64, &[usize], &[f64]) {
        let starts = self.pattern().col_ptr();
        let below = starts[k] + 1..starts[k + 1];
        (
            self.values[starts[k]],
            &self.pattern().row_idx()[below.clone()],
            &self.values[below],
        )
    }

    pub fn log_det(&self) -> f64 {
        self.pivots().map(f64::ln).sum()
    }

    /// Shares each entry of `vector` out among the later ones, as its loop was, and divides it by its pivot.
    /// `x` gets the result, in the order of elimination.
    fn forward(&self, vector: &[f64], x: &mut [f64]) {
        for (&column, &entry) in self.column_of().iter().zip(vector) {
            x[column] = entry;
        }
        for k in 0..x.len() {
            let (pivot, rows, entries) = self.column(k);
            for (&row, entry) in rows.iter().zip(entries) {
                x[row] -= entry * x[k];
            }
            x[k] /= pivot;
        }
    }

    /// Multiplies vectors, which lie one after another, by the inverse.
    pub fn solve_in_place(&self, vectors: &mut [f64]) -> Result<()> {
        let mut x = memory::filled(self.column_of().len(), 0.0, WHAT)?;
        for vector in vectors.chunks_exact_mut(x.len()) {
            self.forward(vector, &mut x);
            for k in (0..x.len()).rev() {
                let (_, rows, entries) = self.column(k);
                for (&row, entry) in rows.iter().zip(entries) {
                    x[k] -= entry * x[row];
                }
            }
            for (&column, entry) in self.column_of().iter().zip(vector) {
                *entry = x[column];
            }
        }
        Ok(())
    }

    pub fn selected_inverse(
        &self,
        matrix: &MMatrix,
        loops: &[f64],
        run: Run<'_>,
    ) -> Result<SelectedInverse> {
        let (starts, rows) = (self.pattern().col_ptr(), self.pattern().row_idx());
        let column_of = self.column_of();
        let table = self.resistances(loops, run)?;
        let variances =
            memory::collect(column_of.iter().map(|&column| table[starts[column]]), WHAT)?;
        let mut resistances = memory::with_capacity(matrix.links.len(), WHAT)?;
        let mut covariances = memory::with_capacity(matrix.links.len(), WHAT)?;
        for link in &matrix.links {
            let (i, j) = (link.i as usize, link.j as usize);
            let column = column_of[i].min(column_of[j]);
            let row = column_of[i].max(column_of[j]);
            let resistance =
                table[starts[column] + place_of(row, &rows[starts[column]..starts[column + 1]], 0)];
            resistances.push(resistance);
            covariances.push(0.5 * (variances[i] + variances[j] - resistance));
        }
        Ok(SelectedInverse {
            variances,
            covariances,
            resistances,
        })
    }

    /// In the layout of the factor, with the resistance to the ground in the place of each pivot.
    fn resistances(&self, loops: &[f64], run: Run<'_>) -> Result<Vec<f64>> {
        let (starts, rows) = (self.pattern().col_ptr(), self.pattern().row_idx());
        let mut ground_shares = memory::filled(loops.len(), 0.0, WHAT)?;
        self.forward(loops, &mut ground_shares);
        let mut table = memory::filled(self.values.len(), 0.0, WHAT)?;
        for (k, &ground_share) in ground_shares.iter().enumerate().rev() {
            run.fail_if_stopped(WHAT)?;
            let (pivot, neighbours, entries) = self.column(k);
            let (own, later) = table[starts[k]..].split_at_mut(1 + neighbours.len());
            let (to_ground, to_neighbours) = own.split_at_mut(1);

            // First each place gets the mean resistance from the neighbours to it.
            for (a, &neighbour) in neighbours.iter().enumerate() {
                let known = &later[starts[neighbour] - starts[k + 1]..];
                let known_rows = &rows[starts[neighbour]..starts[neighbour + 1]];
                to_ground[0] -= entries[a] * known[0];
                to_neighbours[a] += ground_share * known[0];
                let mut place = 0;
                for b in a + 1..neighbours.len() {
                    place = place_of(neighbours[b], known_rows, place + 1);
                    to_neighbours[a] -= entries[b] * known[place];
                    to_neighbours[b] -= entries[a] * known[place];
                }
            }
            let among_neighbours: f64 = entries
                .iter()
                .zip(&*to_neighbours)
                .map(|(entry, mean)| -entry * mean)
                .sum();
            let spread = 0.5 * (ground_share * to_ground[0] + among_neighbours);
            for resistance in own {
                *resistance = 1.0 / pivot + (*resistance - spread);
            }
        }
        Ok(table)
    }
}

fn analyse(matrix: &MMatrix, run: Run<'_>) -> Result<SymbolicCholesky<usize>> {
    let n = matrix.n();
    let bytes = ANALYSIS_BYTES_PER_ENTRY * (n + matrix.links.len());
    let _memory = run.reserve(bytes, WHAT)?;
    let mut starts = memory::with_capacity(n + 1, WHAT)?;
    let mut rows = memory::with_capacity(n + matrix.links.len(), WHAT)?;
    let mut links = matrix.links.iter().peekable();
    for v in 0..n {
        starts.push(rows.len());
        rows.push(v);
        while let Some(link) = links.next_if(|link| link.i as usize == v) {
            rows.push(link.j as usize);
        }
    }
    starts.push(rows.len());
    let by_columns = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
        ..Default::default()
    };
    let lower = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &rows);
    factorize_symbolic_cholesky(lower, Side::Lower, SymmetricOrdering::Amd, by_columns)
        .map_err(|_| memory::exhausted(bytes, WHAT))
}
