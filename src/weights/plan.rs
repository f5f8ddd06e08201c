//! When each of the solver's strategies starts, and what it saves. When one has failed is for its own file to say.
//!
//! A saving is the time without the strategy over the time with it, on the rows of `scripts/bench wide` or on
//! pixel graphs of 256 x 256. One that saves under 1.3 times on every kind of input has no place here.

use super::blocks::Block;
use super::fit::Request;
use super::strategy::{Strategies, Strategy};
use super::{cost, survey};
use crate::graph::{self, Pair};
use crate::linalg::cost::dense_inverse;
use crate::model::Solvable;
use crate::support::error::Result;

// The start.

/// Tiles save 1.5 times on photographs, in a block of more than eight of them.
pub(super) const TILE_SIZE: usize = 2048;
const FEWEST_TILES: usize = 8;
/// A block is sparse up to this. In a denser one a tile's halo holds most of the graph, and a factor on all the pairs is dear.
const MOST_PAIRS_PER_VERTEX_IF_SPARSE: usize = 8;
/// From this size a sparse block is far from any one tree, and nearly always has near-parallel edges. The mean tree then
/// saves 1.9 times on textures, measured overlaps 1.7 on photographs, and row sums 2.2 under a limit on degree.
const LARGE_BLOCK: usize = 1000;
/// The mean tree needs a near tie for every so many vertices, which photographs have.
const VERTICES_PER_NEAR_TIE: usize = 3;

// The descent. Two parts of it always run. Overlaps that are estimated from the data save 3 times and more on copied
// columns, and the projection in their metric 2 times on two hubs.

/// Above this many pairs for each vertex a working set saves 2.5 times in the mean, and 30 on the patches of a photograph.
const MOST_PAIRS_PER_VERTEX_IN_PATTERN: usize = 2;
/// A pair belongs in the working set if it is within a margin of being violated, which saves rounds. In a dense block
/// such pairs are so many that their fill tells. There the margin narrows to a share of the worst violation, which
/// saves 1.3 to 1.6 times on combinatorial stocks.
pub(super) const WIDEST_MARGIN: f64 = 0.05;
const NARROWEST_MARGIN: f64 = 0.003;
const MARGIN_SHARE: f64 = 0.2;
/// Measuring costs about five steps, so it waits for this many. A fit with a looser tolerance ends before it is repaid.
const STEPS_BEFORE_MEASURING: usize = 8;
const LOOSEST_MEASURED_TOLERANCE: f64 = 0.01;
/// No measurement would better a residual that has fallen by this factor in each step.
const BRISK_RATE: f64 = 0.6;
/// From this many free edges for each vertex, the stars save 1.4 to 2.8 times in the grounded classes.
const EDGES_PER_VERTEX_FOR_STARS: usize = 4;
/// A hub has this many pairs, and this many times the mean. Settling the hubs saves 3.6 times on wheels.
const LEAST_HUB_DEGREE: usize = 200;
const LEAST_HUB_DEGREE_RATIO: usize = 16;
/// Each hub costs a solve. Matrices of this size are inverted with no scratch space.
pub(super) const MOST_HUBS: usize = 16;
/// Without Newton's method, tight clusters in the grounded classes do not converge. With this many pairs a
/// direction takes 50 ms.
const MOST_PAIRS_FOR_NEWTON: usize = 1200;
/// It waits for more steps than a texture's block takes, and for what a turn would cost: on m pairs, about
/// m^2 over this many other steps.
const STEPS_BEFORE_NEWTON: usize = 200;
const SQUARED_PAIRS_PER_STEP: usize = 200;

// The dual.

