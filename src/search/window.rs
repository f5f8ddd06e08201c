//! Exact changes to L on a few vertices, at a cost that does not depend on n.
//!
//! A change D confined to vertices A moves the objective by -log det(I + C_AA D) + tr(R_AA D), so the block
//! C_AA is all that is needed. Each step gives one pair its best 2 x 2 block of L and updates C_AA by
//! rank 2. The result is a real Laplacian, so a full refit can only do better.

use super::estimate::{correlation_of, loss, urge};
use crate::linalg::dense::{Update, multiply, view, view_mut};
use crate::linalg::simd::vectorized;

pub(super) const MAX_SIZE: usize = 64;
const OUTSIDE: u8 = u8::MAX;

/// An edge between places a < b of the window.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub a: usize,
    pub b: usize,
    pub weight: f64,
}

pub(super) struct Window {
    n: usize,
    pub vertices: Vec<usize>,
    place: Vec<u8>,
    /// The size, rounded up for vector instructions.
    stride: usize,
    c: Vec<f64>,
    r: Vec<f64>,
    delta: Vec<f64>,
    pub links: Vec<Link>,
    /// What the objective has moved by. Infinite once rounding has spoilt the block.
    pub change: f64,
    pub work: f64,
    panels: Vec<f64>,
}

impl Window {
    pub fn new(n: usize) -> Self {
        let block = || vec![0.0; n.min(MAX_SIZE).next_multiple_of(4).pow(2)];
        let (place, panels) = (vec![OUTSIDE; n], vec![0.0; 2 * n * n.min(MAX_SIZE)]);
        Self {
            n,
            vertices: Vec::new(),
            place,
            stride: 0,
            c: block(),
            r: block(),
            delta: block(),
            links: Vec::new(),
            change: 0.0,
            work: 0.0,
            panels,
        }
    }

    pub fn clear(&mut self) {
        self.vertices
            .drain(..)
            .for_each(|v| self.place[v] = OUTSIDE);
        self.links.clear();
        self.change = 0.0;
    }

    #[inline]
    pub fn place(&self, v: usize) -> Option<usize> {
        (self.place[v] != OUTSIDE).then(|| self.place[v].into())
    }

    /// Adds a vertex, unless the window has `most` already.
    #[inline]
    pub fn include(&mut self, v: usize, most: usize) {
        if self.place[v] == OUTSIDE && self.vertices.len() < most.min(MAX_SIZE) {
            self.place[v] = self.vertices.len() as u8;
            self.vertices.push(v);
        }
    }

    /// Copies the blocks of the n x n inverse and correlations.
    pub fn load(&mut self, c: &[f64], r: &[f64]) {
        let (n, size) = (self.n, self.vertices.len());
        self.stride = size.next_multiple_of(4);
        self.delta[..size * self.stride].fill(0.0);
        for (block, whole) in [(&mut self.c, c), (&mut self.r, r)] {
            for (row, &v) in block.chunks_exact_mut(self.stride).zip(&self.vertices) {
                let source = &whole[v * n..][..n];
                row.iter_mut()
                    .zip(&self.vertices)
                    .for_each(|(out, &u)| *out = source[u]);
                row[size..].fill(0.0);
            }
        }
        self.work += 400.0 + 3.0 * (size * size) as f64;
    }

    /// 0 unless the pair is a candidate.
    #[inline(always)]
    pub fn r(&self, a: usize, b: usize) -> f64 {
        self.r[a * self.stride + b]
    }

    #[inline(always)]
    fn block(&self, a: usize, b: usize) -> (f64, f64, f64) {
        (
            self.c[a * self.stride + a],
            self.c[b * self.stride + b],
            self.c[a * self.stride + b],
        )
    }

    #[inline(always)]
    pub fn urge(&self, a: usize, b: usize) -> f64 {
        let (aa, bb, ab) = self.block(a, b);
        urge(self.r(a, b), 0.5 * (aa + bb) - ab)
    }

    /// Lists the candidates that want to be edges, with their urges; edges that want more weight too.
    pub fn list_urges(&mut self, out: &mut Vec<(f64, usize, usize)>) {
        let size = self.vertices.len();
        let (mut variance, mut urges) = ([0.0; MAX_SIZE], [0.0; MAX_SIZE]);
        (0..size).for_each(|a| variance[a] = self.c[a * self.stride + a]);
        out.clear();
        vectorized!(for b in 1..size {
            let len = b.next_multiple_of(4);
            let (r, c) = (
                &self.r[b * self.stride..][..len],
                &self.c[b * self.stride..][..len],
            );
            for ((out, own), (&r, c)) in urges.iter_mut().zip(&variance).zip(r.iter().zip(c)) {
                *out = urge(r, 0.5 * (own + variance[b]) - c);
            }
            out.extend(
                (0..b)
                    .filter(|&a| urges[a] > 3e-4 && r[a] > 0.0)
                    .map(|a| (urges[a], a, b)),
            );
        });
        self.work += (size * size) as f64;
    }

    pub fn loss(&self, link: &Link) -> f64 {
        loss(self.r(link.a, link.b), link.weight)
    }

