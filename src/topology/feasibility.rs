//! Why a family has no member.

use crate::input::Constraints;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::run::Run;

/// The obstacles that counting shows. `pieces` is the number of components that the candidates
/// form. When every pair is a candidate and there is no rule, there are no others.
pub(super) fn check_counts(constraints: &Constraints<'_>, pieces: usize) -> Result<()> {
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
        "the positive similarities form {pieces} components; {wanted} {} asked for. Ask for \
         {pieces} or more, allow more pairs, or lower the penalty",
        if wanted == 1 { "was" } else { "were" }
    );

    let needed = n - wanted;
    let allowed_by_degree = n.saturating_mul(max_degree) / 2;
    let obstacle = if needed > 0 && constraints.one_part {
        "max_parts is 1, which allows none".to_owned()
    } else if needed > max_edges {
        format!("max_edges is {max_edges}")
    } else if needed > allowed_by_degree {
        format!("max_degree is {max_degree}, which allows {allowed_by_degree}")
    } else {
        return Ok(());
    };
    let task = match wanted {
        1 => format!("connecting {n} vertices"),
        _ => format!("joining {n} vertices into {wanted} components"),
    };
    Err(error!(
        Infeasible,
        "{task} takes {needed} edges; {obstacle}. Raise it, or ask for more components"
    ))
}

/// The error for a search that ended with no member, though counting allows one.
pub(super) fn none_found(constraints: &Constraints<'_>, run: Run<'_>) -> Error {
    let n = constraints.n;
    let wanted = constraints.components.unwrap_or(n);
    let degree = constraints.max_degree;
    let obstacle = match (constraints.limits_degree(), constraints.rule) {
        (false, _) => "the caller's rule".to_owned(),
        (true, None) => format!("max_degree {degree}"),
        (true, Some(_)) => format!("max_degree {degree} and the caller's rule"),
    };
    let when = if run.is_interrupted() {
        " before the run was stopped"
    } else {
        ""
    };
    error!(
        Infeasible,
        "no way to join {n} vertices into {wanted} component(s) under {obstacle} was found{when}, \
         though one may exist; relax that, allow more pairs, or try another seed"
    )
}