/// A smaller block is quick in any case. The dense matrices of a larger one pass a gigabyte, which only a
/// generalized block whose pairs are nearly all edges can justify.
const DUAL_SIZES: std::ops::RangeInclusive<usize> = 16..=6000;
/// This share of the pairs, or of a sample's partial correlations, is nearly all. L-BFGS on the dual then saves 2.4
/// times on common factors. The first sample costs next to nothing, and rules out most data.
const NEARLY_ALL: f64 = 0.95;
const SAMPLE_SIZES: [usize; 2] = [12, 64];
/// A grounded block with this share of the pairs, and spreads this even, has many edges. The same saves 3
/// times and more there.
const LEAST_PAIR_SHARE_IF_GROUNDED: f64 = 0.4;
const LEAST_EVENNESS_IF_GROUNDED: f64 = 0.7;
/// On a pair that is much tighter than the rest, that L-BFGS crawls. The share is a guess.
const LEAST_TIGHTEST_SHARE: f64 = 0.2;
/// Sweeps save 2 to 4 times on stocks, noise and neighbour graphs. They take over at this mean degree, once a step
/// costs this share of a sweep. They are ill-conditioned where spreads are less even, as those of pixels are.
const LEAST_DEGREE_FOR_SWEEPS: f64 = 6.0;
const LEAST_SHARE_OF_A_SWEEP: f64 = 0.1;
const LEAST_EVENNESS_FOR_SWEEPS: f64 = 0.25;
/// A descent that has taken more steps than a texture's, and cost this many dense inverses, spends one on the data.
/// An exact model whose weights fade through many decades, such as a chain with copied columns, converges in no
/// other way.
const INVERSES_BEFORE_TRYING_ONE: f64 = 10.0;
const STEPS_BEFORE_TRYING_AN_INVERSE: usize = 100;

/// How one block is to be solved.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub tolerance: f64,
    /// What comes before the descent, if the block has no weights to start from.
    pub opening: Option<Strategy>,
    pub has_working_set: bool,
    n: usize,
    is_grounded: bool,
    is_sparse: bool,
    measures: bool,
    may_sweep: bool,
    /// The work after which the inverse of the data is tried.
    work_before_inverse: f64,
}

impl Plan {
    pub fn for_block<C: Solvable>(block: &Block<'_, C>, request: Request<'_>) -> Result<Self> {
        let n = block.vertices.len();
        let has_dual = DUAL_SIZES.contains(&n);
        let is_complete = survey::pair_share(block) >= NEARLY_ALL;
        Ok(Self {
            tolerance: request.tolerance,
            opening: opening(block, request)?,
            has_working_set: block.pairs.len() > MOST_PAIRS_PER_VERTEX_IN_PATTERN * n,
            n,
            is_grounded: C::IS_SINGULAR,
            is_sparse: is_sparse(block),
            measures: (n >= LARGE_BLOCK && is_sparse(block) || has_hubs(block))
                && request.tolerance <= LOOSEST_MEASURED_TOLERANCE,
            may_sweep: has_dual
                && !C::IS_SINGULAR
                && survey::evenness(block) >= LEAST_EVENNESS_FOR_SWEEPS,
            work_before_inverse: if has_dual && is_complete {
                INVERSES_BEFORE_TRYING_ONE * dense_inverse(n)
            } else {
                f64::INFINITY
            },
        })
    }

    /// Whether a block is to start from tiles. Those are blocks themselves, so they are solved before any plan
    /// is made for this one.
    pub fn wants_tiles<C: Solvable>(block: &Block<'_, C>, request: Request<'_>) -> bool {
        block.vertices.len() > FEWEST_TILES * TILE_SIZE && may_have_rough_start(block, request)
    }

    /// Whether a descent that has this residual after so many steps should measure its curvature.
    pub fn wants_measurements(&self, steps: usize, residual: f64) -> bool {
        self.measures && steps >= STEPS_BEFORE_MEASURING && residual > BRISK_RATE.powf(steps as f64)
    }

    /// After a check that found this violation outside the working set.
    pub fn margin(&self, worst_violation: f64) -> f64 {
        if self.is_sparse {
            WIDEST_MARGIN
        } else {
            (MARGIN_SHARE * worst_violation).clamp(NARROWEST_MARGIN, WIDEST_MARGIN)
        }
    }

    pub fn fewest_edges_for_stars(&self) -> usize {
        EDGES_PER_VERTEX_FOR_STARS * self.n
    }

    /// The hubs of a pattern, each with its degree. A grounded class has no diagonal to settle.
    pub fn hubs<T>(&self, pairs: &[Pair<T>]) -> Vec<(usize, u32)> {
        if self.is_grounded {
            Vec::new()
        } else {
            hubs(self.n, pairs)
        }
    }

