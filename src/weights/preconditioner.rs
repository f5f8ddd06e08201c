//! An approximate inverse Hessian, the initial matrix of L-BFGS.
//!
//! The Hessian's entry for edges e and f is (b_e' C b_f)^2, and for vertices it is c_ij^2. The vertex block
//! is inverted by about L / 2. The edge block starts from its diagonal, rho_e^2, with two corrections:
//! a [`Whitening`] of twins, and, in dense graphs, one for the edges that meet at a vertex.

use super::descent::kappa;
use super::parallel_edges::{self, ParallelEdges};
use super::whitening::Whitening;
use crate::graph::Pair;

/// Free edges for each vertex from which the correction for meeting edges repays its cost.
const STAR_DENSITY: usize = 4;
const STAR_SWEEPS: usize = 3;
/// The weight of the vertex block against the edge block.
const VERTEX_SCALE: f64 = 1.5;
const TREE_SHARE: f64 = 0.25;

/// A free edge in the model H = diag(1 / own) + the sum over vertices of m m'.
struct Spoke {
    edge: u32,
    ends: [u32; 2],
    /// Its entry in each end's m.
    coupling: [f32; 2],
    own: f32,
}

#[derive(Default)]
pub(super) struct Preconditioner {
    /// For each vertex, the scale of L. For each edge, 1 / sqrt(curvature), or 0 at the bound.
    scale: Vec<f64>,
    whitening: Whitening,
    whitened: Vec<f64>,
    is_sharp: bool,
    /// On the pattern, before scaling.
    vertex_block: Vec<f64>,
    spokes: Vec<Spoke>,
    /// For each vertex: a bound on its row of Woodbury's matrix, the solution so far, and a correction.
    stars: Vec<[f64; 3]>,
    scaled: Vec<f64>,
}

impl Preconditioner {
    pub fn new(n: usize, edges: &[Pair]) -> Self {
        let (scale, whitening) = (
            vec![0.0; n + edges.len()],
            Whitening::new(parallel_edges::estimate(n, edges)),
        );
        Self {
            scale,
            whitening,
            whitened: vec![0.0; edges.len()],
            scaled: vec![0.0; n],
            vertex_block: vec![0.0; n + edges.len()],
            ..Self::default()
        }
    }

    /// Takes measured twins, and a vertex block that is closer but not sure to be positive definite.
    pub fn measure_overlaps(&mut self, twins: Vec<ParallelEdges>) {
        (self.whitening, self.is_sharp) = (Whitening::new(twins), true);
    }

    /// Goes back to the safe vertex block, and says whether that is a change.
    pub fn blunt(&mut self) -> bool {
        std::mem::take(&mut self.is_sharp)
    }

    pub fn is_dense(&self) -> bool {
        !self.spokes.is_empty()
    }

    /// `values` and `inverse` are L and C on the pattern.
    pub fn update(&mut self, edges: &[Pair], free: &[bool], values: &[f64], inverse: &[f64]) {
        self.whitening.update(free);
        let n = values.len() - edges.len();
        let (vertex_scale, edge_scale) = self.scale.split_at_mut(n);
        // C o C is about 2 C where correlations are strong (l c is large), and C where they are weak.
        for (scale, (l, c)) in vertex_scale.iter_mut().zip(values.iter().zip(inverse)) {
            *scale = if self.is_sharp {
                1.0 / c.max(0.5)
            } else {
                VERTEX_SCALE * l / (2.0 * l * c - 1.0).max(1.0)
            }
            .sqrt();
        }
        self.vertex_block.copy_from_slice(values);
        if self.is_sharp {
            blend_in_tree_form(edges, &mut self.vertex_block);
        }
        let rho = |k: usize, edge: &Pair| {
            (inverse[edge.i as usize] + inverse[edge.j as usize] - 2.0 * inverse[n + k])
                .max(1.0 - edge.value)
        };
        for (k, (edge, scale)) in edges.iter().zip(&mut *edge_scale).enumerate() {
            // At the optimum the curvature is 2 (kappa - r)^2 + 2 (1 - kappa r)^2, which is rho^2 if kappa = 1.
            let (r, kappa) = (edge.value, kappa(edge.value));
            let curvature = || 2.0 * (kappa - r).powi(2) + 2.0 * (1.0 - kappa * r).powi(2);
            let correction = if kappa < 1.0 {
                2.0 * (1.0 - r) / curvature().sqrt()
            } else {
                1.0
            };
            *scale = correction * f64::from(u8::from(free[k])) / rho(k, edge);
        }
        self.spokes.clear();
        if free.iter().filter(|&&free| free).count() < STAR_DENSITY * n {
            return;
        }
        self.stars.clear();
        self.stars.resize(n, [1.0, 0.0, 0.0]);
        for (k, edge) in edges.iter().enumerate().filter(|&(k, _)| free[k]) {
            // By current conservation, this is the weighted mean of b_e' C b_f over the other edges f at v.
            let (w, rho, ends) = (-values[n + k], rho(k, edge), [edge.i, edge.j]);
            let share = kappa(edge.value).sqrt();
            let [a, b] = ends.map(|v| {
                edge_scale[k]
                    * share
                    * ((1.0 - w * rho) / (values[v as usize] - w).max(0.5)).clamp(0.0, 0.5 * rho)
            });
            let own = 1.0 / (1.0 - a * a - b * b);
            self.stars[edge.i as usize][0] += 2.0 * a * a * own;
            self.stars[edge.j as usize][0] += 2.0 * b * b * own;
            self.spokes.push(Spoke {
                edge: k as u32,
                ends,
                coupling: [a as f32, b as f32],
                own: own as f32,
            });
        }
    }

