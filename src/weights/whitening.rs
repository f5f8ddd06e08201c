//! A sparse factor G of the inverse of the overlaps, G' G: row e is edge e less its regression on its twins.

use super::parallel_edges::{MOST, ParallelEdges};

/// What is left of an edge by its twins is taken as at least this; single precision can tell no less.
const LEAST_LEFT: f64 = 1e-6;

struct Row {
    twins: ParallelEdges,
    /// The twins that were free when the row was solved, as bits.
    live: u8,
    own: f32,
    others: [f32; MOST],
}

impl Row {
    /// Eliminates the live twins in turn from the matrix of overlaps, whose last row is the edge's.
    fn solve(&mut self, live: u8) {
        let mut t = self.twins.overlaps();
        let mut rows: [[f64; MOST + 1]; MOST + 1] =
            std::array::from_fn(|a| std::array::from_fn(|b| f64::from(u8::from(a == b))));
        for p in (0..MOST).filter(|p| live >> p & 1 == 1) {
            if t[p][p] < LEAST_LEFT {
                continue;
            }
            for a in p + 1..=MOST {
                let factor = t[a][p] / t[p][p];
                t[a] = std::array::from_fn(|b| t[a][b] - factor * t[p][b]);
                rows[a] = std::array::from_fn(|b| rows[a][b] - factor * rows[p][b]);
            }
            if !self.twins.is_measured {
                break;
            }
        }
        let own = 1.0 / t[MOST][MOST].max(LEAST_LEFT).sqrt();
        (self.live, self.own, self.others) = (
            live,
            own as f32,
            std::array::from_fn(|p| (own * rows[MOST][p]) as f32),
        );
    }
}

/// Its rows ascend, and each refers to earlier edges only. An edge with no twin has a unit row.
#[derive(Default)]
pub(super) struct Whitening {
    rows: Vec<Row>,
    /// The rows with a live twin. A slot with none refers to the edge itself, with a coefficient of 0.
    active: Vec<(u32, f32, [u32; MOST], [f32; MOST])>,
}

impl Whitening {
    pub fn new(twins: Vec<ParallelEdges>) -> Self {
        Self {
            rows: twins
                .into_iter()
                .map(|twins| Row {
                    twins,
                    live: 0,
                    own: 1.0,
                    others: [0.0; MOST],
                })
                .collect(),
            active: Vec::new(),
        }
    }

    pub fn update(&mut self, free: &[bool]) {
        self.active.clear();
        for row in self
            .rows
            .iter_mut()
            .filter(|row| free[row.twins.edge as usize])
        {
            let ParallelEdges { edge, others, .. } = row.twins;
            let live = (0..MOST).fold(0, |bits, p| {
                bits | u8::from((others[p] != edge) & free[others[p] as usize]) << p
            });
            if live != row.live {
                row.solve(live);
            }
            if live != 0 {
                self.active.push((edge, row.own, others, row.others));
            }
        }
    }

    /// x = G x.
    pub fn apply(&self, x: &mut [f64]) {
        for (e, own, others, coefficients) in self.active.iter().rev() {
            let sum: f64 = (0..MOST)
                .map(|p| f64::from(coefficients[p]) * x[others[p] as usize])
                .sum();
            x[*e as usize] = f64::from(*own) * x[*e as usize] + sum;
        }
    }

    /// x = G' x.
    pub fn apply_transposed(&self, x: &mut [f64]) {
        for (e, own, others, coefficients) in &self.active {
            let value = x[*e as usize];
            (0..MOST).for_each(|p| x[others[p] as usize] += f64::from(coefficients[p]) * value);
            x[*e as usize] = f64::from(*own) * value;
        }
    }
}
