//! A learned graph as the start of another run.

use std::sync::Arc;

use super::graph::Graph;
use crate::input::{Laplacian, Options};
use crate::support::error::Result;

impl Options {
    /// Starts from an earlier graph on the same vertices, or, given `None`, afresh.
    pub fn set_warm_start(&mut self, graph: Option<&Graph>) -> Result<&mut Self> {
        let Some(graph) = graph else {
            self.warm_start = None;
            return Ok(self);
        };
        self.set_warm_start_edges(graph.vertex_count(), graph.edges())?;
        if let Some(start) = self.warm_start.as_mut().map(Arc::make_mut) {
            let narrowed = |parts: &[usize]| parts.iter().map(|&part| part as u32).collect();
            start.parts = graph.parts().map(narrowed);
            if graph.class() == Laplacian::Dominant {
                start.loops = Some(graph.vertex_weights()?);
            }
        }
        Ok(self)
    }
}
