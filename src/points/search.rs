//! The shortest links that leave groups of points, by whichever search suits the dimension.

use super::cloud::Cloud;
use super::kd_tree::KdTree;
use super::products::{BLOCK_SIDE, Products};
use super::shortlist::Link;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

pub(super) const WHAT: &str = "the nearest neighbours";
/// A thread takes this many queries of the tree at a time, which is about a millisecond of work.
const TREE_QUERIES_PER_JOB: usize = 1024;
/// Up to this many dimensions the tree is the faster at any size.
const FEW_DIMENSIONS: usize = 4;
/// In d dimensions the tree is the faster from about this many times 2^d points on. That was measured on
/// 1,000 to 33,000 points that fill a cube; points near a surface favour the tree more.
const POINTS_PER_ORTHANT: usize = 16;

enum Index<'a> {
    Tree(KdTree<'a>),
    Products(Products<'a>),
}

pub(super) struct Search<'a> {
    index: Index<'a>,
    n: usize,
    run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a> Search<'a> {
    pub fn new(cloud: &'a Cloud<'a>, run: Run<'a>) -> Result<Self> {
        let n = cloud.point_count();
        let affordable_dimensions = (n / POINTS_PER_ORTHANT).checked_ilog2().unwrap_or(0) as usize;
        let (_memory, index) = if cloud.dimensions <= FEW_DIMENSIONS.max(affordable_dimensions) {
            let memory = run.reserve(KdTree::bytes(cloud), WHAT)?;
            (memory, Index::Tree(KdTree::new(cloud, run)?))
        } else {
            let memory = run.reserve(Products::bytes(cloud), WHAT)?;
            (memory, Index::Products(Products::new(cloud)?))
        };
        Ok(Self {
            index,
            n,
            run,
            _memory,
        })
    }

    /// All the points, in the order in which they are fastest to query.
    pub fn points(&self) -> Result<Vec<u32>> {
        match &self.index {
            Index::Tree(tree) => memory::collect(tree.order.iter().copied(), WHAT),
            Index::Products(_) => memory::collect(0..self.n as u32, WHAT),
        }
    }

    /// k places for each query, with links from the queries to points outside their groups.
    ///
    /// Queries in a row that have one group may pool their search. The places of the first then hold the
    /// first k links of them all, and those of the others [`Link::NONE`].
    pub fn shortest_links(
        &mut self,
        queries: &[u32],
        groups: &[u32],
        k: usize,
    ) -> Result<Vec<Link>> {
        let mut links = memory::filled(queries.len() * k, Link::NONE, WHAT)?;
        if links.is_empty() {
            return Ok(links);
        }
        let job_size = match &mut self.index {
            Index::Tree(tree) => {
                tree.set_groups(groups);
                TREE_QUERIES_PER_JOB
            }
            Index::Products(_) => BLOCK_SIDE,
        };
        let index = &self.index;
        let jobs = queries.chunks(job_size).zip(links.chunks_mut(job_size * k));
        let outcomes = self.run.map(jobs, true, |run, (queries, links)| {
            run.fail_if_stopped(WHAT)?;
            match index {
                Index::Tree(tree) => tree.search(queries, groups, links),
                Index::Products(products) => products.search(queries, groups, links, run),
            }
        })?;
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(links)
    }
}