    /// Gives the link its best weight, or none unless `keep`, and both ends their best diagonal.
    pub fn settle(&mut self, link: &mut Link, keep: bool) {
        let (a, b, stride) = (link.a, link.b, self.stride);
        let ((aa, bb, ab), r) = (self.block(a, b), self.r(a, b));
        let det = aa * bb - ab * ab;
        if !(det > 0.0 && aa > 0.0 && self.change.is_finite()) {
            self.change = f64::INFINITY;
            return;
        }
        // P, the inverse of the block, is this pair's L with every other vertex eliminated.
        let (p_aa, p_bb, p) = (bb / det, aa / det, ab / det);
        let indirect = (p - link.weight).max(0.0);
        let is_wanted = keep && indirect * (1.0 - r) * (1.0 + r) < r;
        let c = if is_wanted {
            r
        } else {
            correlation_of(indirect)
        };
        let slack = (1.0 - c) * (1.0 + c);
        let weight = if is_wanted {
            (c / slack - indirect).max(0.0)
        } else {
            0.0
        };
        let (d_aa, d_bb, d_ab) = (1.0 / slack - p_aa, 1.0 / slack - p_bb, p - c / slack);
        self.change += (slack / det).ln() + d_aa + d_bb + 2.0 * r * d_ab;
        link.weight = weight;
        for (at, d) in [
            (a * stride + a, d_aa),
            (b * stride + b, d_bb),
            (a * stride + b, d_ab),
            (b * stride + a, d_ab),
        ] {
            self.delta[at] += d;
        }
        // C += C[:, ab] P (new block - old block) P C[ab, :].
        let (e_aa, e_bb, e_ab) = (1.0 - aa, 1.0 - bb, c - ab);
        let (t_aa, t_ab) = (p_aa * e_aa - p * e_ab, p_aa * e_ab - p * e_bb);
        let (t_ba, t_bb) = (p_bb * e_ab - p * e_aa, p_bb * e_bb - p * e_ab);
        let m = [
            t_aa * p_aa - t_ab * p,
            t_ab * p_bb - t_aa * p,
            t_bb * p_bb - t_ba * p,
        ];
        let c = &mut self.c[..self.vertices.len() * stride];
        macro_rules! by_stride {
            ($($size:literal)*) => {
                match stride {
                    $($size => vectorized!(add_rank_two::<$size>(c, a, b, m)),)*
                    _ => unreachable!("the stride is a multiple of 4 up to MAX_SIZE"),
                }
            };
        }
        by_stride!(4 8 12 16 20 24 28 32 36 40 44 48 52 56 60 64);
        self.work += 45.0 + 0.16 * (stride * stride) as f64;
    }

    /// Settles each link that stands to gain more than `least`, and returns the total gain.
    pub fn relax(&mut self, least: f64) -> f64 {
        let before = self.change;
        for k in 0..self.links.len() {
            let mut link = self.links[k];
            let ((aa, bb, _), urge) = (self.block(link.a, link.b), self.urge(link.a, link.b));
            let own = if link.weight > 0.0 || urge > 0.0 {
                urge * urge
            } else {
                0.0
            };
            if own + 0.25 * ((aa - 1.0).powi(2) + (bb - 1.0).powi(2)) > least {
                self.settle(&mut link, true);
                self.links[k] = link;
            }
        }
        self.work += 6.0 * self.links.len() as f64;
        before - self.change
    }

    /// Applies the change to the whole inverse: C -= C[:, A] (D - D C'_AA D) C[A, :].
    pub fn commit(&mut self, c: &mut [f64]) {
        let (n, k, stride) = (self.n, self.vertices.len(), self.stride);
        let (columns, product) = self.panels.split_at_mut(n * k);
        multiply(
            view_mut(product, k, k, k),
            Update::Replace,
            1.0,
            view(&self.c, k, k, stride),
            view(&self.delta, k, k, stride),
        );
        self.c.copy_from_slice(&self.delta);
        multiply(
            view_mut(&mut self.c, k, k, stride),
            Update::Add,
            -1.0,
            view(&self.delta, k, k, stride),
            view(product, k, k, k),
        );
        columns
            .chunks_exact_mut(n)
            .zip(&self.vertices)
            .for_each(|(column, &v)| column.copy_from_slice(&c[v * n..][..n]));
        let columns = view(columns, n, k, n);
        multiply(
            view_mut(product, n, k, n),
            Update::Replace,
            1.0,
            columns,
            view(&self.c, k, k, stride),
        );
        multiply(
            view_mut(c, n, n, n),
            Update::Add,
            -1.0,
            view(product, n, k, n),
            columns.transpose(),
        );
        self.work += 1500.0 + (n * n * k) as f64 / 25.0;
    }
}

/// C += [x y] [[m0, m1], [m1, m2]] [x y]', where x and y are rows a and b of C.
#[inline(always)]
fn add_rank_two<const STRIDE: usize>(c: &mut [f64], a: usize, b: usize, m: [f64; 3]) {
    let rows = c.as_chunks_mut::<STRIDE>().0;
    let (x, y) = (rows[a], rows[b]);
    let u: [f64; STRIDE] = std::array::from_fn(|k| m[0] * x[k] + m[1] * y[k]);
    let v: [f64; STRIDE] = std::array::from_fn(|k| m[1] * x[k] + m[2] * y[k]);
    for (row, (x, y)) in rows.iter_mut().zip(x.iter().zip(&y)) {
        // The barrier keeps the compiler from vectorising across rows.
        let row = std::hint::black_box(row);
        (0..STRIDE).for_each(|k| row[k] += x * u[k] + y * v[k]);
    }
}
