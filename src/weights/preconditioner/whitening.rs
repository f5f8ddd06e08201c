//! A sparse G for which G' G is about the inverse of the overlaps: row e is edge e less its
//! regression on the edges nearly parallel to it.

use super::parallel_edges::{MOST_PARALLEL, ParallelEdges};

/// What the regression leaves of an edge is taken as at least this; single precision can tell no less.
const LEAST_LEFT: f64 = 1e-6;

/// A row of G. A slot that is not in use refers to the edge itself, with a coefficient of 0.
#[derive(Clone, Copy)]
struct Row {
    edge: u32,
    diagonal: f32,
    others: [u32; MOST_PARALLEL],
    coefficients: [f32; MOST_PARALLEL],
}

impl Row {
    /// Its edges with their coefficients.
    fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        let others = self
            .others
            .into_iter()
            .zip(self.coefficients)
            .filter(|&(other, _)| other != self.edge);
        others
            .chain([(self.edge, self.diagonal)])
            .map(|(e, coefficient)| (e as usize, coefficient.into()))
    }
}

/// An edge with parallel ones, and its last row.
struct Regression {
    parallel: ParallelEdges,
    /// The slots whose edges were free when the row was solved, as bits.
    free_slots: u8,
    row: Row,
    /// Whether that row is now one of G.
    is_in_use: bool,
}

impl Regression {
    /// Eliminates the free edges in turn from the matrix of overlaps, whose last row is the edge's.
    fn solve(&mut self, free_slots: u8) {
        const OWN: usize = MOST_PARALLEL;
        let mut overlaps = self.parallel.overlaps();
        // The same row operations, on the identity.
        let mut operations = [[0.0; OWN + 1]; OWN + 1];
        for (a, row) in operations.iter_mut().enumerate() {
            row[a] = 1.0;
        }
        for pivot in 0..OWN {
            let is_free = free_slots >> pivot & 1 == 1;
            if !is_free || overlaps[pivot][pivot] < LEAST_LEFT {
                continue;
            }
            for a in pivot + 1..=OWN {
                let factor = overlaps[a][pivot] / overlaps[pivot][pivot];
                for b in 0..=OWN {
                    overlaps[a][b] -= factor * overlaps[pivot][b];
                    operations[a][b] -= factor * operations[pivot][b];
                }
            }
            // An estimate does not know how the others overlap each other, so it uses the closest.
            if !self.parallel.is_measured {
                break;
            }
        }
        let diagonal = 1.0 / overlaps[OWN][OWN].max(LEAST_LEFT).sqrt();
        self.free_slots = free_slots;
        self.row.diagonal = diagonal as f32;
        self.row.coefficients =
            std::array::from_fn(|slot| (diagonal * operations[OWN][slot]) as f32);
    }
}

/// The rows ascend, and each refers to earlier edges only. Any other edge has a unit row.
pub(super) struct Whitening {
    regressions: Vec<Regression>,
    /// The rows of the free edges that have a free parallel edge.
    rows: Vec<Row>,
    /// The regressions that each edge is in, one edge after another, and where each edge's begin. They are
    /// empty until a projection needs them.
    columns: Vec<u32>,
    column_starts: Vec<u32>,
}

impl Whitening {
    pub fn new(parallel: Vec<ParallelEdges>) -> Self {
        let unsolved = |parallel: ParallelEdges| Regression {
            parallel,
            free_slots: 0,
            is_in_use: false,
            row: Row {
                edge: parallel.edge,
                diagonal: 1.0,
                others: parallel.others,
                coefficients: [0.0; MOST_PARALLEL],
            },
        };
        Self {
            regressions: parallel.into_iter().map(unsolved).collect(),
            rows: Vec::new(),
            columns: Vec::new(),
            column_starts: Vec::new(),
        }
    }

    /// Restricts the whitening to the free edges.
    pub fn update(&mut self, is_free: &[bool]) {
        self.rows.clear();
        for regression in &mut self.regressions {
            let Row { edge, others, .. } = regression.row;
            regression.is_in_use = false;
            if !is_free[edge as usize] {
                continue;
            }
            let mut free_slots = 0;
            for (slot, other) in others.into_iter().enumerate() {
                free_slots |= u8::from((other != edge) & is_free[other as usize]) << slot;
            }
            if free_slots != regression.free_slots {
                regression.solve(free_slots);
            }
            if free_slots != 0 {
                regression.is_in_use = true;
                self.rows.push(regression.row);
            }
        }
    }

    pub fn is_identity(&self) -> bool {
        self.rows.is_empty()
    }

    /// Prepares the two methods below, by a counting sort.
    pub fn index_columns(&mut self, edge_count: usize) {
        if !self.column_starts.is_empty() {
            return;
        }
        let mut ends = vec![0; edge_count + 1];
        for (e, _) in self
            .regressions
            .iter()
            .flat_map(|regression| regression.row.entries())
        {
            ends[e] += 1;
        }
        for e in 0..edge_count {
            ends[e + 1] += ends[e];
        }
        self.columns = vec![0; ends[edge_count] as usize];
        for (k, regression) in self.regressions.iter().enumerate() {
            for (e, _) in regression.row.entries() {
                ends[e] -= 1;
                self.columns[ends[e] as usize] = k as u32;
            }
        }
        self.column_starts = ends;
    }

    /// The rows that edge e is in, but for a unit row, each with its coefficient there.
    fn column(&self, e: usize) -> impl Iterator<Item = (&Row, f64)> {
        let places =
            &self.columns[self.column_starts[e] as usize..self.column_starts[e + 1] as usize];
        let in_use = places
            .iter()
            .map(|&k| &self.regressions[k as usize])
            .filter(|regression| regression.is_in_use);
        in_use.filter_map(move |Regression { row, .. }| {
            Some((row, row.entries().find(|entry| entry.0 == e)?.1))
        })
    }

    /// Of G' G.
    pub fn diagonal_entry(&self, e: usize) -> f64 {
        let beyond_unit_row = |(row, coefficient): (&Row, f64)| {
            coefficient.powi(2) - f64::from(row.edge as usize == e)
        };
        1.0 + self.column(e).map(beyond_unit_row).sum::<f64>()
    }

    /// Visits terms that add up to the other entries in column e of G' G.
    pub fn for_each_off_diagonal(&self, e: usize, mut visit: impl FnMut(usize, f64)) {
        for (row, own) in self.column(e) {
            for (f, coefficient) in row.entries().filter(|entry| entry.0 != e) {
                visit(f, own * coefficient);
            }
        }
    }

    /// x = G x.
    pub fn apply(&self, x: &mut [f64]) {
        for row in self.rows.iter().rev() {
            let term =
                |slot: usize| f64::from(row.coefficients[slot]) * x[row.others[slot] as usize];
            let regressed: f64 = (0..MOST_PARALLEL).map(term).sum();
            let own = &mut x[row.edge as usize];
            *own = f64::from(row.diagonal) * *own + regressed;
        }
    }

    /// x = G' x.
    pub fn apply_transposed(&self, x: &mut [f64]) {
        for row in &self.rows {
            let own = x[row.edge as usize];
            for (other, coefficient) in row.others.into_iter().zip(row.coefficients) {
                x[other as usize] += f64::from(coefficient) * own;
            }
            x[row.edge as usize] = f64::from(row.diagonal) * own;
        }
    }
}
