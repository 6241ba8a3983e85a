//! The two sides of each component of a bipartite graph, as vertices are added from the heaviest down.
//!
//! A union-find in which each link also says whether it crosses sides. A component's root is its heaviest vertex.

use crate::graph::Graph;

const NOBODY: u32 = u32::MAX;

/// Where a vertex hangs. Kept in one place, since on a large graph each access misses the cache.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    crosses: bool,
    /// For a root, the heaviest vertex on the other side.
    opposite: u32,
}

pub(super) struct Sides(Vec<Link>);

impl Sides {
    pub fn new(vertices: usize) -> Self {
        Self((0..vertices as u32).map(|parent| Link { parent, crosses: false, opposite: NOBODY }).collect())
    }

    /// Joins a vertex to its earlier neighbours `within` a part. Returns the heaviest vertex on the lighter side of its
    /// component, if any; or `Err` if it closes an odd cycle.
    pub fn add(&mut self, graph: &Graph, vertex: usize, within: impl Fn(usize) -> bool) -> Result<Option<usize>, ()> {
        let mut root = vertex;
        let mut side = false;
        for earlier in graph.neighbors(vertex).take_while(|&other| other < vertex).filter(|&other| within(other)) {
            let (other_root, other_side) = self.find(earlier);
            let crosses = side == other_side;
            if root == other_root {
                if crosses {
                    return Err(());
                }
                continue;
            }
            let upper = root.min(other_root);
            let lower = root.max(other_root);
            let across = if crosses { lower as u32 } else { self.0[lower].opposite };
            self.0[upper].opposite = self.0[upper].opposite.min(across);
            self.0[lower] = Link { parent: upper as u32, crosses, opposite: NOBODY };
            if root != upper {
                root = upper;
                side = !other_side;
            }
        }
        Ok(Some(self.0[root].opposite).filter(|&opposite| opposite != NOBODY).map(|opposite| opposite as usize))
    }

    /// The root of a vertex, and whether it is on the other side from that.
    pub fn find(&mut self, mut vertex: usize) -> (usize, bool) {
        let mut side = false;
        while self.0[vertex].parent as usize != vertex {
            let link = self.0[vertex];
            let above = self.0[self.0[vertex].parent as usize];
            self.0[vertex] = Link { parent: above.parent, crosses: link.crosses != above.crosses, ..link };
            side = side != self.0[vertex].crosses;
            vertex = above.parent as usize;
        }
        (vertex, side)
    }
}
