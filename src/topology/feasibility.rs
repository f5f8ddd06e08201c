//! Why a family has no member.

use crate::input::Constraints;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::run::Run;

/// The obstacles that counting shows. `pieces` is the number of components that the candidates form.
/// When every pair is a candidate and there is no rule, there are no others.
pub(crate) fn check_counts(constraints: &Constraints<'_>, pieces: usize) -> Result<()> {
    let Constraints {
        n,
        max_edges,
        max_degree,
        ..
    } = *constraints;
    let Some(wanted) = constraints.components else {
        return Ok(());
    };
    ensure!(
        wanted <= n,
        Infeasible,
        "{n} vertices cannot form {wanted} components; ask for at most {n}"
    );
    ensure!(
        pieces <= wanted,
        Infeasible,
        "the positive similarities form {pieces} components; {wanted} {} asked for. Ask for {pieces} or more, allow more pairs, or lower the penalty",
        if wanted == 1 { "was" } else { "were" }
    );
    let needed = n - wanted;
    let task = || match wanted {
        1 => format!("connecting {n} vertices takes {needed} edges"),
        _ => format!("joining {n} vertices into {wanted} components takes {needed} edges"),
    };
    const ADVICE: &str = "Raise it, or ask for more components";
    ensure!(
        needed == 0 || !constraints.one_part,
        Infeasible,
        "{}; max_parts is 1, which allows none. {ADVICE}",
        task()
    );
    ensure!(
        needed <= max_edges,
        Infeasible,
        "{}; max_edges is {max_edges}. {ADVICE}",
        task()
    );
    let room = n.saturating_mul(max_degree) / 2;
    ensure!(
        needed <= room,
        Infeasible,
        "{}; max_degree is {max_degree}, which allows {room}. {ADVICE}",
        task()
    );
    Ok(())
}

pub(super) fn none_found(constraints: &Constraints<'_>, run: Run<'_>) -> Error {
    let (n, wanted) = (
        constraints.n,
        constraints.components.unwrap_or(constraints.n),
    );
    let obstacle = match (constraints.max_degree, constraints.rule) {
        (usize::MAX, _) => "the caller's rule".to_owned(),
        (degree, None) => format!("max_degree {degree}"),
        (degree, Some(_)) => format!("max_degree {degree} and the caller's rule"),
    };
    let early = if run.interruption().is_some() {
        " before the run was stopped"
    } else {
        ""
    };
    error!(
        Infeasible,
        "no way to join {n} vertices into {wanted} component(s) under {obstacle} was found{early}, though one may \
         exist; relax that, allow more pairs, or try another seed"
    )
}
