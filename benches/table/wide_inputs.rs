//! The problems of the wide benchmark: many kinds of data, in all three classes.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use lapfit::Laplacian::{self, Combinatorial, Dominant, Generalized};
use lapfit::{Kind, Similarity};

use crate::data::{self, Image};
use crate::hard_inputs;
use crate::planted::Model;

/// A fit of the weights, under a limit on edges or degree at most.
pub struct Problem {
    pub name: String,
    pub similarity: Similarity,
    pub class: Laplacian,
    pub ridge: f64,
    /// With either, the graph is connected.
    pub max_edges: Option<usize>,
    pub max_degree: Option<usize>,
    pub is_bipartite: bool,
}

impl Problem {
    pub fn new(name: &str, similarity: Similarity) -> Self {
        Self {
            name: name.into(),
            similarity,
            class: Generalized,
            ridge: 0.0,
            max_edges: None,
            max_degree: None,
            is_bipartite: false,
        }
    }

    pub fn in_class(self, class: Laplacian) -> Self {
        let name = format!("{}, {}", self.name, format!("{class:?}").to_lowercase());
        Self {
            name,
            class,
            ..self
        }
    }

    fn with_ridge(self, ridge: f64) -> Self {
        Self { ridge, ..self }
    }

    fn bipartite(self) -> Self {
        Self {
            name: self.name + ", bipartite",
            is_bipartite: true,
            ..self
        }
    }

    fn with_edges(self, edges: usize) -> Self {
        Self {
            name: format!("{}, {edges} edges", self.name),
            max_edges: Some(edges),
            ..self
        }
    }

    fn with_degree(self, degree: usize) -> Self {
        Self {
            name: format!("{}, degree {degree}", self.name),
            max_degree: Some(degree),
            ..self
        }
    }
}

/// The similarity of each vertex's copies, which lie a whole set of vertices apart.
fn with_copies(s: &Similarity, copies: usize) -> Similarity {
    let n = s.vertex_count();
    hard_inputs::dense(copies * n, |i, j| s.get(i % n, j % n).unwrap())
}

pub fn tiled_chain() -> Problem {
    let chain = hard_inputs::dense(200, |i, j| 0.9f64.powi(i.abs_diff(j) as i32));
    Problem::new("a Markov chain of 200, twice", with_copies(&chain, 2)).with_ridge(1e-3)
}

pub fn copied_noise(n: usize) -> Problem {
    let noise = hard_inputs::noise(n, 4 * n);
    Problem::new(
        &format!("{n} columns of noise, twice"),
        with_copies(&noise, 2),
    )
    .with_ridge(1e-3)
}

pub fn factor(n: usize) -> Problem {
    Problem::new(
        &format!("samples of a factor, n = {n}"),
        hard_inputs::sampled_factor(n, 200 * n),
    )
}

/// The first vertices are hubs, each joined to every vertex of a path on the others.
pub fn hubs_on_a_path(n: usize, hubs: usize) -> Problem {
    let spokes = (0..hubs).flat_map(|hub| (hubs..n).map(move |v| (hub, v)));
    let path = (hubs + 1..n).map(|v| (v - 1, v));
    Problem::new(
        &format!("{hubs} hubs on a path of {n}"),
        hard_inputs::with_correlations(n, spokes.chain(path)),
    )
}

/// The likeness of two levels of brightness, as in a pixel graph.
fn likeness(a: f64, b: f64) -> f64 {
    0.99 * (-((a - b) / 30.0).powi(2)).exp()
}

/// Each voxel with those at the steps from it.
fn voxel_graph(voxels: &[([i32; 3], f64)], steps: &[[i32; 3]]) -> Similarity {
    let places: HashMap<[i32; 3], usize> = voxels
        .iter()
        .zip(0..)
        .map(|(voxel, v)| (voxel.0, v))
        .collect();
    let mut entries = Vec::new();
    for (v, (position, level)) in voxels.iter().enumerate() {
        let neighbours = steps
            .iter()
            .filter_map(|step| places.get(&[0, 1, 2].map(|axis| position[axis] + step[axis])));
        entries.extend(neighbours.map(|&u| (v, u, likeness(*level, voxels[u].1))));
    }
    data::sparse(voxels.len(), entries)
}

/// The first voxels of a scene, joined across faces and edges.
fn cloud(folder: &Path, name: &str, count: usize) -> Problem {
    let bytes = std::fs::read(folder.join(format!("clouds/{name}.ply"))).unwrap();
    let end = b"end_header\n";
    let body = &bytes[bytes
        .windows(end.len())
        .position(|window| window == end)
        .unwrap()
        + end.len()..];
    let voxel = |record: &[u8]| {
        let position =
            [0, 4, 8].map(|at| f32::from_le_bytes(record[at..at + 4].try_into().unwrap()) as i32);
        (
            position,
            record[12..]
                .iter()
                .map(|&level| f64::from(level))
                .sum::<f64>()
                / 3.0,
        )
    };
    let voxels: Vec<_> = body.chunks_exact(15).take(count).map(voxel).collect();
    let around = (0..27).map(|k| [k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1]);
    let steps: Vec<_> = around
        .filter(|step| *step > [0; 3] && step.contains(&0))
        .collect();
    Problem::new(
        &format!("point cloud {name}, n = {count}"),
        voxel_graph(&voxels, &steps),
    )
}