    /// out = factor M q.
    pub fn apply(&mut self, edges: &[Pair], q: &[f64], factor: f64, out: &mut [f64]) {
        let (n, values) = (self.scaled.len(), &self.vertex_block);
        let ((vertex_out, edge_out), (vertex_scale, edge_scale)) =
            (out.split_at_mut(n), self.scale.split_at(n));
        let (x, edge_q) = (&mut self.scaled[..], &q[n..]);
        x.iter_mut()
            .zip(vertex_scale.iter().zip(q))
            .for_each(|(x, (scale, q))| *x = factor * scale * q);
        vertex_out
            .iter_mut()
            .zip(values.iter().zip(&*x))
            .for_each(|(out, (l, x))| *out = l * x);
        for ((i, j), l) in edges.iter().map(Pair::ends).zip(&values[n..]) {
            vertex_out[i] += l * x[j];
            vertex_out[j] += l * x[i];
        }
        vertex_out
            .iter_mut()
            .zip(vertex_scale)
            .for_each(|(out, scale)| *out *= scale);
        let whitened = if self.spokes.is_empty() {
            &mut *edge_out
        } else {
            &mut self.whitened[..]
        };
        whitened
            .iter_mut()
            .zip(edge_scale.iter().zip(edge_q))
            .for_each(|(out, (scale, q))| *out = factor * scale * q);
        self.whitening.apply(whitened);
        if !self.spokes.is_empty() {
            edge_out.fill(0.0);
            solve_stars(&self.spokes, &mut self.stars, &self.whitened, edge_out);
        }
        self.whitening.apply_transposed(edge_out);
        edge_out
            .iter_mut()
            .zip(edge_scale)
            .for_each(|(out, scale)| *out *= scale);
    }
}

/// On a tree the inverse of C o C has the weights w r / (1 + r^2), and l_ii less their sum on the diagonal.
/// L / 2 falls far short of it on loose clusters, and it overshoots on loops, so this turns L into a blend.
fn blend_in_tree_form(edges: &[Pair], values: &mut [f64]) {
    let (diagonal, off_diagonal) = values.split_at_mut(values.len() - edges.len());
    diagonal
        .iter_mut()
        .for_each(|l| *l *= 0.5 + 0.5 * TREE_SHARE);
    for (edge, l) in edges.iter().zip(off_diagonal) {
        let tree = TREE_SHARE * *l * edge.value / (1.0 + edge.value * edge.value);
        *l = tree + 0.5 * (1.0 - TREE_SHARE) * *l;
        diagonal[edge.i as usize] += tree;
        diagonal[edge.j as usize] += tree;
    }
}

/// Woodbury's formula, with its n x n system solved by damped Jacobi sweeps. They approach its inverse
/// from below, so the result is positive definite after any number of them.
fn solve_stars(spokes: &[Spoke], stars: &mut [[f64; 3]], q: &[f64], out: &mut [f64]) {
    stars.iter_mut().for_each(|star| star[1] = 0.0);
    let estimate = |stars: &[[f64; 3]], spoke: &Spoke| {
        let pull = |end: usize| f64::from(spoke.coupling[end]) * stars[spoke.ends[end] as usize][1];
        f64::from(spoke.own) * (q[spoke.edge as usize] - pull(0) - pull(1))
    };
    for _ in 0..STAR_SWEEPS {
        stars.iter_mut().for_each(|star| star[2] = -star[1]);
        for row in spokes.chunk_by(|a, b| a.ends[0] == b.ends[0]) {
            let mut sum = 0.0;
            for spoke in row {
                let x = estimate(stars, spoke);
                sum += f64::from(spoke.coupling[0]) * x;
                stars[spoke.ends[1] as usize][2] += f64::from(spoke.coupling[1]) * x;
            }
            stars[row[0].ends[0] as usize][2] += sum;
        }
        stars
            .iter_mut()
            .for_each(|star| star[1] += star[2] / star[0]);
    }
    spokes
        .iter()
        .for_each(|spoke| out[spoke.edge as usize] = estimate(stars, spoke));
}
