//! The blocks of a graph: the largest pieces that no one vertex disconnects.
//!
//! Blocks meet at cut vertices, and each edge is in one block. A block of one edge is a bridge.

use super::adjacency::Adjacency;
use super::pair::Pair;

const NONE: u32 = u32::MAX;

/// The blocks, as a depth-first search finds them.
pub(crate) struct BlockSearch {
    /// When the search reached each vertex.
    discovery: Vec<u32>,
    /// The block of the edge by which it did. Every edge is in the block of its later end.
    block_of: Vec<u32>,
    /// Each block's number of vertices.
    sizes: Vec<u32>,
    /// Each block's first vertex to be reached.
    heads: Vec<u32>,
}

impl BlockSearch {
    /// Hopcroft and Tarjan's search, with its own stack: a path may be millions of vertices long.
    pub fn new<T>(n: usize, edges: &[Pair<T>]) -> Self {
        let graph = Adjacency::new(n, edges, |_, _| ());
        let mut search = Self {
            discovery: vec![NONE; n],
            block_of: vec![NONE; n],
            sizes: Vec::new(),
            heads: Vec::new(),
        };
        // The earliest discovery that one edge reaches from each vertex's subtree.
        let mut low_point = vec![0; n];
        let mut without_block = Vec::new();
        let mut path = Vec::new();
        let mut clock = 0;
        for root in 0..n {
            if search.discovery[root] != NONE {
                continue;
            }
            search.discovery[root] = clock;
            clock += 1;
            path.push((root, graph.neighbours(root)));
            'walk: while let Some((v, neighbours)) = path.last_mut() {
                let v = *v;
                for u in neighbours {
                    if search.discovery[u] == NONE {
                        search.discovery[u] = clock;
                        low_point[u] = clock;
                        clock += 1;
                        without_block.push(u);
                        path.push((u, graph.neighbours(u)));
                        continue 'walk;
                    }
                    low_point[v] = low_point[v].min(search.discovery[u]);
                }
                path.pop();
                if let Some(&(parent, _)) = path.last() {
                    low_point[parent] = low_point[parent].min(low_point[v]);
                    // If no edge leads from the subtree of v past its parent, a block is complete.
                    if low_point[v] >= search.discovery[parent] {
                        search.close_block(parent, v, &mut without_block);
                    }
                }
            }
        }
        search
    }

    /// Makes a block of `head` and the waiting vertices from `first` on.
    fn close_block(&mut self, head: usize, first: usize, waiting: &mut Vec<usize>) {
        let start = waiting
            .iter()
            .rposition(|&v| v == first)
            .expect("it has no block yet");
        let block = self.sizes.len() as u32;
        self.sizes.push((waiting.len() - start + 1) as u32);
        self.heads.push(head as u32);
        for v in waiting.drain(start..) {
            self.block_of[v] = block;
        }
    }

    /// Whether one block holds every vertex.
    pub fn is_one_block(&self) -> bool {
        self.sizes == [self.discovery.len() as u32]
    }

    /// The block that holds both ends, if one does.
    fn block_holding<T>(&self, pair: &Pair<T>) -> Option<usize> {
        let (i, j) = pair.ends();
        let (early, late) = if self.discovery[i] < self.discovery[j] {
            (i, j)
        } else {
            (j, i)
        };
        let block = self.block_of[late];
        if block == NONE {
            return None;
        }
        let holds_early =
            self.block_of[early] == block || self.heads[block as usize] == early as u32;
        holds_early.then_some(block as usize)
    }

    /// Numbers the blocks that are not bridges, and the vertices within each. Also gives each such
    /// block's vertices, ascending.
    pub fn into_numbering(self) -> (BlockNumbering, Vec<Vec<u32>>) {
        let mut numbers = vec![NONE; self.sizes.len()];
        let mut heads = Vec::new();
        for (block, &size) in self.sizes.iter().enumerate() {
            if size > 2 {
                numbers[block] = heads.len() as u32;
                heads.push((self.heads[block], heads.len()));
            }
        }
        heads.sort_unstable();

        // A vertex has one place in its own block, and one in each block that it heads.
        let mut vertices: Vec<Vec<u32>> = vec![Vec::new(); heads.len()];
        let mut own_place = vec![0; self.block_of.len()];
        let mut head_place = vec![0; heads.len()];
        let mut heads = heads.into_iter().peekable();
        for (v, &block) in (0u32..).zip(&self.block_of) {
            if block != NONE && numbers[block as usize] != NONE {
                let own = &mut vertices[numbers[block as usize] as usize];
                own_place[v as usize] = own.len() as u32;
                own.push(v);
            }
            while let Some((_, number)) = heads.next_if(|&(head, _)| head == v) {
                head_place[number] = vertices[number].len() as u32;
                vertices[number].push(v);
            }
        }
        (
            BlockNumbering {
                search: self,
                numbers,
                own_place,
                head_place,
            },
            vertices,
        )
    }
}

/// Takes pairs into the blocks that are not bridges.
pub(crate) struct BlockNumbering {
    search: BlockSearch,
    /// For each block of the search; `NONE` for a bridge.
    numbers: Vec<u32>,
    own_place: Vec<u32>,
    head_place: Vec<u32>,
}

impl BlockNumbering {
    /// The number of the block that holds both ends, and the pair in that block's own numbering.
    pub fn locate<T: Copy>(&self, pair: &Pair<T>) -> Option<(usize, Pair<T>)> {
        let block = self.search.block_holding(pair)?;
        if self.numbers[block] == NONE {
            return None;
        }
        let number = self.numbers[block] as usize;
        let place = |v: u32| {
            if v == self.search.heads[block] {
                self.head_place[number]
            } else {
                self.own_place[v as usize]
            }
        };
        Some((
            number,
            Pair {
                i: place(pair.i),
                j: place(pair.j),
                value: pair.value,
            },
        ))
    }
}
