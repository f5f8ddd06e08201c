//! The graph on the caller's scale, its metrics and its spectrum.

mod curve;
mod diagnostics;
mod evaluate;
mod fourier;
mod given;
mod graph;
mod labels;
mod low_frequencies;
mod network;
mod publish;
mod state;
mod topology;
mod warm_start;
mod weighted_graph;

pub use curve::CurvePoint;
pub(crate) use curve::curve_of;
pub use diagnostics::Diagnostics;
pub use evaluate::partition_f_score;
pub use fourier::FourierBasis;
pub use graph::{Divergence, Graph};
pub(crate) use low_frequencies::check_frequency_count;
pub(crate) use publish::{graph_of, topology_of};
pub use topology::Topology;
pub use weighted_graph::{SparseColumns, WeightedGraph};
