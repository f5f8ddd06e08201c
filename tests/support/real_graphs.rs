//! The roads, the sensors and the point clouds of the reference data.

use std::path::Path;

use lapfit::{Edge, Family, Kind, Options, Similarity, WeightedGraph, interpolate, learn};

fn numbers(path: &Path) -> Vec<f64> {
    let text = std::fs::read_to_string(path).unwrap();
    text.split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

pub fn minnesota(folder: &Path) -> WeightedGraph {
    let numbers = numbers(&folder.join("graphs/minnesota.txt"));
    let edge = |line: &[f64]| Edge {
        i: line[0] as usize - 1,
        j: line[1] as usize - 1,
        weight: line[2],
    };
    let edges: Vec<Edge> = numbers[2..].chunks(3).map(edge).collect();
    WeightedGraph::from_edges(numbers[0] as usize, &edges, None).unwrap()
}

/// A record of these files is three floats and three bytes of colour.
fn voxel_records(folder: &Path, name: &str) -> Vec<[u8; 15]> {
    const END: &[u8] = b"end_header\n";
    let bytes = std::fs::read(folder.join(format!("clouds/{name}.ply"))).unwrap();
    let start = bytes
        .windows(END.len())
        .position(|window| window == END)
        .unwrap()
        + END.len();
    bytes[start..].as_chunks().0.to_vec()
}

/// The x, y and z of each voxel.
pub fn cloud(folder: &Path, name: &str) -> Vec<f64> {
    let records = voxel_records(folder, name);
    let coordinates = records.iter().flat_map(|record| record[..12].as_chunks().0);
    coordinates
        .map(|&four| f32::from_le_bytes(four).into())
        .collect()
}

/// The luma of each voxel, by Rec. 709.
pub fn cloud_luma(folder: &Path, name: &str) -> Vec<f64> {
    let luma = |[.., red, green, blue]: [u8; 15]| {
        0.2126 * f64::from(red) + 0.7152 * f64::from(green) + 0.0722 * f64::from(blue)
    };
    voxel_records(folder, name).into_iter().map(luma).collect()
}

/// The root mean square error in kelvin, when a graph is learned on the first half of Molene's hours and each
/// station in turn is left out of the last third.
pub fn molene_error(folder: &Path) -> f64 {
    const STATIONS: usize = 37;
    let mut readings = numbers(&folder.join("sensors/molene.txt"));
    let hours = readings.len() / STATIONS;
    let training = hours / 2;
    for station in 0..STATIONS {
        let mean = readings[station..]
            .iter()
            .step_by(STATIONS)
            .take(training)
            .sum::<f64>()
            / training as f64;
        for reading in readings[station..].iter_mut().step_by(STATIONS) {
            *reading -= mean;
        }
    }
    let similarity =
        Similarity::from_samples(STATIONS, training, &readings, 1, STATIONS, Kind::Covariance)
            .unwrap();
    let graph = learn(&similarity, &Family::new(), &Options::new()).unwrap();

    let truth = &readings[(hours - hours / 3) * STATIONS..];
    let mut squares = 0.0;
    for station in 0..STATIONS {
        let mut gappy = truth.to_vec();
        for reading in gappy[station..].iter_mut().step_by(STATIONS) {
            *reading = f64::NAN;
        }
        let filled = interpolate(&graph, &gappy, &Options::new()).unwrap();
        squares += filled
            .iter()
            .zip(truth)
            .map(|(a, b)| (a - b).powi(2))
            .sum::<f64>();
    }
    (squares / truth.len() as f64).sqrt()
}
