//! A sparse symmetric matrix, in a unit that keeps its inverse in range.

use crate::linalg::wide::Wide;
use crate::support::error::Result;
use crate::support::memory;

pub(super) const WHAT: &str = "the eigenvectors";

/// No value is larger than this power of two, which leaves room for sums.
const LARGEST_EXPONENT: f64 = 990.0;
// Two eigenvalues are copies of one if they differ by no more than both these shares: of their size,
// and of the matrix's norm. Copies come out some tens of eps of the norm apart.
const REPEATED_SHARE_OF_SIZE: f64 = 1e-10;
pub(super) const REPEATED_SHARE_OF_NORM: f64 = 1e-13;
/// The rounding of the diagonal alone splits a repeated eigenvalue by up to this share of it, however
/// small that eigenvalue is. So it is with the zeros of a normalised Laplacian.
pub(super) const SPLIT_BY_ROUNDING: f64 = 32.0 * f64::EPSILON;
/// The residual of an eigenpair at a vertex may be this share of its eigenvalue,
const RESIDUAL_SHARE: f64 = 1e-8;
/// and this share of the row's magnitudes, which covers the rounding of the vector's entries.
const RESIDUAL_ROUNDING: f64 = 256.0 * f64::EPSILON;

pub(crate) struct Eigenpairs {
    /// Ascending.
    pub values: Vec<f64>,
    /// Orthonormal, one after another.
    pub vectors: Vec<f64>,
}

/// What a matrix with no positive entry off its diagonal and no negative row sum is made of.
pub(crate) struct Network {
    /// The row sums.
    pub loops: Vec<f64>,
    /// The components that have no loop, numbered from 0, for each vertex that is in one. Their
    /// constants span the null space.
    pub floating: Vec<Option<u32>>,
}

/// The lower triangle in compressed columns. Each column starts with its diagonal entry.
pub(crate) struct SparseMatrix {
    pub(super) starts: Vec<usize>,
    pub(super) rows: Vec<usize>,
    pub(super) values: Vec<f64>,
    pub(super) network: Option<Network>,
    /// The caller's entries are the values times this power of two.
    pub(super) unit: f64,
    /// Gershgorin's bound below every eigenvalue.
    pub(super) floor: f64,
    /// His bound above every magnitude.
    pub(super) norm: f64,
    /// The least magnitude on the diagonal, but for zeros.
    pub(super) least_diagonal: f64,
}

impl SparseMatrix {
    /// From finite entries. Those above the diagonal are sorted by row, then column.
    pub fn new(
        diagonal: &[f64],
        upper: impl Iterator<Item = (usize, usize, f64)> + Clone,
        mut network: Option<Network>,
    ) -> Result<Self> {
        let len = diagonal.len() + upper.clone().count();
        let mut starts = memory::with_capacity(diagonal.len() + 1, WHAT)?;
        let mut rows = memory::with_capacity(len, WHAT)?;
        let mut values = memory::with_capacity(len, WHAT)?;
        let mut upper = upper.peekable();
        for (v, &entry) in diagonal.iter().enumerate() {
            starts.push(rows.len());
            rows.push(v);
            values.push(entry);
            while let Some((_, row, entry)) = upper.next_if(|&(i, _, _)| i == v) {
                rows.push(row);
                values.push(entry);
            }
        }
        starts.push(rows.len());

        // A faint edge gives a network a frequency of its own size, and any other matrix none.
        let magnitudes = values.iter().map(|x| x.abs());
        let largest = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
        let least_diagonal = least_magnitude(diagonal, largest);
        let least = match &network {
            Some(network) => least_magnitude(&network.loops, least_magnitude(&values, largest)),
            None => least_diagonal,
        };
        let exponent = least.log2().midpoint(largest.log2()) - 1.0;
        let unit = exponent
            .max(largest.log2() - LARGEST_EXPONENT)
            .floor()
            .exp2();
        let loops = network.iter_mut().flat_map(|network| &mut network.loops);
        for value in values.iter_mut().chain(loops) {
            *value /= unit;
        }
        let mut matrix = Self {
            starts,
            rows,
            values,
            network,
            unit,
            floor: f64::INFINITY,
            norm: 1.0,
            least_diagonal: least_diagonal / unit,
        };
        for (v, radius) in matrix.radii()?.into_iter().enumerate() {
            matrix.floor = matrix.floor.min(matrix.diagonal(v) - radius);
            matrix.norm = matrix.norm.max(matrix.diagonal(v).abs() + radius);
        }
        Ok(matrix)
    }

    pub fn n(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn diagonal(&self, v: usize) -> f64 {
        self.values[self.starts[v]]
    }

    /// The number of entries below the diagonal.
    pub(super) fn edge_count(&self) -> usize {
        self.values.len() - self.n()
    }

    /// A loop that makes this vertex's floating component definite.
    pub(super) fn grounding_loop(&self, v: usize) -> f64 {
        let degree = self.diagonal(v);
        if degree > 0.0 { degree } else { 1.0 }
    }

    /// The entries below the diagonal, as column, row and value.
    pub(super) fn below_diagonal(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.n()).flat_map(move |v| {
            (self.starts[v] + 1..self.starts[v + 1]).map(move |k| (v, self.rows[k], self.values[k]))
        })
    }

