//! Other programs on the same problems, each on one thread.

use std::path::{Path, PathBuf};
use std::process::Command;

use lapfit::{Family, Method, Options, WeightedGraph, infer_topology};

use crate::timing::{median, once};
use crate::{AtLeast, AtMost, data, options, row, solve};

fn work_folder() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn write_doubles(name: &str, values: &[f64]) {
    let bytes: Vec<u8> = values.iter().flat_map(|x| x.to_le_bytes()).collect();
    std::fs::write(work_folder().join(name), bytes).unwrap();
}

/// The Laplacian as rows of i, j and the entry.
pub fn write_laplacian(graph: &impl AsRef<WeightedGraph>) {
    let columns = graph.as_ref().sparse_laplacian().unwrap();
    let mut triplets = Vec::new();
    for (j, ends) in columns.starts.windows(2).enumerate() {
        for k in ends[0]..ends[1] {
            triplets.extend([columns.rows[k] as f64, j as f64, columns.values[k]]);
        }
    }
    write_doubles("laplacian.f64", &triplets);
}

pub fn read_doubles(name: &str) -> Vec<f64> {
    let bytes = std::fs::read(work_folder().join(name)).unwrap();
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&double| f64::from_le_bytes(double))
        .collect()
}

/// Runs a command of `peers.py`, and gives what it prints.
pub fn run_python(arguments: &[&str]) -> String {
    let python = std::env::var("LAPFIT_PYTHON").expect("scripts/bench sets up Python");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/table/peers.py");
    run(&python, &[&[script], arguments].concat())
}

fn run(program: &str, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(work_folder())
        .env("OPENBLAS_NUM_THREADS", "1")
        .env("OMP_NUM_THREADS", "1");
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {program}: {error}; scripts/bench installs it"));
    assert!(output.status.success(), "{program} failed: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// glasso is told which pairs are zero. lapfit has to find that out.
pub fn glasso(folder: &Path) {
    let (s, options) = (
        data::input(folder, "straw060:16"),
        options(Method::Normalized, 1),
    );
    let graph = solve(&s, &Family::new(), &options);
    for (name, matrix) in [("s.f64", s.to_dense()), ("l.f64", graph.laplacian())] {
        write_doubles(name, &matrix.unwrap());
    }
    let output = run(
        "Rscript",
        &[concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/benches/table/glasso.R"
        )],
    );
    let figures: Vec<f64> = output
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let (ours, excess) = (
        median(|| drop(solve(&s, &Family::new(), &options))),
        figures[1] - graph.objective(),
    );
    assert!(excess > -1e-9, "glasso's objective is lower by {excess}");
    row(
        &format!("16 × 16, against glasso, which ends {excess:.0e} higher"),
        ours,
        figures[0] / ours,
        "× as fast",
        AtLeast(100.0),
    );
}

/// The toolbox against the library's own call, on one block with a full mask.
pub fn octave(folder: &Path) {
    const TURNS: usize = 5;
    let toolbox = std::env::var("LAPFIT_TOOLBOX").expect("scripts/bench builds the toolbox");
    let s = data::input(folder, "straw060:8");
    write_doubles("s.f64", &s.to_dense().unwrap());
    let pairs: Vec<_> = (0..64).flat_map(|i| (0..i).map(move |j| (j, i))).collect();
    let mut family = Family::new();
    family.set_allowed(&pairs).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/table/toolbox.m");
    let turn = |_| {
        let output = run(
            "octave-cli",
            &["--norc", "--quiet", "--no-history", script, &toolbox],
        );
        let seconds: Vec<f64> = output
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        (
            seconds,
            median(|| drop(solve(&s, &family, &Options::new()))),
        )
    };
    let mut turns: Vec<(Vec<f64>, f64)> = (0..TURNS).map(turn).collect();
    for (k, (name, target)) in [("lapfit.learn", 3.0), ("estimate_ggl", 6.0)]
        .into_iter()
        .enumerate()
    {
        turns.sort_by(|a, b| (a.0[k] / a.1).total_cmp(&(b.0[k] / b.1)));
        let (seconds, own) = &turns[TURNS / 2];
        row(
            &format!("8 × 8, full mask, `{name}` in Octave"),
            seconds[k],
            seconds[k] / own,
            "× the library's call",
            AtMost(target),
        );
    }
}

/// CSDP stops at a gap of 0.1 %. lapfit's time includes rounding and improving the cut.
pub fn csdp(folder: &Path) {
    std::fs::write(
        work_folder().join("param.csdp"),
        "axtol=1e-3\natytol=1e-3\nobjtol=1e-3\n",
    )
    .unwrap();
    for (name, optimum) in [("G1", 12083.198), ("G14", 3191.567)] {
        let s = data::gset(folder, name);
        let n = s.vertex_count();
        // Maximise tr(Laplacian X) / 4 with a unit diagonal, in the SDPA format.
        let mut problem = format!("{n}\n1\n{n}\n{}\n", "1 ".repeat(n));
        for i in 1..=n {
            let neighbours: Vec<usize> = (1..=n)
                .filter(|&j| j != i && s.get(i - 1, j - 1) != Some(0.0))
                .collect();
            problem += &format!(
                "{i} 1 {i} {i} 1\n0 1 {i} {i} {}\n",
                neighbours.len() as f64 / 4.0
            );
            problem.extend(
                neighbours
                    .iter()
                    .filter(|&&j| j > i)
                    .map(|j| format!("0 1 {i} {j} -0.25\n")),
            );
        }
        std::fs::write(work_folder().join("cut.dat-s"), problem).unwrap();
        let (output, theirs) = once(|| run("csdp", &["cut.dat-s"]));
        let dual: f64 = output
            .split("Dual objective value:")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap();
        let cut = || {
            *infer_topology(&s, &Family::bipartite(), &options(Method::Normalized, 1))
                .unwrap()
                .diagnostics()
        };
        let bound = 100.0 * (cut().score_kept + cut().approximation_error);
        assert!(
            [dual, bound]
                .iter()
                .all(|value| (value / optimum - 1.0).abs() <= 1e-3),
            "{dual} and {bound}"
        );
        let ours = median(|| _ = cut());
        row(
            &format!("max-cut of {name}, against CSDP"),
            ours,
            theirs / ours,
            "× as fast",
            AtLeast(50.0),
        );
    }
}
