//! Passes on a Chebyshev polynomial of the matrix.
//!
//! They take about as many products as Lanczos on the matrix itself, but keep and orthogonalise one vector for many
//! products. The polynomial's edge must lie a little above the wanted eigenvalues. Short runs of Lanczos find that
//! place, since the start's components along the Ritz vectors tell about how many eigenvalues each stands for. A
//! poor polynomial costs time, and never an eigenvalue.

use super::allowance::Allowance;
use super::chebyshev::Chebyshev;
use super::filter::Filter;
use super::lanczos::Growth;
use super::search::{MAX_STEPS, Outcome, Search};
use super::small::{self, RESOLVED};
use crate::linalg::spectrum::matrix::SparseMatrix;
use crate::support::error::Result;

/// After so many steps, the highest Ritz value is within this share of the spectrum's width from its top, but for a
/// chance of 4e-8 sqrt(n) (Kuczynski and Wozniakowski, 1992).
const SURVEY_STEPS: usize = 40;
const TOP_MARGIN: f64 = 0.05;
/// A survey with this many Ritz values below the edge has seen where that belongs.
const RITZ_VALUES_BELOW_EDGE: usize = 4;
/// A pass aims at no more eigenpairs than this, which keeps its basis small.
const MAX_AIM: usize = 50;
// So many eigenvalues should lie below the edge, and so many more for each that the pass aims at. With half
// as many a cubic grid took four times as long, and with twice as many no graph took a tenth longer.
const SPARE_EIGENVALUES: f64 = 10.0;
const EIGENVALUES_PER_AIM: f64 = 2.0;
/// The polynomial grows by e to this power from its edge to a typical wanted eigenvalue. Less takes more steps, and
/// more takes more products; from 2.5 to 5 the time changes by a fifth.
const TYPICAL_GROWTH: f64 = 3.5;
/// That eigenvalue has this share of those below the edge below it.
const TYPICAL_SHARE: f64 = 0.25;
/// The same power for the lowest eigenvalue, which must leave the others their digits.
const MAX_GROWTH: f64 = 8.0;
/// It is enough for an edge at 1e-8 of the spectrum's width.
const MAX_DEGREE: f64 = 20_000.0;
/// After a pass in which nothing converged, the next puts its edge this many times closer, in eigenvalues.
const NARROWING: f64 = 4.0;
const MAX_IDLE_PASSES: i32 = 3;
// A pass may take so many steps, and so many more for each eigenpair that it aims at.
const STEPS_PER_PASS: usize = 120;
const STEPS_PER_EIGENPAIR: usize = 6;
/// Ritz values within this share of their range from the lowest are a cluster with a gap above it, or the survey
/// could not have parted them. An edge within it would take a huge degree.
const CLUSTER_SHARE: f64 = 1e-4;

/// Locks what is missing, and says whether that succeeded. If `needs_digits`, it fails where rounding may have
/// taken those of a small eigenvalue.
pub(super) fn lock_the_rest<'a>(
    search: &mut Search<'a>,
    allowance: &mut Allowance<'a>,
    needs_digits: bool,
) -> Result<bool> {
    let matrix = search.matrix;
    if needs_digits {
        search.least_cutoff = RESOLVED * matrix.norm;
    }
    let mut filter = Filter::new(straight_line(matrix), allowance)?;
    let mut top = None;
    let mut idle_passes = 0;
    let mut needs_focus = true;
    while !search.has_locked_all() {
        let missing = search.missing();
        let aim = missing.min(MAX_AIM);
        if needs_focus {
            let below_edge = SPARE_EIGENVALUES + EIGENVALUES_PER_AIM * aim as f64;
            let below_edge = below_edge / NARROWING.powi(idle_passes);
            if !focus(&mut filter, below_edge, &mut top, search)? {
                return Ok(false);
            }
        }
        if !filter
            .allowance
            .covers_pass(filter.polynomial.degree, missing)?
        {
            return Ok(false);
        }
        let max_steps = match idle_passes {
            0 => MAX_STEPS.min(STEPS_PER_PASS + STEPS_PER_EIGENPAIR * aim),
            _ => MAX_STEPS,
        };
        match search.pass(&mut filter, max_steps)? {
            Outcome::NothingLeft => break,
            Outcome::Progress => idle_passes = 0,
            Outcome::Stalled(_) if idle_passes + 1 < MAX_IDLE_PASSES => idle_passes += 1,
            Outcome::Stalled(_) | Outcome::Failed => return Ok(false),
        }
        // The polynomial that found an eigenvalue also finds its copies.
        needs_focus = idle_passes > 0 || search.missing() > 0;
        if search.has_found_copy {
            filter.allowance.add_pass_for_copies();
        }
    }
    Ok(!needs_digits || small::resolve(search)?)
}

