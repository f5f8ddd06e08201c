//! One run: a sample covariance, the reference on the true topology, and each method against it.

use lapfit::{Graph, Method, Options, Result, fit_weights, learn, partition_f_score};

use crate::models::{Mixture, N, side};

pub const METHODS: [&str; 5] = ["reference", "A1", "A2", "baseline", "refined"];

/// At its default effort, refinement alone would take several times the rest of the study.
const EFFORT: f64 = 0.05;

#[derive(Clone)]
pub struct Scores {
    /// F-scores of the edges and of the partition.
    pub edges: f64,
    pub partition: f64,
    pub error: f64,
    pub objective: f64,
    /// The objective less the reference's.
    pub excess: f64,
}

impl Scores {
    pub fn mean(all: &[&Self]) -> Self {
        let mean = |of: fn(&Self) -> f64| {
            all.iter().map(|scores| of(scores)).sum::<f64>() / all.len() as f64
        };
        Self {
            edges: mean(|s| s.edges),
            partition: mean(|s| s.partition),
            error: mean(|s| s.error),
            objective: mean(|s| s.objective),
            excess: mean(|s| s.excess),
        }
    }
}

/// The scores in the order of `METHODS`.
pub fn run(mixture: &mut Mixture, alpha: f64, ratio: f64) -> Result<Vec<Scores>> {
    let s = mixture.sample(alpha, (ratio * N as f64) as u64)?;
    let mut options = Options::new();
    // The objective's error goes as the square of the tolerance, so it is far below the table's decimals.
    options
        .set_threads(1)
        .set_tolerance(1e-5)?
        .set_effort(EFFORT)?;
    let reference = fit_weights(&s, &mixture.edges, &options)?;
    let (laplacian, sides): (_, Vec<usize>) = (reference.laplacian()?, (0..N).map(side).collect());
    let edges: Vec<(usize, usize)> = reference
        .edges()
        .iter()
        .map(|edge| (edge.i, edge.j))
        .collect();
    let score = |graph: &Graph| {
        Ok(Scores {
            edges: graph.edge_f_score(&edges)?,
            partition: partition_f_score(graph.parts().unwrap_or(&sides), &sides)?,
            error: graph.relative_error(N, &laplacian, N)?,
            objective: graph.objective(),
            excess: graph.objective() - reference.objective(),
        })
    };
    let methods = [
        Method::Raw,
        Method::Normalized,
        Method::Precision,
        Method::Refined,
    ]
    .into_iter();
    let learned = methods.map(|method| {
        score(&learn(
            &s,
            &mixture.shape.family(),
            options.set_method(method),
        )?)
    });
    [score(&reference)].into_iter().chain(learned).collect()
}
