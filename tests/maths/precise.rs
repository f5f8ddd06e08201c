//! Twice the precision of a double, to judge results whose correlations are near 1.

use std::ops::{Add, Div, Mul, Neg, Sub};

use lapfit::Graph;

use crate::problems::Matrix;

/// The sum of two doubles, of which the second is below the last place of the first.
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl From<f64> for Wide {
    fn from(x: f64) -> Self {
        Self(x, 0.0)
    }
}

/// Knuth's sum with its rounding error.
fn exact_sum(a: f64, b: f64) -> Wide {
    let sum = a + b;
    let b_part = sum - a;
    Wide(sum, (a - (sum - b_part)) + (b - b_part))
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let Wide(high, error) = exact_sum(self.0, other.0);
        exact_sum(high, error + self.1 + other.1)
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let high = self.0 * other.0;
        let error = self.0.mul_add(other.0, -high);
        exact_sum(high, error + self.0 * other.1 + self.1 * other.0)
    }
}

impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let first = self.0 / other.0;
        let remainder = self - other * first.into();
        exact_sum(first, remainder.0 / other.0)
    }
}

impl Wide {
    fn sqrt(self) -> Self {
        let first = Self::from(self.0.sqrt());
        (first + self / first) * 0.5.into()
    }
}

/// What is true of a returned Laplacian.
#[derive(Debug)]
pub struct Truth {
    pub objective: f64,
    pub residual: f64,
    /// What the rounding of L and K alone can do to either: eps times the trace of L on the
    /// correlation scale.
    pub rounding: f64,
}

/// The truth for the similarity `k` and these pairs, or `None` unless L is positive definite.
pub fn assess(k: &Matrix, graph: &Graph, topology: &[(usize, usize)]) -> Option<Truth> {
    let n = k.n;
    let one = Wide::from(1.0);
    let raw = Matrix::laplacian(graph);
    let unit: Vec<Wide> = (0..n).map(|v| Wide::from(k.at(v, v)).sqrt()).collect();
    let r = |i: usize, j: usize| Wide::from(k.at(i, j)) / unit[i] / unit[j];
    let l = |i: usize, j: usize| Wide::from(raw.at(i, j)) * unit[i] * unit[j];

    let mut c: Vec<Vec<Wide>> = (0..n).map(|i| (0..n).map(|j| l(i, j)).collect()).collect();
    let mut objective = Wide::from(0.0);
    for (i, row) in c.iter().enumerate() {
        for (j, &l) in row.iter().enumerate().filter(|(_, l)| l.0 != 0.0) {
            objective = objective + l * r(i, j);
        }
    }
    // Gauss-Jordan, in place.
    for p in 0..n {
        let pivot = std::mem::replace(&mut c[p][p], one);
        if pivot.0 <= 0.0 {
            return None;
        }
        objective = objective + k.at(p, p).ln().into() - pivot.0.ln().into();
        let reciprocal = one / pivot;
        let pivot_row: Vec<Wide> = c[p].iter().map(|&x| x * reciprocal).collect();
        for row in &mut c {
            let factor = std::mem::replace(&mut row[p], 0.0.into());
            if factor.0 != 0.0 {
                for (x, &y) in row.iter_mut().zip(&pivot_row) {
                    *x = *x - factor * y;
                }
            }
        }
        c[p] = pivot_row;
    }

    let mut residual = (0..n).map(|v| (c[v][v] - one).0.abs()).fold(0.0, f64::max);
    for &(i, j) in topology {
        let spread = (c[i][i] + c[j][j]) * 0.5.into() - c[i][j];
        let violation = (spread / (one - r(i, j)) - one).0;
        residual = residual.max(if raw.at(i, j) < 0.0 {
            violation.abs()
        } else {
            violation
        });
    }
    Some(Truth {
        objective: objective.0,
        residual,
        rounding: f64::EPSILON * (0..n).map(|v| l(v, v).0).sum::<f64>(),
    })
}

#[test]
fn the_judge_sees_what_doubles_cannot() {
    // One edge has the objective 2 + log(1 - r^2), from terms of 1e11 that cancel.
    let r = 1.0 - 2f64.powi(-37);
    let k = Matrix::tied(2, r);
    let graph = lapfit::learn(
        &k.similarity(),
        &lapfit::Family::new(),
        &lapfit::Options::new(),
    )
    .unwrap();
    let truth = assess(&k, &graph, &[(0, 1)]).unwrap();
    assert!((truth.objective - (2.0 + ((1.0 - r) * (1.0 + r)).ln())).abs() < 1e-9);
}
