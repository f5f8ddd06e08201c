//! The limits that a caller sets on a run, and the ways in which a run ends.

use std::cmp::Ordering;
use std::sync::Arc;
use std::time::Duration;

/// Takes the objective and the residual, and says whether to go on.
pub(crate) type Progress = dyn Fn(f64, f64) -> bool + Send + Sync;

/// Takes a message on how the run will go.
pub(crate) type Warning = dyn Fn(&str) + Send + Sync;

/// The options that govern how a call runs, and not what it computes.
#[derive(Clone)]
pub(crate) struct RunSettings {
    /// The most threads, the caller's included; 0 is one for each core.
    pub threads: usize,
    pub time_limit: Option<Duration>,
    /// In bytes.
    pub memory_budget: usize,
    pub progress: Option<Arc<Progress>>,
    pub warning: Option<Arc<Warning>>,
}

impl Default for RunSettings {
    fn default() -> Self {
        Self {
            threads: 0,
            time_limit: None,
            memory_budget: usize::MAX,
            progress: None,
            warning: None,
        }
    }
}

/// Why a run ended. Whatever the reason, its graph is a positive definite member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The residual is within the tolerance.
    Converged,
    /// Rounding allows no further progress; see the residual.
    Stalled,
    /// The solver used up its iterations, in the last fit or in one that chose the topology.
    IterationLimit,
    /// The time limit passed.
    TimeLimit,
    /// The progress callback returned false.
    Cancelled,
    /// A step that could have found a better graph or bound was left out for lack of memory.
    MemoryLimit,
    /// The quick solver ended by itself. The weights are near the optimum, and the objective is an estimate.
    Estimate,
    /// The quick solver's conjugate gradients did not converge, so the weights and the objective may be far off.
    InexactSolves,
}

impl Stop {
    /// A run with several steps reports the gravest of their stops.
    fn gravity(self) -> u8 {
        match self {
            Self::Converged => 0,
            Self::Estimate => 1,
            Self::Stalled => 2,
            Self::IterationLimit => 3,
            Self::InexactSolves => 4,
            Self::TimeLimit => 5,
            Self::Cancelled => 6,
            Self::MemoryLimit => 7,
        }
    }
}

impl Ord for Stop {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gravity().cmp(&other.gravity())
    }
}

impl PartialOrd for Stop {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
