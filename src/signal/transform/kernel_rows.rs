//! What one row of an integer kernel must keep of its exact vector: its symmetry and its zero sum.
//!
//! Butterflies need the first. Without the second, a flat block leaks into every coefficient. A row is
//! therefore held as classes of entries that have one size, and they are rounded and moved as one.

use std::ops::RangeInclusive;

use crate::graph::{Pair, UnionFind};

/// No entry goes further from its exact value. It is short of 1.5 by more than any rounding error.
const REACH: f64 = 1.499;
/// Sizes this near are equal, and one this near an integer is whole. It covers a graph that is symmetric
/// only to the solver's tolerance.
const EQUAL: f64 = 1e-5;
/// Frequencies within this share of the highest are copies of one, likewise.
const REPEATED: f64 = 1e-8;

/// Which entries of a row move as one, if they have one size.
#[derive(Clone, Copy)]
pub(super) enum Ties<'a> {
    All,
    /// Those whose columns have the same label.
    Within(&'a [u32]),
    None,
}

/// Labels that join each column of a basis with its mirror image, and with those that a symmetry of the graph could take
/// it to. Such columns have the same length in the rows of each frequency, however a repeated one's rows are turned.
pub(super) fn orbits(exact: &[f64], frequencies: &[f64]) -> Vec<u32> {
    let n = frequencies.len();
    let highest = frequencies
        .iter()
        .map(|frequency| frequency.abs())
        .fold(0.0, f64::max);
    let mut rows: Vec<usize> = (0..n).collect();
    rows.sort_by(|&j, &k| frequencies[j].total_cmp(&frequencies[k]));
    let eigenspaces = rows.chunk_by(|&j, &k| frequencies[k] - frequencies[j] <= REPEATED * highest);
    // Any mean with uneven weights tells other columns apart, and a chance tie does no harm.
    let mut signatures = vec![0.0; n];
    for (rank, rows) in eigenspaces.enumerate() {
        let weight = (rank as f64).cos() / (n as f64).sqrt();
        for (v, signature) in signatures.iter_mut().enumerate() {
            let squares: f64 = rows.iter().map(|k| exact[k * n + v].powi(2)).sum();
            *signature += weight * squares.sqrt();
        }
    }
    let mut columns: Vec<usize> = (0..n).collect();
    columns.sort_by(|&u, &v| signatures[u].total_cmp(&signatures[v]));
    let neighbours = columns.windows(2).map(|two| (two[0], two[1]));
    let alike = neighbours.filter(|&(u, v)| signatures[v] - signatures[u] <= EQUAL);
    let mirrored = (0..n / 2).map(|v| (v, n - 1 - v));
    let pairs: Vec<Pair> = alike
        .chain(mirrored)
        .map(|(u, v)| Pair::between(u, v))
        .collect();
    UnionFind::of(n, &pairs).labels()
}

/// Whether a reflection could take the row to itself or its negative. One that moves half of the vertices or more gives as many
/// entries a partner of their own size. Fewer are chance, and tying those serves no butterfly and costs orthogonality.
fn has_symmetry(exact: &[f64]) -> bool {
    let mut sizes: Vec<f64> = exact.iter().map(|entry| entry.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let alone = sizes
        .chunk_by(|a, b| b - a <= EQUAL)
        .filter(|same| same.len() == 1);
    2 * alone.count() <= exact.len()
}

/// Entries of one size.
pub(super) struct Class {
    /// Where they are in [`Row::entries`].
    first: u32,
    end: u32,
    /// The sum of their signs: what a step of 1 in their size adds to the sum of the row.
    pub net: i32,
    pub size: i32,
    pub exact_size: f64,
    pub allowed: RangeInclusive<i32>,
}

/// A column, and the sign of the exact entry there.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub column: u32,
    pub sign: f32,
}

pub(super) struct Row {
    entries: Vec<Entry>,
    pub classes: Vec<Class>,
    pub sums_to_zero: bool,
}

