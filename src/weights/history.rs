//! The memory of L-BFGS: recent steps s and gradient changes y.
//!
//! They only shape a search direction, so single precision serves, and halves the memory traffic.

use crate::linalg::simd::{axpy, dot, sum_by, vectorized};
use crate::support::error::Result;
use crate::support::memory;

pub(super) const DEPTH: usize = 12;
const WHAT: &str = "the solver's history";

struct Secant {
    s: Vec<f32>,
    y: Vec<f32>,
    /// s'y; the pair is skipped unless this is positive.
    curvature: f64,
    alpha: f64,
}

#[derive(Default)]
pub(super) struct History {
    /// Oldest first.
    secants: Vec<Secant>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.secants.is_empty()
    }

    /// Records the step from `old` to `new`, each a point and its gradient.
    pub fn push(&mut self, old: (&[f64], &[f64]), new: (&[f64], &[f64])) -> Result<()> {
        let len = old.0.len();
        if self.secants.len() < DEPTH {
            let (s, y) = (
                memory::filled(len, 0.0, WHAT)?,
                memory::filled(len, 0.0, WHAT)?,
            );
            self.secants.push(Secant {
                s,
                y,
                curvature: 0.0,
                alpha: 0.0,
            });
        } else {
            self.secants.rotate_left(1);
        }
        let Secant {
            s, y, curvature, ..
        } = self.secants.last_mut().expect("not empty");
        vectorized!({
            for (out, new, old) in [(&mut *s, new.0, old.0), (&mut *y, new.1, old.1)] {
                out.iter_mut()
                    .zip(new.iter().zip(old))
                    .for_each(|(out, (new, old))| *out = (new - old) as f32);
            }
            *curvature = sum_by(s, y, |s, y| f64::from(s) * f64::from(y));
        });
        Ok(())
    }

    /// The newest y and s'y.
    pub fn newest(&self) -> Option<(&[f32], f64)> {
        self.secants
            .last()
            .map(|secant| (&secant.y[..], secant.curvature))
    }

    /// Restricts the pairs to the variables other than k, which has reached its bound. With s_k = 0, and
    /// a preconditioner that is 0 there, y_k drops out by itself.
    pub fn pin(&mut self, k: usize) {
        for secant in &mut self.secants {
            secant.curvature -= f64::from(secant.s[k]) * f64::from(secant.y[k]);
            secant.s[k] = 0.0;
        }
    }

    /// Follows a change of variables: new variable k was old variable `origins[k]`, if that exists.
    pub fn renumber(&mut self, origins: &[u32]) -> Result<()> {
        for Secant {
            s, y, curvature, ..
        } in &mut self.secants
        {
            for list in [&mut *s, &mut *y] {
                *list = memory::collect(
                    origins
                        .iter()
                        .map(|&k| list.get(k as usize).copied().unwrap_or(0.0)),
                    WHAT,
                )?;
            }
            *curvature = vectorized!(sum_by(s, y, |s, y| f64::from(s) * f64::from(y)));
        }
        Ok(())
    }

    /// The two-loop recursion: `out` = H `gradient`, where `initial(q, out)` applies the initial matrix.
    /// Destroys `gradient`.
    pub fn apply(
        &mut self,
        gradient: &mut [f64],
        out: &mut [f64],
        initial: impl FnOnce(&[f64], &mut [f64]),
    ) {
        vectorized!(for secant in self
            .secants
            .iter_mut()
            .rev()
            .filter(|secant| secant.curvature > 0.0)
        {
            secant.alpha = dot(&secant.s, gradient) / secant.curvature;
            axpy(gradient, -secant.alpha, &secant.y);
        });
        initial(gradient, out);
        vectorized!(
            for secant in self.secants.iter().filter(|secant| secant.curvature > 0.0) {
                axpy(
                    out,
                    secant.alpha - dot(&secant.y, out) / secant.curvature,
                    &secant.s,
                );
            }
        );
    }
}
