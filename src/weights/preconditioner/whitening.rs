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

/// An edge with parallel ones, and its last row.
struct Regression {
    parallel: ParallelEdges,
    /// The slots whose edges were free when the row was solved, as bits.
    free_slots: u8,
    row: Row,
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
}

impl Whitening {
    pub fn new(parallel: Vec<ParallelEdges>) -> Self {
        let unsolved = |parallel: ParallelEdges| Regression {
            parallel,
            free_slots: 0,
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
        }
    }

    /// Restricts the whitening to the free edges.
    pub fn update(&mut self, is_free: &[bool]) {
        self.rows.clear();
        for regression in &mut self.regressions {
            let Row { edge, others, .. } = regression.row;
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
                self.rows.push(regression.row);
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
