//! The best member of a family on a few vertices. The weights on each topology come from `fit_weights`,
//! which `optimality` checks on its own.

use lapfit::{Graph, Laplacian, Method, Options, Similarity, fit_weights};

use crate::problems::{Matrix, Pairs, in_class, pairs_of};
use crate::shape::{Shape, component_count};

fn fit(s: &Similarity, pairs: &[(usize, usize)]) -> Graph {
    fit_weights(s, pairs, &Options::new()).unwrap()
}

/// Every member on the positive pairs to which no pair can be added, for n <= 6.
pub fn maximal_members(k: &Matrix, shape: &Shape) -> Vec<Pairs> {
    maximal_members_on(k.n, &k.positive_pairs(), shape)
}

/// The same among any few pairs.
pub fn maximal_members_on(n: usize, pairs: &[(usize, usize)], shape: &Shape) -> Vec<Pairs> {
    let subset = |bits: usize| {
        (0..pairs.len())
            .filter(|e| bits >> e & 1 == 1)
            .map(|e| pairs[e])
            .collect::<Pairs>()
    };
    let is_member: Vec<bool> = (0..1 << pairs.len())
        .map(|bits| shape.contains(n, &subset(bits)))
        .collect();
    let is_maximal = |&bits: &usize| {
        is_member[bits] && (0..pairs.len()).all(|e| bits >> e & 1 == 1 || !is_member[bits | 1 << e])
    };
    (0..is_member.len())
        .filter(is_maximal)
        .map(subset)
        .collect()
}

/// The least objective over every member, for n <= 6; `None` if there is no member.
pub fn optimum(k: &Matrix, shape: &Shape) -> Option<f64> {
    let s = k.similarity();
    maximal_members(k, shape)
        .iter()
        .map(|pairs| fit(&s, pairs).objective())
        .min_by(f64::total_cmp)
}

/// The least objective with two components, over every split of the vertices.
pub fn optimum_in_two(k: &Matrix) -> Option<f64> {
    let within = |side: usize| {
        k.positive_pairs()
            .into_iter()
            .filter(|&(i, j)| side >> i & 1 == side >> j & 1)
            .collect::<Pairs>()
    };
    let members = (1..1 << (k.n - 1))
        .map(within)
        .filter(|pairs| component_count(k.n, pairs) == 2);
    members
        .map(|pairs| fit(&k.similarity(), &pairs).objective())
        .min_by(f64::total_cmp)
}

/// Whether some member of a monotone family scores below `bar`, by branch and bound.
pub fn can_beat(k: &Matrix, shape: &Shape, bar: f64) -> bool {
    branch(k, shape, &k.positive_pairs(), &[], bar)
}

/// Searches the members that have all the pairs in `kept` and no pair outside `allowed`.
fn branch(
    k: &Matrix,
    shape: &Shape,
    allowed: &[(usize, usize)],
    kept: &[(usize, usize)],
    bar: f64,
) -> bool {
    let relaxed = fit(&k.similarity(), allowed);
    if relaxed.objective() >= bar || shape.contains(k.n, &pairs_of(&relaxed)) {
        return relaxed.objective() < bar;
    }
    // A least set of edges that no member holds along with `kept`. Each branch lacks one of them.
    let mut edges = relaxed.edges().to_vec();
    edges.sort_by(|a, b| (b.weight * k.scale(b.i, b.j)).total_cmp(&(a.weight * k.scale(a.i, a.j))));
    let mut conflict: Pairs = edges
        .iter()
        .map(|edge| (edge.i, edge.j))
        .filter(|pair| !kept.contains(pair))
        .collect();
    for at in (0..conflict.len()).rev() {
        if !shape.contains(k.n, &[kept, &conflict[..at], &conflict[at + 1..]].concat()) {
            conflict.remove(at);
        }
    }
    (0..conflict.len()).rev().any(|at| {
        let kept = [kept, &conflict[..at]].concat();
        let fits = |pair: &(usize, usize)| {
            kept.contains(pair) || shape.contains(k.n, &[&kept[..], &[*pair]].concat())
        };
        let allowed: Pairs = allowed
            .iter()
            .copied()
            .filter(|pair| *pair != conflict[at] && fits(pair))
            .collect();
        branch(k, shape, &allowed, &kept, bar)
    })
}

/// The least objective below `bar` in a class, or else `bar`. The shape must set its components.
pub fn least_in_class(k: &Matrix, shape: &Shape, class: Laplacian, bar: f64) -> f64 {
    let mut search = Search {
        n: k.n,
        similarity: k.similarity(),
        options: in_class(class, Method::Normalized),
        shape,
        monotone: Shape {
            components: None,
            ..shape.clone()
        },
        least: bar,
    };
    for labels in splits(k.n, shape.components.unwrap()) {
        let mut within = k.candidates(class);
        within.retain(|&(i, j)| labels[i] == labels[j]);
        search.branch(&[], &within);
    }
    search.least
}

/// Every split of n vertices into `count` groups, once.
fn splits(n: usize, count: usize) -> Vec<Vec<usize>> {
    let groups = |labels: &[usize]| labels.iter().max().map_or(0, |last| last + 1);
    let mut all = vec![Vec::new()];
    for _ in 0..n {
        let extended = |labels: &Vec<usize>| {
            (0..count.min(groups(labels) + 1))
                .map(|label| [labels, &[label][..]].concat())
                .collect::<Vec<_>>()
        };
        all = all.iter().flat_map(extended).collect();
    }
    all.retain(|labels| groups(labels) == count);
    all
}

struct Search<'a> {
    n: usize,
    similarity: Similarity,
    options: Options,
    shape: &'a Shape,
    /// The shape, less its components.
    monotone: Shape,
    least: f64,
}

impl Search<'_> {
    /// Searches the members that have all of `kept`, and otherwise only pairs of `open`.
    fn branch(&mut self, kept: &[(usize, usize)], open: &[(usize, usize)]) {
        let fits =
            |pair: &(usize, usize)| self.monotone.contains(self.n, &[kept, &[*pair]].concat());
        let mut open: Pairs = open.iter().copied().filter(fits).collect();
        let all = [kept, &open].concat();
        if Some(component_count(self.n, &all)) != self.shape.components {
            return;
        }
        let relaxed = fit_weights(&self.similarity, &all, &self.options).unwrap();
        if relaxed.objective() >= self.least {
            return;
        }
        if self.shape.contains(self.n, &all) {
            self.least = relaxed.objective();
            return;
        }
        let weights = Matrix::laplacian(&relaxed);
        open.sort_by(|a, b| weights.at(a.0, a.1).total_cmp(&weights.at(b.0, b.1)));
        self.branch(&[kept, &open[..1]].concat(), &open[1..]);
        self.branch(kept, &open[1..]);
    }
}
