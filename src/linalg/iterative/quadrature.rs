//! The log determinant, from the coefficients of conjugate gradients on a random right-hand side.
//!
//! Let B be the preconditioned matrix. A right-hand side with covariance A becomes a vector s with covariance B, so
//! s' f(B) s has the mean tr(B f(B)). With f(x) = log(x) / x, that is log det B: the log determinant of A, less
//! that of the preconditioner's matrix.
//!
//! With R(t) = s' (B + t)^-1 s, that quadratic form is the integral of R(t) - R(0) / (1 + t) over log t. The steps
//! of a solve are the Lanczos matrix of B and s, whose continued fraction is the Gauss quadrature of R(t).

use super::conjugate::Step;

/// The integral runs over these values of log t. Beyond them the integrand is under 1e-9 of R(0), for any
/// eigenvalues from 1e-6 to 100. At unit spacing the trapezoid rule errs by e^(-2 pi^2), which is 3e-9.
const LOG_SHIFTS: std::ops::RangeInclusive<i32> = -35..=25;

/// The steps that one system took before it converged.
fn own_steps<const W: usize>(steps: &[Step<W>], lane: usize) -> &[Step<W>] {
    &steps[..steps.partition_point(|step| step.length[lane] > 0.0)]
}

/// One system's estimate of log det B.
pub(super) fn log_det<const W: usize>(steps: &[Step<W>], lane: usize) -> f64 {
    let own = own_steps(steps, lane);
    let at_zero = resolvent(own, lane, 0.0);
    let integrand = |log_shift: i32| {
        let shift = f64::from(log_shift).exp();
        resolvent(own, lane, shift) - at_zero / (1.0 + shift)
    };
    LOG_SHIFTS.map(integrand).sum()
}

/// R(shift), from the last step back. The Lanczos matrix is in factored form, so nothing is subtracted.
fn resolvent<const W: usize>(steps: &[Step<W>], lane: usize, shift: f64) -> f64 {
    let mut pivot = f64::INFINITY;
    let mut next_square = 0.0;
    for step in steps.iter().rev() {
        let (length, square) = (step.length[lane], step.squared_residual[lane]);
        // What the later steps leave of this one's own pivot, 1 / length.
        let coupling = next_square / square / length;
        pivot = shift + 1.0 / (length * (1.0 + coupling / pivot));
        next_square = square;
    }
    next_square / pivot
}

/// What the last quarter of a system's steps added to x' A x. A solve that converges steadily has less than that left.
pub(super) fn late_energy<const W: usize>(steps: &[Step<W>], lane: usize) -> f64 {
    let own = own_steps(steps, lane);
    let gain = |step: &Step<W>| step.length[lane] * step.squared_residual[lane];
    own[own.len() - own.len() / 4..].iter().map(gain).sum()
}