/// A picture that drifts from slice to slice.
fn volume(image: &Image, side: i32) -> Problem {
    let voxel = |k: i32| {
        let [x, y, z] = [k % side, k / side % side, k / side / side];
        (
            [x, y, z],
            image.at((200 + x + z) as usize, (200 + y + z / 2) as usize),
        )
    };
    let voxels: Vec<_> = (0..side.pow(3)).map(voxel).collect();
    Problem::new(
        &format!("a volume of side {side}"),
        voxel_graph(&voxels, &[[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
    )
}

fn roads(folder: &Path) -> Problem {
    let text = std::fs::read_to_string(folder.join("graphs/minnesota.txt")).unwrap();
    let ends = |line: &str| {
        let mut numbers = line
            .split_whitespace()
            .map(|word| word.parse::<usize>().unwrap() - 1);
        (numbers.next().unwrap(), numbers.next().unwrap())
    };
    let pairs: BTreeSet<_> = text.lines().skip(1).map(ends).collect();
    let n = ends(text.lines().next().unwrap()).0 + 1;
    Problem::new(
        "roads of Minnesota",
        hard_inputs::with_correlations(n, pairs.into_iter()),
    )
}

fn weather(folder: &Path) -> Problem {
    let text = std::fs::read_to_string(folder.join("sensors/molene.txt")).unwrap();
    let x: Vec<f64> = text
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let (hours, n) = (text.lines().count(), x.len() / text.lines().count());
    Problem::new(
        "37 thermometers",
        Similarity::from_incomplete_samples(n, hours, &x, 1, n, None, Kind::Covariance).unwrap(),
    )
}

pub fn all(folder: &Path) -> Vec<Problem> {
    let photographs = data::photographs(folder, "train");
    let photograph = |k: usize, side: usize| {
        Problem::new(
            &format!("photograph {k}, {side} × {side}"),
            photographs[k].pixel_graph(side),
        )
    };
    let texture = |side: usize| {
        Problem::new(
            &format!("brick, {side} × {side}"),
            Image::brick().pixel_graph(side),
        )
    };
    let named = |name: &str| Problem::new(name, data::input(folder, name));
    let patches = |k: usize, side: usize| {
        Problem::new(
            &format!("patches of photograph {k}, {side} × {side}"),
            data::covariance(&photographs[k].patches(side)),
        )
    };
    let neighbours = || {
        Problem::new(
            "nearest neighbours, n = 500",
            hard_inputs::nearest_neighbours(500),
        )
    };
    let planted = |name: &str, mut model: Model| Problem::new(name, model.covariance(1000, 0.0));
    let noise = || Problem::new("noise, n = 300", hard_inputs::noise(300, 1200));
    vec![
        named("straw060:8"),
        named("straw030:8").with_edges(112),
        named("straw120:8").bipartite(),
        named("straw060:8").in_class(Combinatorial),
        named("straw150:8").in_class(Dominant),
        named("straw060:32"),
        patches(1, 16),
        patches(2, 16).in_class(Dominant),
        named("stocks"),
        named("stocks").with_edges(1000),
        named("stocks").in_class(Combinatorial),
        named("animals"),
        weather(folder),
        planted("a planar model, n = 300", Model::planar(300, 1)),
        planted("a scale-free model, n = 300", Model::scale_free(300, 1)).in_class(Dominant),
        noise(),
        noise().in_class(Combinatorial),
        factor(200),
        factor(200).in_class(Combinatorial),
        factor(200).in_class(Dominant),
        copied_noise(60),
        Problem::new(
            "straw060:8, three times",
            with_copies(&data::input(folder, "straw060:8"), 3),
        )
        .with_ridge(1.0),
        neighbours(),
        neighbours().in_class(Combinatorial),
        Problem::new("a wheel of 10,000", hard_inputs::wheel(10_000, 1)),
        hubs_on_a_path(5000, 2),
        roads(folder),
        roads(folder).in_class(Dominant),
        volume(&photographs[0], 12),
        volume(&photographs[2], 12).in_class(Combinatorial),
        cloud(folder, "milk", 6000),
        cloud(folder, "office", 4000).in_class(Dominant),
        photograph(0, 64),
        photograph(1, 64),
        photograph(2, 100),
        photograph(3, 64).in_class(Combinatorial),
        photograph(4, 64).in_class(Dominant),
        photograph(5, 100).bipartite(),
        photograph(1, 144),
        photograph(2, 144).with_degree(3),
        texture(64),
        texture(144),
    ]
}
