//! An approximate inverse Hessian, the initial matrix of L-BFGS.
//!
//! The Hessian's entry for edges e and f is (b_e' C b_f)^2, and for vertices it is c_ij^2. The vertex block
//! is inverted by about L / 2. The edge block starts from its diagonal, rho_e^2, with two corrections:
//! one for [`twins`](super::twins), and, in dense graphs, one for the edges that meet at a vertex.

use super::descent::kappa;
use super::twins::{self, Twin};
use crate::edges::Pair;

/// Free edges for each vertex from which the correction for meeting edges repays its cost.
const STAR_DENSITY: usize = 4;
const STAR_SWEEPS: usize = 3;
/// The vertex block against the edge block, whose diagonal understates its curvature less.
const VERTEX_SCALE: f64 = 1.5;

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
    twins: Vec<Twin>,
    /// The twins that are both free, with their boosts shared among each edge's twins.
    live_twins: Vec<Twin>,
    twin_count: Vec<u8>,
    spokes: Vec<Spoke>,
    /// For each vertex: a bound on its row of Woodbury's matrix, the solution so far, and a correction.
    stars: Vec<[f64; 3]>,
    scaled: Vec<f64>,
}

impl Preconditioner {
    pub fn new(n: usize, edges: &[Pair]) -> Self {
        let (scale, twins) = (vec![0.0; n + edges.len()], twins::find(n, edges));
        Self { scale, twins, twin_count: vec![0; edges.len()], scaled: vec![0.0; n], ..Self::default() }
    }

    /// `values` and `inverse` are L and C on the pattern.
    pub fn update(&mut self, edges: &[Pair], free: &[bool], values: &[f64], inverse: &[f64]) {
        let n = values.len() - edges.len();
        let (vertex_scale, edge_scale) = self.scale.split_at_mut(n);
        // C o C is about 2 C where correlations are strong (l c is large), and C where they are weak.
        for (scale, (l, c)) in vertex_scale.iter_mut().zip(values.iter().zip(inverse)) {
            *scale = (VERTEX_SCALE * l / (2.0 * l * c - 1.0).max(1.0)).sqrt();
        }
        let rho = |k: usize, edge: &Pair| {
            (inverse[edge.i as usize] + inverse[edge.j as usize] - 2.0 * inverse[n + k]).max(1.0 - edge.value)
        };
        for (k, (edge, scale)) in edges.iter().zip(&mut *edge_scale).enumerate() {
            // At the optimum the curvature is 2 (kappa - r)^2 + 2 (1 - kappa r)^2, which is rho^2 if kappa = 1.
            let (r, kappa) = (edge.value, kappa(edge.value));
            let curvature = || 2.0 * (kappa - r).powi(2) + 2.0 * (1.0 - kappa * r).powi(2);
            let correction = if kappa < 1.0 { 2.0 * (1.0 - r) / curvature().sqrt() } else { 1.0 };
            *scale = correction * f64::from(u8::from(free[k])) / rho(k, edge);
        }
        self.live_twins.clear();
        self.live_twins.extend(self.twins.iter().filter(|twin| twin.edges.iter().all(|&e| free[e as usize])));
        self.twin_count.fill(1);
        for &e in self.live_twins.iter().flat_map(|twin| &twin.edges) {
            self.twin_count[e as usize] = self.twin_count[e as usize].saturating_add(1);
        }
        for twin in &mut self.live_twins {
            twin.boost /= f32::from(
                self.twin_count[twin.edges[0] as usize].max(self.twin_count[twin.edges[1] as usize]),
            );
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
            let [a, b] = ends
                .map(|v| share * ((1.0 - w * rho) / (values[v as usize] - w).max(0.5)).clamp(0.0, 0.5 * rho));
            let own = 1.0 / (edge_scale[k].powi(-2) - a * a - b * b);
            self.stars[edge.i as usize][0] += 2.0 * a * a * own;
            self.stars[edge.j as usize][0] += 2.0 * b * b * own;
            self.spokes.push(Spoke { edge: k as u32, ends, coupling: [a as f32, b as f32], own: own as f32 });
        }
    }

    /// out = factor M q.
    pub fn apply(&mut self, edges: &[Pair], values: &[f64], q: &[f64], factor: f64, out: &mut [f64]) {
        let n = self.scaled.len();
        let ((vertex_out, edge_out), (vertex_scale, edge_scale)) =
            (out.split_at_mut(n), self.scale.split_at(n));
        let (x, edge_q) = (&mut self.scaled[..], &q[n..]);
        x.iter_mut().zip(vertex_scale.iter().zip(q)).for_each(|(x, (scale, q))| *x = factor * scale * q);
        vertex_out.iter_mut().zip(values.iter().zip(&*x)).for_each(|(out, (l, x))| *out = l * x);
        for ((i, j), l) in edges.iter().map(Pair::ends).zip(&values[n..]) {
            vertex_out[i] += l * x[j];
            vertex_out[j] += l * x[i];
        }
        vertex_out.iter_mut().zip(vertex_scale).for_each(|(out, scale)| *out *= scale);
        edge_out
            .iter_mut()
            .zip(edge_scale.iter().zip(edge_q))
            .for_each(|(out, (scale, q))| *out = factor * scale * scale * q);
        if !self.spokes.is_empty() {
            solve_stars(&self.spokes, &mut self.stars, edge_q, factor, edge_out);
        }
        for twin in &self.live_twins {
            let [e, f] = twin.edges.map(|e| e as usize);
            let shift =
                factor * f64::from(twin.boost) * (edge_scale[e] * edge_q[e] - edge_scale[f] * edge_q[f]);
            edge_out[e] += edge_scale[e] * shift;
            edge_out[f] -= edge_scale[f] * shift;
        }
    }
}

/// Woodbury's formula, with its n x n system solved by damped Jacobi sweeps. They approach its inverse
/// from below, so the result is positive definite after any number of them.
fn solve_stars(spokes: &[Spoke], stars: &mut [[f64; 3]], q: &[f64], factor: f64, out: &mut [f64]) {
    stars.iter_mut().for_each(|star| star[1] = 0.0);
    let estimate = |stars: &[[f64; 3]], spoke: &Spoke| {
        let pull = |end: usize| f64::from(spoke.coupling[end]) * stars[spoke.ends[end] as usize][1];
        f64::from(spoke.own) * (factor * q[spoke.edge as usize] - pull(0) - pull(1))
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
        stars.iter_mut().for_each(|star| star[1] += star[2] / star[0]);
    }
    spokes.iter().for_each(|spoke| out[spoke.edge as usize] = estimate(stars, spoke));
}
