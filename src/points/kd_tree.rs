//! The search in few dimensions: a balanced k-d tree whose nodes know their boxes, indices and groups.
//!
//! A node is passed over if its box is too far, if it could only tie and has no index low enough to win, or
//! if all its points are in the query's own group. The second rule keeps thousands of equal points cheap,
//! and the third the joining of large components. The k-d trees of other crates offer neither.

use super::cloud::{Cloud, squared_distance};
use super::shortlist::{Link, Shortlist};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

const WHAT: &str = "the k-d tree";
/// The most points in a leaf; each has at least half as many.
const LEAF_POINTS: usize = 16;
/// A subtree of fewer points is built within a few milliseconds, with no look at the clock.
const POINTS_BETWEEN_POLLS: usize = 1 << 14;
/// The group of a node whose points are in several.
const MIXED: u32 = u32::MAX;

/// A node, with the places of its points in the tree's order.
#[derive(Clone, Copy)]
struct Node {
    id: usize,
    start: usize,
    end: usize,
}

impl Node {
    fn root(n: usize) -> Self {
        Self {
            id: 1,
            start: 0,
            end: n,
        }
    }

    /// The two halves, unless it is a leaf.
    #[inline(always)]
    fn children(self) -> Option<[Self; 2]> {
        let Self { id, start, end } = self;
        let middle = (start + end) / 2;
        let child = |id, start, end| Self { id, start, end };
        (end - start > LEAF_POINTS)
            .then(|| [child(2 * id, start, middle), child(2 * id + 1, middle, end)])
    }
}

/// No node of a tree on `n` points has this id or a higher one.
fn id_limit(n: usize) -> usize {
    2 * n.div_ceil(LEAF_POINTS).next_power_of_two()
}

pub(super) struct KdTree<'a> {
    cloud: &'a Cloud<'a>,
    /// The point at each place. Those of a node lie together.
    pub order: Vec<u32>,
    /// The coordinates at each place.
    coordinates: Vec<f64>,
    /// The group at each place.
    groups: Vec<u32>,
    /// For each node and axis, the least and the greatest coordinate.
    boxes: Vec<[f64; 2]>,
    /// For each node, its point of lowest index.
    first_points: Vec<u32>,
    /// For each node, the group of all its points, or [`MIXED`].
    node_groups: Vec<u32>,
}

/// The point whose links are sought.
struct Query<'a> {
    point: u32,
    group: u32,
    coordinates: &'a [f64],
}

impl<'a> KdTree<'a> {
    /// The working memory of the tree and of building it.
    pub fn bytes(cloud: &Cloud<'_>) -> usize {
        let n = cloud.point_count();
        let per_point = cloud.dimensions * size_of::<f64>() + size_of::<(u32, u32, (f64, u32))>();
        let per_node = cloud.dimensions * size_of::<[f64; 2]>() + size_of::<(u32, u32)>();
        n * per_point + id_limit(n) * per_node
    }

    pub fn new(cloud: &'a Cloud<'a>, run: Run<'_>) -> Result<Self> {
        let n = cloud.point_count();
        let empty_range = [f64::INFINITY, f64::NEG_INFINITY];
        let mut tree = Self {
            cloud,
            order: memory::with_capacity(n, WHAT)?,
            coordinates: memory::with_capacity(n * cloud.dimensions, WHAT)?,
            groups: memory::filled(n, MIXED, WHAT)?,
            boxes: memory::filled(id_limit(n) * cloud.dimensions, empty_range, WHAT)?,
            first_points: memory::filled(id_limit(n), u32::MAX, WHAT)?,
            node_groups: memory::filled(id_limit(n), MIXED, WHAT)?,
        };
        let mut keyed_points = memory::collect((0..n as u32).map(|v| (0.0, v)), WHAT)?;
        tree.build(Node::root(n), &mut keyed_points, run)?;
        for (_, v) in keyed_points {
            tree.order.push(v);
            tree.coordinates.extend_from_slice(cloud.point(v as usize));
        }
        Ok(tree)
    }

