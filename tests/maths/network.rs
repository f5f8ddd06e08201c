//! A combinatorial or dominant result as a network of conductances. The star-mesh transform subtracts
//! nothing, so it judges weights of any range to full precision.

use lapfit::{Graph, Laplacian};

use crate::precise::Truth;
use crate::problems::{Matrix, pairs_of};
use crate::shape::component_roots;

/// The truth for the similarity `k` and these pairs. It checks the class's row sums on the way.
pub fn assess(k: &Matrix, graph: &Graph, topology: &[(usize, usize)]) -> Truth {
    let n = k.n;
    let is_dominant = graph.class() == Laplacian::Dominant;
    let loops = checked_loops(graph);

    // Vertex n is the ground.
    let mut edges: Vec<_> = graph
        .edges()
        .iter()
        .map(|edge| (edge.i, edge.j, edge.weight))
        .collect();
    edges.extend((0..n).filter(|&v| loops[v] > 0.0).map(|v| (v, n, loops[v])));
    let mut pairs = topology.to_vec();
    pairs.extend((0..n).filter(|_| is_dominant).map(|v| (v, n)));
    let distance = |i: usize, j: usize| if j == n { k.at(i, i) } else { k.distance(i, j) };
    let weights = Matrix::from_edges(n + 1, edges.iter().copied());
    let roots = if is_dominant {
        vec![0; n + 1]
    } else {
        component_roots(n, &pairs_of(graph))
    };

    let mut truth = Truth {
        objective: edges
            .iter()
            .map(|&(i, j, weight)| weight * distance(i, j))
            .sum(),
        residual: 0.0,
        rounding: 0.0,
    };
    for root in (0..roots.len()).filter(|&v| roots[v] == v) {
        let members: Vec<usize> = (0..roots.len()).filter(|&v| roots[v] == root).collect();
        let size = members.len();
        let component = Matrix::new(size, |a, b| {
            if a == b {
                0.0
            } else {
                weights.at(members[a], members[b])
            }
        });
        let degree = |a: usize| (0..size).map(|b| component.at(a, b)).sum::<f64>();
        let heaviest = (0..size)
            .max_by(|&a, &b| degree(a).total_cmp(&degree(b)))
            .unwrap();
        for (a, &i) in members.iter().enumerate() {
            let (resistances, log_det) = grounded_at(&component, a);
            if a == heaviest {
                truth.objective -= log_det + if is_dominant { 0.0 } else { (size as f64).ln() };
                let sensitivity: f64 = (0..size).map(|b| degree(b) * resistances[b]).sum();
                truth.rounding += f64::EPSILON * (sensitivity + log_det.abs());
            }
            for &(_, j) in pairs.iter().filter(|pair| pair.0 == i) {
                let b = members
                    .binary_search(&j)
                    .expect("a pair of the topology joins two components");
                let violation = resistances[b] / distance(i, j) - 1.0;
                truth.residual = truth.residual.max(if component.at(a, b) > 0.0 {
                    violation.abs()
                } else {
                    violation
                });
            }
        }
    }
    truth
}

/// The loops, which must be the row sums of L, and of the class's kind.
fn checked_loops(graph: &Graph) -> Vec<f64> {
    let loops = graph.vertex_weights().unwrap();
    let laplacian = Matrix::laplacian(graph);
    for (v, row) in laplacian.values.chunks(laplacian.n).enumerate() {
        let sum: f64 = row.iter().sum();
        assert!(
            (sum - loops[v]).abs() <= 1e-13 * row[v],
            "row {v} sums to {sum}, not {}",
            loops[v]
        );
        assert!(loops[v] == 0.0 || (loops[v] > 0.0 && graph.class() == Laplacian::Dominant));
    }
    loops
}

/// The resistance from each vertex to `ground`, and the log of the weighted count of spanning trees.
fn grounded_at(conductances: &Matrix, ground: usize) -> (Vec<f64>, f64) {
    let n = conductances.n;
    let mut w: Vec<Vec<f64>> = conductances.values.chunks(n).map(<[f64]>::to_vec).collect();
    let order: Vec<usize> = (0..n).filter(|&v| v != ground).chain([ground]).collect();
    let mut pivots = vec![0.0; n];
    for (at, &v) in order[..n - 1].iter().enumerate() {
        let later = &order[at + 1..];
        pivots[v] = later.iter().map(|&u| w[v][u]).sum();
        assert!(pivots[v] > 0.0, "vertex {v} has no path to the ground");
        for &a in later {
            let share = w[v][a] / pivots[v];
            w[v][a] = share;
            if share > 0.0 {
                for &b in later {
                    w[a][b] += share * w[b][v];
                }
            }
        }
    }

    // Back again, each potential is a mean of the later ones, plus its own drop.
    let mut c = vec![vec![0.0; n]; n];
    for (at, &v) in order[..n - 1].iter().enumerate().rev() {
        let neighbours: Vec<usize> = order[at + 1..]
            .iter()
            .copied()
            .filter(|&u| w[v][u] > 0.0)
            .collect();
        for &u in order[at + 1..].iter().chain([&v]) {
            c[v][u] = neighbours.iter().map(|&a| w[v][a] * c[a][u]).sum();
            c[u][v] = c[v][u];
        }
        c[v][v] += 1.0 / pivots[v];
    }
    let log_det = order[..n - 1].iter().map(|&v| pivots[v].ln()).sum();
    ((0..n).map(|v| c[v][v]).collect(), log_det)
}

#[test]
fn a_triangle_has_its_textbook_resistances() {
    let (resistances, log_det) = grounded_at(
        &Matrix::from_edges(3, [(0, 1, 1.0), (0, 2, 2.0), (1, 2, 3.0)]),
        1,
    );
    assert!(
        crate::problems::largest_difference(&resistances, &[5.0 / 11.0, 0.0, 3.0 / 11.0]) < 1e-15
    );
    assert!((log_det - 11f64.ln()).abs() < 1e-15);
}

/// The rows of the Laplacian with these edges and this diagonal sum to what the class allows.
pub fn assert_row_sums(edges: &[lapfit::Edge], diagonal: &[f64], class: Laplacian) {
    let mut sums = diagonal.to_vec();
    for edge in edges {
        sums[edge.i] -= edge.weight;
        sums[edge.j] -= edge.weight;
    }
    for (sum, entry) in sums.into_iter().zip(diagonal) {
        assert!(class == Laplacian::Generalized || sum >= -1e-13 * entry);
        assert!(class != Laplacian::Combinatorial || sum <= 1e-13 * entry);
    }
}
