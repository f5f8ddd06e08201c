//! A learned graph as the start of another run.

use super::graph::Graph;
use crate::input::Options;
use crate::support::error::Result;

impl Options {
    /// Starts from an earlier graph on the same vertices, or, given `None`, afresh.
    pub fn set_warm_start(&mut self, graph: Option<&Graph>) -> Result<&mut Self> {
        match graph {
            Some(graph) => self.set_warm_start_edges(graph.vertex_count(), graph.edges()),
            None => {
                self.warm_start = None;
                Ok(self)
            }
        }
    }
}
