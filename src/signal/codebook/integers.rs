//! Integers for a kernel that a block comes back through with the least error.
//!
//! A block comes back through K' K / scale^2, so with D = K K' / scale^2 - I and a variance v_k in each
//! coefficient, its squared error is the sum of v_k D_jk^2. Nearly all the variance is in the first
//! rows. Annealing on that sum leaves a quarter of the error of rounding, and half that of a search
//! which treats all rows alike, as the one for a lone transform must.

use rand::distr::Bernoulli;
use rand::{RngExt, SeedableRng};

use crate::support::random::Rng;

/// The variance of coefficient k is taken to be (k + 1) to minus this power, as in residuals.
const VARIANCE_EXPONENT: f64 = 1.5;
/// No entry goes further from its exact value.
const REACH: f64 = 1.499;
/// The steps that a search offers, about a millisecond's worth, as tables have hundreds of kernels.
/// Ten times as many leave a sixth less error.
const OFFERS: usize = 1 << 15;
/// Of the steps, this share leads away from the exact value.
const SHARE_AWAY: f64 = 0.2;

/// Entries whose exact sizes are this near are equal, and one this near an integer is whole.
const EQUAL: f64 = 1e-9;

/// Entry v of row k, and the later entries of its size. They move as one, so that a DCT keeps its
/// symmetries and the zero sums of its rows, and a flat block has just one coefficient.
struct Class {
    k: usize,
    v: usize,
    ties: Vec<Tie>,
}

struct Tie {
    k: usize,
    v: usize,
    /// Its exact value over that of its class.
    sign: f64,
}

/// Row by row. Whole entries, such as the 64 of the DCT's first row, are in none, and so they stay.
fn classes(exact: &[f64], n: usize) -> Vec<Class> {
    let mut places: Vec<usize> = (0..exact.len())
        .filter(|&at| (exact[at] - exact[at].round()).abs() > EQUAL)
        .collect();
    places.sort_by(|&a, &b| exact[a].abs().total_cmp(&exact[b].abs()));
    let class_of = |equals: &mut [usize]| {
        equals.sort_unstable();
        let first = equals[0];
        let tie = |&at: &usize| Tie {
            k: at / n,
            v: at % n,
            sign: (exact[at] * exact[first]).signum(),
        };
        Class {
            k: first / n,
            v: first % n,
            ties: equals[1..].iter().map(tie).collect(),
        }
    };
    let are_equal = |&a: &usize, &b: &usize| exact[b].abs() - exact[a].abs() <= EQUAL;
    let mut classes: Vec<Class> = places.chunk_by_mut(are_equal).map(class_of).collect();
    classes.sort_by_key(|class| (class.k, class.v));
    classes
}

struct Search {
    rows: usize,
    /// Column by column.
    kernel: Vec<f64>,
    /// The scale times D, whose entries rounding leaves at about 0.4.
    defect: Vec<f64>,
    variances: Vec<f64>,
    per_scale: f64,
}

/// Whole numbers near `exact`, which has rows of `n` entries. None is above `largest` in size unless
/// rounding makes it so.
pub(super) fn nearly_orthogonal(exact: &[f64], n: usize, scale: f64, largest: f64) -> Vec<i16> {
    let mut search = Search::from_rounding(exact, n, scale);
    let rows = search.rows;
    let mut best = search.kernel.clone();
    let mut least_error = search.error();
    let mut random = Rng::seed_from_u64(0);
    let sweeps = OFFERS.div_ceil(exact.len());
    let classes = classes(exact, n);
    let goes_away = Bernoulli::new(SHARE_AWAY).expect("it is a share");
    for sweeps_left in (0..sweeps).rev() {
        for class in &classes {
            let Class { k, v, .. } = *class;
            let (entry, exact) = (search.kernel[v * rows + k], exact[k * n + v]);
            let away = 1.0f64.copysign(entry - exact);
            let step = if random.sample(goes_away) {
                away
            } else {
                -away
            };
            if (entry + step - exact).abs() > REACH || (entry + step).abs() > largest {
                continue;
            }
            // At first each entry may add as much as a defect of 1 against the first row does.
            let heat =
                (search.variances[0] + search.variances[k]) * sweeps_left as f64 / sweeps as f64;
            let allowed_rise = (1 + class.ties.len()) as f64 * heat * random.random::<f64>();
            search.try_step(class, step, allowed_rise);
        }
        let error = search.error();
        if error < least_error {
            least_error = error;
            best.clone_from(&search.kernel);
        }
    }
    (0..exact.len())
        .map(|at| best[at % n * rows + at / n] as i16)
        .collect()
}