impl Row {
    /// The whole numbers nearest to `exact` that keep what it has. None is above `largest` in size unless
    /// rounding makes it so.
    ///
    /// It has the first of these ties that allow its zero sum. Not all do: the hub of a star would have to
    /// balance the rounding of every leaf.
    pub fn nearest(exact: &[f64], largest: f64, choices: &[Ties<'_>]) -> Self {
        let choices = match choices {
            [Ties::All, others @ ..] if !has_symmetry(exact) => others,
            all => all,
        };
        if exact.iter().sum::<f64>().abs() <= EQUAL * exact.len() as f64 {
            for &ties in choices {
                let mut row = Self::rounded(exact, largest, ties);
                if row.balance() {
                    return row;
                }
            }
        }
        Self::rounded(exact, largest, choices[0])
    }

    fn rounded(exact: &[f64], largest: f64, ties: Ties<'_>) -> Self {
        let n = exact.len() as u32;
        let size = |entry: &Entry| exact[entry.column as usize].abs();
        let orbit = |entry: &Entry| match ties {
            Ties::All => 0,
            Ties::Within(labels) => labels[entry.column as usize],
            Ties::None => entry.column,
        };
        let entry_at = |column: u32| Entry {
            column,
            sign: exact[column as usize].signum() as f32,
        };
        let mut entries: Vec<Entry> = (0..n).map(entry_at).collect();
        entries.sort_by(|a, b| orbit(a).cmp(&orbit(b)).then(size(a).total_cmp(&size(b))));

        let mut classes = Vec::new();
        let mut first = 0;
        for tied in entries.chunk_by(|a, b| orbit(a) == orbit(b) && size(b) - size(a) <= EQUAL) {
            let (least, most) = (size(&tied[0]), size(&tied[tied.len() - 1]));
            let rounded = least.round();
            // A whole entry, such as the 64 of the DCT's first row, stays.
            let (low, high) = if (least - rounded).abs() <= EQUAL {
                (rounded, rounded)
            } else {
                (
                    (most - REACH).ceil(),
                    (least + REACH).floor().min(largest).max(rounded),
                )
            };
            let end = first + tied.len() as u32;
            classes.push(Class {
                first,
                end,
                net: tied.iter().map(|entry| entry.sign as i32).sum(),
                size: rounded as i32,
                exact_size: least,
                allowed: low as i32..=high as i32,
            });
            first = end;
        }
        Self {
            entries,
            classes,
            sums_to_zero: false,
        }
    }

    /// Brings the sum to zero with the least squared error, and says whether that is possible.
    ///
    /// It is a knapsack problem, solved over the sums that the classes so far can reach. Steps can be taken
    /// in an order that never strays far from the way to zero, so only sums near that way are followed.
    fn balance(&mut self) -> bool {
        let sum: i32 = self
            .classes
            .iter()
            .map(|class| class.net * class.size)
            .sum();
        let widest = self
            .classes
            .iter()
            .map(|class| class.net.abs())
            .max()
            .unwrap_or(0);
        let sums = sum.min(0) - 2 * widest..=sum.max(0) + 2 * widest;
        let place = |sum: i32| (sum - sums.start()) as usize;
        let width = place(*sums.end()) + 1;

        let mut errors = vec![f64::INFINITY; width];
        let mut next_errors = errors.clone();
        errors[place(sum)] = 0.0;
        let mut steps = vec![0i8; width * self.classes.len()];
        for (class, best_steps) in self.classes.iter().zip(steps.chunks_exact_mut(width)) {
            next_errors.fill(f64::INFINITY);
            for size in class.allowed.clone() {
                let step = size - class.size;
                let added = f64::from(class.end - class.first)
                    * (f64::from(size) - class.exact_size).powi(2);
                for from in sums
                    .clone()
                    .filter(|from| sums.contains(&(from + class.net * step)))
                {
                    let (error, to) = (errors[place(from)] + added, place(from + class.net * step));
                    if error < next_errors[to] {
                        next_errors[to] = error;
                        best_steps[to] = step as i8;
                    }
                }
            }
            std::mem::swap(&mut errors, &mut next_errors);
        }

        self.sums_to_zero = errors[place(0)].is_finite();
        if self.sums_to_zero {
            let mut reached = 0;
            for (class, best_steps) in self.classes.iter_mut().zip(steps.chunks_exact(width)).rev()
            {
                let step = i32::from(best_steps[place(reached)]);
                class.size += step;
                reached -= class.net * step;
            }
        }
        self.sums_to_zero
    }

    #[inline(always)]
    pub fn entries_of(&self, class: &Class) -> &[Entry] {
        &self.entries[class.first as usize..class.end as usize]
    }

    /// Writes its integers, in the order of the columns.
    pub fn write(&self, integers: &mut [f64]) {
        for class in &self.classes {
            for entry in self.entries_of(class) {
                integers[entry.column as usize] = f64::from(entry.sign) * f64::from(class.size);
            }
        }
    }
}
