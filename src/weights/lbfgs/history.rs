//! The memory of L-BFGS: recent steps s and gradient changes y.
//!
//! They only shape a search direction, so single precision serves, and halves the memory traffic.
//! Where the variables are not all about 1, its range would not do, so the methods take their `units`:
//! the history then holds s / unit and y * unit. With no units, the slice is empty.

use crate::linalg::simd::{axpy, dot, sum_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;

/// The steps remembered. From 6 to 30 take as many steps on the wide benchmark, and 4 a sixth more in the dual.
const DEPTH: usize = 6;
/// In [`History::renumber`], the origin of a variable that is new.
pub(in crate::weights) const NO_ORIGIN: u32 = u32::MAX;
const WHAT: &str = "the solver's history";

struct Secant {
    s: Vec<f32>,
    y: Vec<f32>,
    /// The secant is skipped unless this is positive.
    s_dot_y: f64,
    /// Its coefficient in the first loop of the recursion.
    alpha: f64,
}

impl Secant {
    #[inline(always)]
    fn update_product(&mut self) {
        self.s_dot_y = sum_by(&self.s, &self.y, |s, y| f64::from(s) * f64::from(y));
    }
}

#[derive(Default)]
pub(in crate::weights) struct History {
    /// Oldest first.
    secants: Vec<Secant>,
}

impl History {
    pub const BYTES_PER_VARIABLE: usize = 2 * DEPTH * size_of::<f32>();

    pub fn is_empty(&self) -> bool {
        self.secants.is_empty()
    }

    /// Records a step, from the points and the gradients before and after it.
    pub fn push(
        &mut self,
        points: [&[f64]; 2],
        gradients: [&[f64]; 2],
        units: &[f64],
    ) -> Result<()> {
        if self.secants.len() < DEPTH {
            let zeros = || memory::filled(points[0].len(), 0.0, WHAT);
            self.secants.push(Secant {
                s: zeros()?,
                y: zeros()?,
                s_dot_y: 0.0,
                alpha: 0.0,
            });
        } else {
            self.secants.rotate_left(1);
        }
        let newest = self.secants.last_mut().expect("there is at least one");
        vectorized!({
            write_difference(&mut newest.s, points, units, |change, unit| change / unit);
            write_difference(&mut newest.y, gradients, units, |change, unit| {
                change * unit
            });
            newest.update_product();
        });
        Ok(())
    }

    /// Writes the newest y, and gives its s'y.
    pub fn newest(&self, y: &mut [f64], units: &[f64]) -> Option<f64> {
        let secant = self.secants.last()?;
        for (double, &single) in y.iter_mut().zip(&secant.y) {
            *double = single.into();
        }
        vectorized!(divide(y, units));
        Some(secant.s_dot_y)
    }

    /// Restricts the secants to the variables other than k, which has reached its bound. With
    /// s_k = 0, and a preconditioner that is 0 there, y_k drops out by itself.
    pub fn pin(&mut self, k: usize) {
        for secant in &mut self.secants {
            secant.s_dot_y -= f64::from(secant.s[k]) * f64::from(secant.y[k]);
            secant.s[k] = 0.0;
        }
    }

    /// Follows a change of variables: new variable k was old variable `origins[k]`.
    pub fn renumber(&mut self, origins: &[u32]) -> Result<()> {
        let renumbered = |old: &[f32]| {
            let value = |&origin: &u32| old.get(origin as usize).copied().unwrap_or(0.0);
            memory::collect(origins.iter().map(value), WHAT)
        };
        for secant in &mut self.secants {
            secant.s = renumbered(&secant.s)?;
            secant.y = renumbered(&secant.y)?;
            vectorized!(secant.update_product());
        }
        Ok(())
    }

    /// The two-loop recursion: `product` = H `gradient`, where `initial(q, product)` applies the
    /// initial matrix. It overwrites `gradient`.
    pub fn apply(
        &mut self,
        gradient: &mut [f64],
        product: &mut [f64],
        units: &[f64],
        initial: impl FnOnce(&[f64], &mut [f64]),
    ) {
        vectorized!(multiply(gradient, units));
        vectorized!(for secant in self.secants.iter_mut().rev() {
            if secant.s_dot_y > 0.0 {
                secant.alpha = dot(&secant.s, gradient) / secant.s_dot_y;
                axpy(gradient, -secant.alpha, &secant.y);
            }
        });
        vectorized!(divide(gradient, units));
        initial(gradient, product);
        vectorized!(divide(product, units));
        vectorized!(for secant in &self.secants {
            if secant.s_dot_y > 0.0 {
                let beta = dot(&secant.y, product) / secant.s_dot_y;
                axpy(product, secant.alpha - beta, &secant.s);
            }
        });
        vectorized!(multiply(product, units));
    }
}

#[inline(always)]
fn write_difference(
    difference: &mut [f32],
    [old, new]: [&[f64]; 2],
    units: &[f64],
    scaled: impl Fn(f64, f64) -> f64,
) {
    let changes = difference
        .iter_mut()
        .zip(new.iter().zip(old).map(|(new, old)| new - old));
    if units.is_empty() {
        for (difference, change) in changes {
            *difference = change as f32;
        }
    } else {
        for ((difference, change), &unit) in changes.zip(units) {
            *difference = scaled(change, unit) as f32;
        }
    }
}

#[inline(always)]
fn multiply(values: &mut [f64], units: &[f64]) {
    for (value, unit) in values.iter_mut().zip(units) {
        *value *= unit;
    }
}

#[inline(always)]
fn divide(values: &mut [f64], units: &[f64]) {
    for (value, unit) in values.iter_mut().zip(units) {
        *value /= unit;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_step_meets_the_secant_equation_in_any_units() {
        let steps = [[1.0, 0.5, -2.0], [0.25, -1.0, 1.0], [2.0, 1.0, 0.5]];
        let gradient_after =
            |step: [f64; 3]| [2.0 * step[0] + step[1], step[0] + 3.0 * step[1], step[2]];
        for units in [&[][..], &[0.5, 4.0, 1024.0]] {
            let mut history = History::default();
            for step in steps {
                history
                    .push(
                        [&[0.0; 3], &step],
                        [&[0.0; 3], &gradient_after(step)],
                        units,
                    )
                    .unwrap();
            }
            let mut product = [0.0; 3];
            history.apply(
                &mut gradient_after(steps[2]),
                &mut product,
                units,
                |q, product| product.copy_from_slice(q),
            );
            assert!(
                product
                    .iter()
                    .zip(steps[2])
                    .all(|(found, step)| (found - step).abs() < 1e-12)
            );
        }
    }
}