impl Search {
    fn from_rounding(exact: &[f64], n: usize, scale: f64) -> Self {
        let rows = exact.len() / n;
        let kernel: Vec<f64> = (0..exact.len())
            .map(|at| exact[at % rows * n + at / rows].round())
            .collect();
        let defect_at = |at: usize| {
            let (j, k) = (at / rows, at % rows);
            let product: f64 = kernel
                .chunks_exact(rows)
                .map(|column| column[j] * column[k])
                .sum();
            product / scale - f64::from(j == k) * scale
        };
        Self {
            rows,
            defect: (0..rows * rows).map(defect_at).collect(),
            variances: (1..=rows)
                .map(|k| (k as f64).powf(-VARIANCE_EXPONENT))
                .collect(),
            kernel,
            per_scale: scale.recip(),
        }
    }

    fn error(&self) -> f64 {
        let of_row =
            |(row, variance): (&[f64], &f64)| variance * row.iter().map(|d| d * d).sum::<f64>();
        self.defect
            .chunks_exact(self.rows)
            .zip(&self.variances)
            .map(of_row)
            .sum()
    }

    /// What a step in an entry of one row adds to its defect against a row with `other` in that column.
    fn change(&self, step: f64, other: f64) -> f64 {
        step * other * self.per_scale
    }

    /// What it adds to the row's own defect, if the entry was `entry`.
    fn own_change(&self, step: f64, entry: f64) -> f64 {
        (2.0 * step * entry + 1.0) * self.per_scale
    }

    /// What a step in entry v of row k adds to the error.
    fn rise(&self, k: usize, v: usize, step: f64) -> f64 {
        let column = &self.kernel[v * self.rows..][..self.rows];
        let defects = &self.defect[k * self.rows..][..self.rows];
        let variances = &self.variances[..self.rows];
        let rise_of =
            |variance: f64, defect: f64, change: f64| variance * change * (2.0 * defect + change);
        let against = |j: usize| {
            rise_of(
                variances[k] + variances[j],
                defects[j],
                self.change(step, column[j]),
            )
        };
        let own = rise_of(variances[k], defects[k], self.own_change(step, column[k]));
        // The sum takes row k as one more of the others, which the second term undoes.
        (0..self.rows).map(against).sum::<f64>() - against(k) + own
    }

    /// Moves a whole class, unless that adds `allowed_rise` or more to the error.
    fn try_step(&mut self, class: &Class, step: f64, allowed_rise: f64) {
        // An entry's rise depends on the steps before it, so the ties move at once, and back if need be.
        let mut rise = 0.0;
        for tie in &class.ties {
            rise += self.rise(tie.k, tie.v, tie.sign * step);
            self.take(tie.k, tie.v, tie.sign * step);
        }
        if rise + self.rise(class.k, class.v, step) < allowed_rise {
            self.take(class.k, class.v, step);
            return;
        }
        for tie in &class.ties {
            self.take(tie.k, tie.v, -tie.sign * step);
        }
    }

    fn take(&mut self, k: usize, v: usize, step: f64) {
        for j in 0..self.rows {
            let entry = self.kernel[v * self.rows + j];
            self.defect[k * self.rows + j] += if j == k {
                self.own_change(step, entry)
            } else {
                self.change(step, entry)
            };
            self.defect[j * self.rows + k] = self.defect[k * self.rows + j];
        }
        self.kernel[v * self.rows + k] += step;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::codebook::path::Path;

    fn scaled_basis(n: usize, first_loop: f64, scale: f64) -> Vec<f64> {
        let basis = Path::unit(n, [first_loop, 0.0])
            .transform()
            .unwrap()
            .basis()
            .unwrap();
        basis.iter().map(|entry| scale * entry).collect()
    }

    #[test]
    fn a_flat_block_has_one_coefficient_under_the_dct() {
        for n in [4, 8, 16, 32, 64] {
            let scale = 64.0 * (n as f64).sqrt();
            let kernel = nearly_orthogonal(&scaled_basis(n, 0.0, scale), n, scale, 127.0);
            assert!(kernel[..n].iter().all(|&entry| entry == 64));
            assert!(
                kernel[n..]
                    .chunks(n)
                    .all(|row| row.iter().sum::<i16>() == 0)
            );
            // Those of HEVC and VVC.
            assert!(n > 4 || kernel[4..8] == [83, 36, -36, -83]);
        }
    }

    #[test]
    fn the_first_vector_comes_back_better_than_through_rounding() {
        let (mut searched, mut rounded) = (0.0, 0.0);
        for n in 4..=20 {
            let scale = 32.0 * (n as f64).sqrt();
            let exact = scaled_basis(n, 0.7, scale);
            let error_of = |kernel: Vec<f64>| -> f64 {
                let product = |k: usize| (0..n).map(|v| kernel[v] * kernel[k * n + v]).sum::<f64>();
                (0..n)
                    .map(|k| (product(k) / (scale * scale) - f64::from(k == 0)).powi(2))
                    .sum()
            };
            searched += error_of(
                nearly_orthogonal(&exact, n, scale, 127.0)
                    .into_iter()
                    .map(f64::from)
                    .collect(),
            );
            rounded += error_of(exact.iter().map(|entry| entry.round()).collect());
        }
        assert!(searched < rounded / 4.0, "{searched}, {rounded}");
    }
}