    /// The steps after which a pattern of so many pairs turns to Newton's method, if it ever may.
    pub fn steps_before_newton(&self, pairs: usize) -> Option<usize> {
        let is_allowed = self.is_grounded && pairs <= MOST_PAIRS_FOR_NEWTON;
        is_allowed.then(|| (pairs * pairs / SQUARED_PAIRS_PER_STEP).max(STEPS_BEFORE_NEWTON))
    }

    /// Whether sweeps should replace a descent that has so many edges, and whose steps take `step_work`.
    pub fn wants_sweeps(&self, edge_count: usize, step_work: f64, ran: Strategies) -> bool {
        let degree = 2.0 * edge_count as f64 / self.n as f64;
        self.may_sweep
            && !ran.has(Strategy::Sweeps)
            && !ran.has(Strategy::DualLbfgs)
            && degree >= LEAST_DEGREE_FOR_SWEEPS
            && step_work >= LEAST_SHARE_OF_A_SWEEP * cost::sweep(self.n, degree)
    }

    /// The dual's L-BFGS begins with that inverse.
    pub fn wants_inverse(&self, steps: usize, work: f64, ran: Strategies) -> bool {
        steps >= STEPS_BEFORE_TRYING_AN_INVERSE
            && work >= self.work_before_inverse
            && !ran.has(Strategy::Inverse)
            && !ran.has(Strategy::DualLbfgs)
    }
}

fn opening<C: Solvable>(block: &Block<'_, C>, request: Request<'_>) -> Result<Option<Strategy>> {
    let n = block.vertices.len();
    if block.start.is_empty() && has_many_edges(block)? {
        return Ok(Some(Strategy::DualLbfgs));
    }
    let wants_mean_tree = n >= LARGE_BLOCK
        && may_have_rough_start(block, request)
        && survey::near_ties(block) >= n / VERTICES_PER_NEAR_TIE;
    Ok(wants_mean_tree.then_some(Strategy::MeanTree))
}

/// Whether so many pairs will be edges that the descent should not even start.
fn has_many_edges<C: Solvable>(block: &Block<'_, C>) -> Result<bool> {
    let share = survey::pair_share(block);
    if block.vertices.len() < *DUAL_SIZES.start() {
        return Ok(false);
    }
    if C::IS_SINGULAR {
        return Ok(share >= LEAST_PAIR_SHARE_IF_GROUNDED
            && survey::evenness(block) >= LEAST_EVENNESS_IF_GROUNDED
            && survey::tightest_share(block) >= LEAST_TIGHTEST_SHARE
            && DUAL_SIZES.contains(&block.vertices.len()));
    }
    for size in SAMPLE_SIZES {
        if share < NEARLY_ALL || survey::positive_share(block, size)? < NEARLY_ALL {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_sparse<C: Solvable>(block: &Block<'_, C>) -> bool {
    block.pairs.len() <= MOST_PAIRS_PER_VERTEX_IF_SPARSE * block.vertices.len()
}

fn may_have_rough_start<C: Solvable>(block: &Block<'_, C>, request: Request<'_>) -> bool {
    // A hub ties all the regions together, and the descent allows for that.
    block.start.is_empty() && request.max_iterations > 0 && is_sparse(block) && !has_hubs(block)
}

/// The edges from two hubs to one vertex are near parallel, which only a measurement shows. It saves 2.2 times.
fn has_hubs<C: Solvable>(block: &Block<'_, C>) -> bool {
    !C::IS_SINGULAR && !hubs(block.vertices.len(), &block.pairs).is_empty()
}

/// None, if they are too many.
fn hubs<T>(n: usize, pairs: &[Pair<T>]) -> Vec<(usize, u32)> {
    let least_degree = LEAST_HUB_DEGREE.max(LEAST_HUB_DEGREE_RATIO * 2 * pairs.len() / n);
    if n <= least_degree {
        return Vec::new();
    }
    let degrees = graph::degrees(n, pairs).into_iter().enumerate();
    let found: Vec<_> = degrees
        .filter(|&(_, degree)| degree as usize >= least_degree)
        .collect();
    if found.len() <= MOST_HUBS {
        found
    } else {
        Vec::new()
    }
}
