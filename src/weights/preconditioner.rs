//! An approximate inverse Hessian, the initial matrix of L-BFGS.

use crate::edges::Pair;
use crate::knob;

#[derive(Default)]
pub(super) struct Preconditioner {
    /// For each edge, the reciprocal of its own curvature, or 0 at the bound.
    own: Vec<f64>,
    /// For each edge, its coupling at its two ends.
    coupling: Vec<[f64; 2]>,
    star: Vec<f64>,
    scale: Vec<f64>,
    z: Vec<f64>,
    t: Vec<f64>,
    sweeps: usize,
}

impl Preconditioner {
    /// `values` and `inverse` are L and C on the pattern.
    pub fn update(&mut self, edges: &[Pair], free: &[bool], values: &[f64], inverse: &[f64]) {
        let n = values.len() - edges.len();
        self.own.resize(edges.len(), 0.0);
        self.scale.resize(n, 0.0);
        self.sweeps = knob!("SWEEPS", 0.0) as usize;
        let (vs, vg) = (knob!("VS", 1.0), knob!("VG", 1.0));
        for (s, l) in self.scale.iter_mut().zip(values) {
            *s = (vs / (2.0 - vg / l.max(1.0))).sqrt();
        }
        let kap = knob!("KAP", 1.0);
        for (((own, edge), c), &free) in self.own.iter_mut().zip(edges).zip(&inverse[n..]).zip(free) {
            let (i, j) = edge.ends();
            let rho = (inverse[i] + inverse[j] - 2.0 * c).max(1.0 - edge.value);
            let r = edge.value;
            let h = rho * rho * if kap > 0.0 { (1.0 + r) * (1.0 + r) / (2.0 + 2.0 * r * r) } else { 1.0 };
            *own = if free { 1.0 / h } else { 0.0 };
        }
        if self.sweeps == 0 {
            return;
        }
        self.coupling.resize(edges.len(), [0.0; 2]);
        self.star.clear();
        self.star.resize(n, 1.0);
        self.z.resize(n, 0.0);
        self.t.resize(n, 0.0);
        let (cs, fl) = (knob!("CS", 1.0), knob!("FL", 0.25));
        for (k, edge) in edges.iter().enumerate() {
            if !free[k] {
                self.coupling[k] = [0.0; 2];
                continue;
            }
            let (i, j) = edge.ends();
            let (w, rho) = (-values[n + k], inverse[i] + inverse[j] - 2.0 * inverse[n + k]);
            let m = |l: f64| {
                let g = 1.0 / l.max(1.0);
                let kk = if kap > 0.0 { (2.0 * (1.0 - g) / (2.0 - g)).sqrt() } else { 1.0 };
                cs * kk * ((1.0 - w * rho) / (l - w).max(0.5)).clamp(0.0, 0.5 * rho)
            };
            let (a, b) = (m(values[i]), m(values[j]));
            let h = 1.0 / self.own[k];
            self.own[k] = 1.0 / (h - a * a - b * b).max(fl * h);
            self.coupling[k] = [a, b];
            self.star[i] += 2.0 * a * a * self.own[k];
            self.star[j] += 2.0 * b * b * self.own[k];
        }
    }

    pub fn apply(&mut self, edges: &[Pair], values: &[f64], q: &[f64], factor: f64, out: &mut [f64]) {
        let n = values.len() - edges.len();
        let (vertex_out, edge_out) = out.split_at_mut(n);
        let s = &self.scale;
        for v in 0..n {
            vertex_out[v] = values[v] * s[v] * q[v];
        }
        for (edge, l) in edges.iter().zip(&values[n..]) {
            let (i, j) = edge.ends();
            vertex_out[i] += l * s[j] * q[j];
            vertex_out[j] += l * s[i] * q[i];
        }
        vertex_out.iter_mut().zip(s).for_each(|(out, s)| *out *= factor * s);
        edge_out.iter_mut().zip(self.own.iter().zip(&q[n..])).for_each(|(out, (own, q))| *out = factor * own * q);
        if self.sweeps == 0 {
            return;
        }
        self.z.fill(0.0);
        for _ in 0..self.sweeps {
            self.t.iter_mut().zip(&self.z).for_each(|(t, z)| *t = -z);
            for ((edge, [a, b]), out) in edges.iter().zip(&self.coupling).zip(&*edge_out) {
                self.t[edge.i as usize] += a * out;
                self.t[edge.j as usize] += b * out;
            }
            for v in 0..n {
                self.t[v] /= self.star[v];
                self.z[v] += self.t[v];
            }
            for (((edge, [a, b]), out), own) in edges.iter().zip(&self.coupling).zip(&mut *edge_out).zip(&self.own) {
                *out -= own * (a * self.t[edge.i as usize] + b * self.t[edge.j as usize]);
            }
        }
    }
}
