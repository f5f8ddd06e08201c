//! Repeats the synthetic experiments of the paper's Section VII, and adds the refined method.
//! Usage: `study [--quick] [FOLDER]`. It writes `study.csv` and one SVG for each family.

mod models;
mod plots;
mod trial;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use models::{Mixture, Shape};
use trial::{METHODS, Scores};

const ALPHAS: [f64; 2] = [0.75, 0.95];

struct Plan {
    graphs: u64,
    runs: usize,
    /// N / n for each shape. Trees are cheap, so they get more.
    ratios: [&'static [f64]; 3],
}

const DECADES: &[f64] = &[0.5, 1.0, 10.0, 100.0, 1000.0];
const FULL: Plan = Plan {
    graphs: 50,
    runs: 50,
    ratios: [
        &[0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 100.0, 1000.0],
        DECADES,
        DECADES,
    ],
};
const QUICK: Plan = Plan {
    graphs: 4,
    runs: 2,
    ratios: [&[0.5, 10.0, 1000.0]; 3],
};

/// One method's mean scores in one setting.
pub struct Point {
    shape: Shape,
    alpha: f64,
    ratio: f64,
    method: &'static str,
    runs: usize,
    scores: Scores,
}

fn measure(
    plan: &Plan,
    shape: Shape,
    alpha: f64,
    ratio: f64,
    tick: impl Fn() + Sync,
) -> lapfit::Result<Vec<Point>> {
    let on_graph = |graph: u64| {
        let mut mixture = Mixture::new(shape, graph);
        let run = |_| trial::run(&mut mixture, alpha, ratio);
        (0..plan.runs)
            .map(run)
            .collect::<lapfit::Result<Vec<_>>>()
            .inspect(|_| tick())
    };
    let trials = (0..plan.graphs)
        .into_par_iter()
        .map(on_graph)
        .collect::<lapfit::Result<Vec<_>>>()?
        .concat();
    let point = |(m, &method): (usize, _)| {
        let scores: Vec<&Scores> = trials.iter().map(|trial| &trial[m]).collect();
        Point {
            shape,
            alpha,
            ratio,
            method,
            runs: scores.len(),
            scores: Scores::mean(&scores),
        }
    };
    Ok(METHODS.iter().enumerate().map(point).collect())
}

fn table(points: &[Point]) -> Result<String, std::fmt::Error> {
    let mut text = "family,alpha,samples_per_vertex,method,runs,edge_f_score,partition_f_score,relative_error,objective,objective_less_reference\n".to_owned();
    for Point {
        shape,
        alpha,
        ratio,
        method,
        runs,
        scores,
    } in points
    {
        let Scores {
            edges,
            partition,
            error,
            objective,
            excess,
        } = scores;
        let partition = if *shape == Shape::Bipartite {
            format!("{partition:.4}")
        } else {
            String::new()
        };
        writeln!(
            text,
            "{},{alpha},{ratio},{method},{runs},{edges:.4},{partition},{error:.4},{objective:.4},{excess:.4}",
            shape.name()
        )?;
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, folders): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|argument| argument.starts_with('-'));
    if flags.iter().any(|flag| flag != "--quick") || folders.len() > 1 {
        return Err("usage: study [--quick] [FOLDER]".into());
    }
    let (plan, folder) = (
        if flags.is_empty() { FULL } else { QUICK },
        PathBuf::from(folders.first().map_or("build/study", |folder| folder)),
    );
    std::fs::create_dir_all(&folder)?;

    let total = ALPHAS.len() * plan.ratios.concat().len() * plan.graphs as usize;
    let (done, start, mut points) = (AtomicUsize::new(0), Instant::now(), Vec::new());
    let tick = || {
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if 100 * done / total > 100 * (done - 1) / total {
            eprint!(
                "\r{:3} % after {:.0} s",
                100 * done / total,
                start.elapsed().as_secs_f64()
            );
        }
    };
    for shape in Shape::ALL {
        for (alpha, &ratio) in ALPHAS.into_iter().flat_map(|alpha| {
            plan.ratios[shape as usize]
                .iter()
                .map(move |ratio| (alpha, ratio))
        }) {
            points.extend(measure(&plan, shape, alpha, ratio, tick)?);
        }
        std::fs::write(folder.join("study.csv"), table(&points)?)?;
        plots::draw(
            &folder.join(format!("{}.svg", shape.name())),
            shape,
            &points,
        )?;
    }
    eprintln!("\nWrote study.csv and the plots to {}", folder.display());
    Ok(())
}