    /// For each row, the sum of its magnitudes off the diagonal.
    fn radii(&self) -> Result<Vec<f64>> {
        let mut radii = memory::filled(self.n(), 0.0, WHAT)?;
        for (i, j, entry) in self.below_diagonal() {
            radii[i] += entry.abs();
            radii[j] += entry.abs();
        }
        Ok(radii)
    }

    pub(super) fn to_dense<T: Copy + From<f64>>(&self) -> Result<Vec<T>> {
        let n = self.n();
        let mut dense = memory::filled(n * n, T::from(0.0), WHAT)?;
        let diagonal = (0..n).map(|v| (v, v, self.diagonal(v)));
        for (i, j, entry) in diagonal.chain(self.below_diagonal()) {
            dense[i * n + j] = entry.into();
            dense[j * n + i] = entry.into();
        }
        Ok(dense)
    }

    /// The number of a network's floating components; 0 for any other matrix.
    pub(super) fn known_zeros(&self) -> usize {
        let labels = self.network.iter().flat_map(|network| &network.floating);
        labels.flatten().max().map_or(0, |&last| last as usize + 1)
    }

    /// The vertices of one of those components.
    pub(super) fn floating_vertices(
        &self,
        component: usize,
    ) -> impl Iterator<Item = usize> + Clone {
        let labels = self.network.iter().flat_map(|network| &network.floating);
        let is_member = move |&(_, label): &(usize, &Option<u32>)| *label == Some(component as u32);
        labels.enumerate().filter(is_member).map(|(v, _)| v)
    }

    /// Writes its constant, as a unit vector.
    pub(super) fn write_constant(&self, component: usize, vector: &mut [f64]) {
        let members = self.floating_vertices(component);
        let entry = 1.0 / (members.clone().count() as f64).sqrt();
        vector.fill(0.0);
        for v in members {
            vector[v] = entry;
        }
    }

    /// How far the copies of this eigenvalue may lie from it.
    pub(super) fn tie_width(&self, value: f64) -> f64 {
        let by_rounding = match self.network {
            Some(_) => 0.0,
            None => SPLIT_BY_ROUNDING * self.least_diagonal,
        };
        let width = (REPEATED_SHARE_OF_SIZE * value.abs()).max(by_rounding);
        width.min(REPEATED_SHARE_OF_NORM * self.norm)
    }

    /// Takes (A - shift I) x from `residual`.
    pub(super) fn subtract_product(&self, shift: f64, x: &[f64], residual: &mut [f64]) {
        let Some(network) = &self.network else {
            for (v, residual) in residual.iter_mut().enumerate() {
                *residual -= (self.diagonal(v) - shift) * x[v];
            }
            for (i, j, entry) in self.below_diagonal() {
                residual[i] -= entry * x[j];
                residual[j] -= entry * x[i];
            }
            return;
        };
        for ((residual, x), own_loop) in residual.iter_mut().zip(x).zip(&network.loops) {
            *residual -= (own_loop - shift) * x;
        }
        for (i, j, entry) in self.below_diagonal() {
            let current = entry * (x[j] - x[i]);
            residual[i] -= current;
            residual[j] += current;
        }
    }

    /// Whether these are eigenpairs at every vertex, by the entries themselves and not by a factor.
    pub(super) fn confirms<'a>(
        &self,
        pairs: impl Iterator<Item = (f64, &'a [f64])>,
    ) -> Result<bool> {
        let radii = self.radii()?;
        let mut residual = memory::filled(self.n(), 0.0, WHAT)?;
        for (value, vector) in pairs {
            residual.fill(0.0);
            self.subtract_product(value, vector, &mut residual);
            let is_small = |(v, residual): (usize, &f64)| {
                let rounding = RESIDUAL_ROUNDING * (self.diagonal(v).abs() + radii[v]);
                residual.abs() <= RESIDUAL_SHARE * value.abs() + rounding
            };
            if !residual.iter().enumerate().all(is_small) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// x' A x, with no digit lost to cancellation: a network's terms are all positive, and those of any
    /// other matrix are added in twice the precision.
    pub(super) fn energy(&self, x: &[f64]) -> f64 {
        if let Some(network) = &self.network {
            let of_loops = network.loops.iter().zip(x).map(|(own, x)| own * x * x);
            let of_edges = self
                .below_diagonal()
                .map(|(i, j, entry)| -entry * (x[i] - x[j]).powi(2));
            return of_loops.chain(of_edges).sum();
        }
        let diagonal = (0..self.n()).map(|v| (v, v, self.diagonal(v)));
        let both_sides = self
            .below_diagonal()
            .map(|(i, j, entry)| (i, j, 2.0 * entry));
        let term =
            |(i, j, entry): (usize, usize, f64)| Wide::from(entry) * x[i].into() * x[j].into();
        diagonal.chain(both_sides).map(term).sum::<Wide>().rounded
    }
}

/// The least of `most` and the magnitudes that are normal numbers.
fn least_magnitude(values: &[f64], most: f64) -> f64 {
    let magnitudes = values.iter().map(|x| x.abs());
    magnitudes.filter(|x| x.is_normal()).fold(most, f64::min)
}
