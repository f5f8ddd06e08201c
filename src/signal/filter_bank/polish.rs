//! Moving a bank's weights and diagonals up the gradient of its coding gain.
//!
//! Each graph is the most likely for its own level, which knows nothing of the filters or of the levels
//! after it. The rate of the whole bank is the sum over the coefficients of log(variance) and of
//! log(squared norm of the synthesis vector). With R R' the covariance, the variances are the squared
//! rows of the analysis of R, and the norms those of the dual map of I. Lifting steps can be undone, so
//! the gradient comes from running them backwards, with nothing stored.

use super::bank::FilterBank;
use super::level::{Level, Part};
use super::lifting::{self, Map, gather, scatter};
use crate::graph::Edge;
use crate::linalg::dense::upper_root;
use crate::linalg::simd::{dot, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

const WHAT: &str = "the gradient of the coding gain";
/// The columns of R that go through the levels together. A tap's products are summed once for so many.
const COLUMNS: usize = 32;
/// On textures, twice as many gained under 0.03 dB on patches that were held out.
const STEPS: f64 = 40.0;
/// Steps times taps times vertices stay under this: a few seconds.
const MAX_WORK: f64 = 2e9;
// The search is Rprop, on the logarithms: each has its own step, which grows while its slope keeps
// its sign and is cut when that turns. The factors are the method's usual ones.
const FIRST_STEP: f64 = 0.02;
const STEP_GROWTH: f64 = 1.2;
const STEP_CUT: f64 = 0.5;
const MAX_STEP: f64 = 0.3;

type Columns = Vec<[f64; COLUMNS]>;

/// One number for each weight and each vertex of a level.
#[derive(Clone)]
struct PerEntry<T> {
    edges: Vec<T>,
    vertices: Vec<T>,
}

impl<T: Clone> PerEntry<T> {
    fn for_levels(bank: &FilterBank, value: T) -> Result<Vec<Self>> {
        let for_level = |level: &Level| {
            Ok(Self {
                edges: memory::filled(level.edges.len(), value.clone(), WHAT)?,
                vertices: memory::filled(bank.vertex_count(), value.clone(), WHAT)?,
            })
        };
        bank.levels.iter().map(for_level).collect()
    }
}

/// Rprop's state for one logarithm.
#[derive(Clone)]
struct Stepper {
    step: f64,
    last_slope: f64,
}

impl Stepper {
    /// What the value is to be multiplied by.
    fn factor(&mut self, slope: f64) -> f64 {
        if slope * self.last_slope < 0.0 {
            self.step *= STEP_CUT;
            self.last_slope = 0.0;
            return 1.0;
        }
        if slope * self.last_slope > 0.0 {
            self.step = MAX_STEP.min(self.step * STEP_GROWTH);
        }
        self.last_slope = slope;
        if slope == 0.0 {
            1.0
        } else {
            (-self.step.copysign(slope)).exp()
        }
    }
}

/// Leaves the bank with the best weights that it finds for this covariance. The first `fixed_levels`
/// stay as they are. No edge comes or goes.
pub(super) fn polish(
    bank: &mut FilterBank,
    covariance: &[f64],
    fixed_levels: usize,
    effort: f64,
    run: Run<'_>,
) -> Result<()> {
    let n = bank.vertex_count();
    // The root, its columns, those of I, and the two at work.
    let _memory = run.reserve(4 * n * n.next_multiple_of(COLUMNS) * size_of::<f64>(), WHAT)?;
    let mut root = memory::filled(n * n, 0.0, WHAT)?;
    upper_root(covariance, n, &mut root);
    let inputs = [
        (Map::Analysis, in_groups(n, |v, k| root[v * n + k])),
        (Map::Dual, in_groups(n, |v, k| f64::from(v == k))),
    ];

    let taps = bank.filters.lifting_steps.len()
        * bank
            .levels
            .iter()
            .map(|level| level.edges.len())
            .sum::<usize>();
    let steps = effort * STEPS.min(MAX_WORK / (taps * n) as f64);
    let mut steppers = PerEntry::for_levels(
        bank,
        Stepper {
            step: FIRST_STEP,
            last_slope: 0.0,
        },
    )?;
    let mut current = bank.clone();
    let mut least_rate = f64::INFINITY;
    for _ in 0..steps as usize {
        let mut slopes = PerEntry::for_levels(bank, 0.0)?;
        let rate: f64 = inputs
            .iter()
            .map(|(map, input)| add_slopes(&current, *map, input.clone(), &mut slopes, run))
            .sum();
        if run.is_interrupted() || !rate.is_finite() {
            break;
        }
        if rate < least_rate {
            least_rate = rate;
            bank.levels.clone_from(&current.levels);
        }
        for k in fixed_levels..current.levels.len() {
            current.levels[k] = stepped(&current.levels[k], &slopes[k], &mut steppers[k])?;
        }
    }
    Ok(())
}

/// An n x n matrix, as groups of its columns.
fn in_groups(n: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Columns> {
    let row = |v: usize, first: usize| {
        std::array::from_fn(|k| {
            if first + k < n {
                entry(v, first + k)
            } else {
                0.0
            }
        })
    };
    (0..n)
        .step_by(COLUMNS)
        .map(|first| (0..n).map(|v| row(v, first)).collect())
        .collect()
}

/// Maps the matrix, and gives the sum of the logs of its squared rows. Adds the slopes of that in the
/// logarithms of the weights and of the diagonals.
fn add_slopes(
    bank: &FilterBank,
    map: Map,
    mut groups: Vec<Columns>,
    slopes: &mut [PerEntry<f64>],
    run: Run<'_>,
) -> f64 {
    let mut squares = vec![0.0; bank.vertex_count()];
    for x in &mut groups {
        bank.map_in_place(map, x);
        for (square, row) in squares.iter_mut().zip(&*x) {
            *square += dot(row, row);
        }
    }
    for x in &mut groups {
        if run.should_stop() {
            break;
        }
        let derivative =
            |(row, square): (&[f64; COLUMNS], &f64)| row.map(|value| 2.0 * value / square);
        let mut adjoint: Columns = x.iter().zip(&squares).map(derivative).collect();
        for (level, slopes) in bank.levels.iter().zip(&mut *slopes).rev() {
            // The dual map is the transpose of the inverse, so in it the two swap their roles.
            let (primal, dual, sign) = match map {
                Map::Dual => (&mut adjoint, &mut *x, -1.0),
                _ => (&mut *x, &mut adjoint, 1.0),
            };
            vectorized!({
                lifting::undo_gains(level, &bank.filters, primal);
                lifting::apply_gains(level, &bank.filters, dual);
                for (part, step) in lifting::steps(level, &bank.filters).rev() {
                    add_step_slopes(part, sign * step, primal, dual, slopes);
                    gather(part, -step, primal);
                    scatter(part, step, dual);
                }
            });
        }
    }
    squares.iter().map(|square| square.ln()).sum()
}

/// A tap is a weight over a diagonal, so its slope counts for the one and against the other.
#[inline(always)]
fn add_step_slopes(
    part: &Part,
    step: f64,
    primal: &Columns,
    dual: &Columns,
    slopes: &mut PerEntry<f64>,
) {
    for (v, taps) in part.rows() {
        for tap in taps {
            let slope = step * tap.coefficient * dot(&dual[v], &primal[tap.neighbour as usize]);
            slopes.edges[tap.edge as usize] += slope;
            slopes.vertices[v] -= slope;
        }
    }
}

fn stepped(
    level: &Level,
    slopes: &PerEntry<f64>,
    steppers: &mut PerEntry<Stepper>,
) -> Result<Level> {
    // However many steps there are, a value stays positive and finite.
    let moved = |value: f64, factor: f64| (value * factor).clamp(f64::from_bits(1), f64::MAX);
    let mut edges: Vec<Edge> = memory::collect(level.edges.iter().copied(), WHAT)?;
    for (k, edge) in edges.iter_mut().enumerate() {
        edge.weight = moved(edge.weight, steppers.edges[k].factor(slopes.edges[k]));
    }
    let mut diagonal = level.diagonal(slopes.vertices.len())?;
    for (v, entry) in diagonal.iter_mut().enumerate() {
        *entry = moved(*entry, steppers.vertices[v].factor(slopes.vertices[v]));
    }
    Level::new(edges, &diagonal)
}