    /// Measures a node's box, and halves its points across the widest side. Beside each point is
    /// room for the coordinate by which it is sorted.
    fn build(&mut self, node: Node, keyed_points: &mut [(f64, u32)], run: Run<'_>) -> Result<()> {
        let dimensions = self.cloud.dimensions;
        let points = &mut keyed_points[node.start..node.end];
        if points.len() >= POINTS_BETWEEN_POLLS {
            run.fail_if_stopped(WHAT)?;
        }
        let ranges = &mut self.boxes[node.id * dimensions..][..dimensions];
        for &(_, v) in &*points {
            for ([low, high], &x) in ranges.iter_mut().zip(self.cloud.point(v as usize)) {
                *low = lesser(*low, x);
                *high = greater(*high, x);
            }
            self.first_points[node.id] = self.first_points[node.id].min(v);
        }
        let Some([left, right]) = node.children() else {
            return Ok(());
        };

        let width = |axis: usize| ranges[axis][1] - ranges[axis][0];
        let by_width = |&a: &usize, &b: &usize| width(a).total_cmp(&width(b));
        let widest = (0..dimensions).max_by(by_width).unwrap_or(0);
        for (key, v) in &mut *points {
            *key = self.cloud.point(*v as usize)[widest];
        }
        // Equal points are split by index, which puts the winners of their ties in few leaves.
        points.select_nth_unstable_by(left.end - left.start, |a, b| {
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        });
        self.build(left, keyed_points, run)?;
        self.build(right, keyed_points, run)
    }

    /// Takes note of the group of each point.
    pub fn set_groups(&mut self, groups: &[u32]) {
        for (group, &v) in self.groups.iter_mut().zip(&self.order) {
            *group = groups[v as usize];
        }
        self.label(Node::root(self.order.len()));
    }

    /// Sets the group of a node and of all below it, and returns the node's.
    fn label(&mut self, node: Node) -> u32 {
        let common = |a, b| if a == b { a } else { MIXED };
        let group = match node.children() {
            Some([left, right]) => common(self.label(left), self.label(right)),
            None => {
                let groups = self.groups[node.start..node.end].iter().copied();
                groups.reduce(common).unwrap_or(MIXED)
            }
        };
        self.node_groups[node.id] = group;
        group
    }

    /// Fills k places of `links` for each query: see [`super::search::Search::shortest_links`].
    pub fn search(&self, queries: &[u32], groups: &[u32], links: &mut [Link]) -> Result<()> {
        let k = links.len() / queries.len();
        let root = Node::root(self.order.len());
        let mut shortlist = Shortlist::new(k)?;
        let mut place = 0;
        for members in queries.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]) {
            for &point in members {
                let query = Query {
                    point,
                    group: groups[point as usize],
                    coordinates: self.cloud.point(point as usize),
                };
                self.visit(root, &query, &mut shortlist);
            }
            shortlist.drain_into(&mut links[place * k..]);
            place += members.len();
        }
        Ok(())
    }

    /// Offers every link from the query into a node that the shortlist could take.
    fn visit(&self, node: Node, query: &Query<'_>, shortlist: &mut Shortlist) {
        let Some([left, right]) = node.children() else {
            return self.visit_leaf(node, query, shortlist);
        };
        let mut nearer = (self.bound(left, query), left);
        let mut farther = (self.bound(right, query), right);
        if farther.0 < nearer.0 {
            std::mem::swap(&mut nearer, &mut farther);
        }
        if shortlist.would_take(nearer.0) {
            self.visit(nearer.1, query, shortlist);
        }
        if shortlist.would_take(farther.0) {
            self.visit(farther.1, query, shortlist);
        }
    }

    #[inline(always)]
    fn visit_leaf(&self, leaf: Node, query: &Query<'_>, shortlist: &mut Shortlist) {
        let dimensions = query.coordinates.len();
        for place in leaf.start..leaf.end {
            let point = &self.coordinates[place * dimensions..][..dimensions];
            let squared_length = squared_distance(query.coordinates, point);
            if squared_length <= shortlist.squared_reach() && self.groups[place] != query.group {
                shortlist.offer(Link::new(query.point, self.order[place], squared_length));
            }
        }
    }

    /// No link from the query to another group's point in the node comes before this one. The sum
    /// has the order of [`squared_distance`] and rounding is monotone, so it needs no margin.
    #[inline(always)]
    fn bound(&self, node: Node, query: &Query<'_>) -> Link {
        if self.node_groups[node.id] == query.group {
            return Link::NONE;
        }
        let dimensions = query.coordinates.len();
        let ranges = &self.boxes[node.id * dimensions..][..dimensions];
        let mut sum = 0.0;
        for (&x, &[low, high]) in query.coordinates.iter().zip(ranges) {
            let gap = x - lesser(greater(x, low), high);
            sum += gap * gap;
        }
        Link::new(query.point, self.first_points[node.id], sum)
    }
}

/// One instruction, where `f64::min` spends three on NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
