//! The entry point of approximation.

use super::divergence;
use super::model::Model;
use crate::input::{Family, Options};
use crate::learn::learn_in;
use crate::output::{Graph, WeightedGraph};
use crate::support::error::Result;
use crate::support::run::with_run;

/// The member of the family whose Gaussian model diverges least from the graph's, with its [`Graph::divergence`].
///
/// Its edges are among the graph's own, or among the family's allowed pairs if it has any. Its class is the graph's unless
/// the options set one. All else is as in [`learn`](crate::learn), and no n x n matrix is made.
///
/// With the quick solver, a graph whose factor would fill in gets a model from random signals. The divergence then has half
/// the result's [`Graph::standard_error`], and nothing is proven: its bound is 0, and the objective's is minus infinity.
pub fn approximate(
    graph: &impl AsRef<WeightedGraph>,
    family: &Family,
    options: &Options,
) -> Result<Graph> {
    let graph = graph.as_ref();
    options.check_sizes(graph.vertex_count())?;
    let allowed = family.mask(graph.vertex_count())?;
    let mut options = options.clone();
    if !options.is_laplacian_set {
        options.set_laplacian(graph.class());
    }
    if options.warm_start.is_none() {
        // The graph is the unconstrained optimum on its own model, which spares the search that fit.
        options.set_warm_start_graph(graph)?;
    }
    with_run(&options.run, |run| {
        // A run that is stopped still gives a member, so neither the model nor the judging fails for that.
        let model = Model::new(graph, allowed.as_deref(), &options, run)?;
        let mut member = learn_in(&model.similarity, family, &options, run)?;
        divergence::judge(&mut member, graph, &model, &options, run)?;
        Ok(member)
    })
}