/// A width that holds the spectrum, and is clear of its rounding.
fn width_of(matrix: &SparseMatrix) -> f64 {
    (matrix.norm - matrix.floor).max(RESOLVED * matrix.norm)
}

/// A polynomial of degree 1 with the whole spectrum below its edge. Lanczos on it is Lanczos on the matrix.
fn straight_line(matrix: &SparseMatrix) -> Chebyshev {
    let edge = matrix.norm + TOP_MARGIN * width_of(matrix);
    Chebyshev {
        edge,
        top: edge + width_of(matrix),
        degree: 1,
    }
}

/// A Ritz value of the matrix.
struct Node {
    /// Infinite above the edge.
    eigenvalue: f64,
    /// About how many eigenvalues that are not locked it stands for, with the nodes below it.
    count: f64,
}

/// Gives the filter a polynomial with about `below_edge` eigenvalues below its edge, besides the locked ones. The
/// first call also finds the `top` of the spectrum. Says whether that succeeded.
fn focus<'a>(
    filter: &mut Filter<'a, '_>,
    below_edge: f64,
    top: &mut Option<f64>,
    search: &mut Search<'a>,
) -> Result<bool> {
    let matrix = search.matrix;
    filter.polynomial = straight_line(matrix);
    loop {
        let nodes = survey(filter, search)?;
        let Some(first) = nodes.first().filter(|first| first.eigenvalue.is_finite()) else {
            // The polynomial that has been surveyed has nothing below its edge.
            return Ok(false);
        };
        let lowest = first.eigenvalue;
        let top = *top.get_or_insert_with(|| {
            let highest = nodes[nodes.len() - 1].eigenvalue;
            highest + TOP_MARGIN * (highest - lowest)
        });
        // What is left may be the copies of one eigenvalue, which have no width.
        let top = top.max(lowest + TOP_MARGIN * width_of(matrix));

        let nodes_below = |count: f64| nodes.partition_point(|node| node.count < count);
        let edge_node = nodes_below(below_edge) + 1;
        let cluster_end = lowest + CLUSTER_SHARE * (top.min(filter.polynomial.edge) - lowest);
        let is_past_cluster = |node: &&Node| node.eigenvalue > cluster_end;
        let edge = nodes.iter().skip(edge_node).find(is_past_cluster);
        let edge = edge.map_or(top, |node| node.eigenvalue);
        let edge = edge.min(filter.polynomial.edge).min(lowest.midpoint(top));
        let typical = nodes.get(nodes_below(TYPICAL_SHARE * below_edge));
        let typical = typical.map_or(lowest, |node| node.eigenvalue);

        let surveyed = filter.polynomial;
        filter.polynomial = polynomial_for(lowest, typical, edge, top);
        // A survey sees further into the end of the spectrum only by a far higher degree.
        let is_sharper = filter.polynomial.degree > 2 * surveyed.degree;
        let has_seen_all = nodes.len() < SURVEY_STEPS;
        if edge_node >= RITZ_VALUES_BELOW_EDGE || !is_sharper || has_seen_all {
            return Ok(true);
        }
        if !filter
            .allowance
            .covers_pass(filter.polynomial.degree, search.missing())?
        {
            return Ok(false);
        }
    }
}

/// The polynomial that grows as it should from its edge to the `typical` and the `lowest` eigenvalue.
fn polynomial_for(lowest: f64, typical: f64, edge: f64, top: f64) -> Chebyshev {
    let line = Chebyshev {
        edge,
        top,
        degree: 1,
    };
    let degree = (TYPICAL_GROWTH / line.growth_rate(typical))
        .min(MAX_GROWTH / line.growth_rate(lowest))
        .min(MAX_DEGREE);
    Chebyshev {
        degree: degree as usize | 1,
        ..line
    }
}

/// A short run of Lanczos. The nodes are ascending, and there are none if it fails.
fn survey<'a>(filter: &mut Filter<'a, '_>, search: &mut Search<'a>) -> Result<Vec<Node>> {
    let mut lanczos = search.start()?;
    while lanczos.steps() < SURVEY_STEPS {
        match lanczos.step(filter, &search.locked, search.run)? {
            Growth::Open => {}
            Growth::Closed => break,
            Growth::Failed => return Ok(Vec::new()),
        }
    }
    let dimension = (search.matrix.n() - search.locked.values.len()) as f64;
    let mut count = 0.0;
    let mut nodes = Vec::new();
    for ritz in lanczos.ritz_pairs()? {
        count += dimension * ritz.share_of_start();
        let eigenvalue = filter.polynomial.eigenvalue_of(ritz.value);
        nodes.push(Node { eigenvalue, count });
    }
    Ok(nodes)
}
