//! The blocks of a graph: its bridges and its maximal 2-connected subgraphs.
//!
//! Every cycle lies within one block, and two blocks share at most one vertex. A *cactus* is a graph whose blocks are
//! all bridges or cycles. One depth-first search, with a stack of its own, finds them in O(n + m) (Hopcroft and Tarjan
//! 1973).

use super::{Graph, Lists, Meter, Step};

/// What a visit to one vertex costs when the graph does not fit in the cache.
const WORK_PER_VERTEX: usize = 64;

/// The blocks, each before the one that it hangs from.
#[derive(Debug, Default)]
pub(crate) struct Blocks {
    members: Lists,
    chords: Vec<Chords>,
}

/// One block.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Block<'a> {
    /// First the *head*, by which the block hangs; then the rest, which for a cycle follow it round.
    pub members: &'a [u32],
    chords: Chords,
}

/// Counts of edges outside the search tree. Each closes one cycle.
#[derive(Debug, Clone, Copy, Default)]
struct Chords {
    all: u32,
    odd: u32,
}

/// A vertex on the search's path.
struct Visit {
    vertex: u32,
    next_neighbor: u32,
    /// The least depth that a chord from its subtree reaches.
    reach: u32,
    /// How many vertices and chords were waiting for their block when it was entered.
    waiting: u32,
    chords: Chords,
}

impl Block<'_> {
    pub fn is_bridge(&self) -> bool {
        self.chords.all == 0
    }

    pub fn is_cycle(&self) -> bool {
        self.chords.all == 1
    }

    pub fn has_odd_cycle(&self) -> bool {
        self.chords.odd > 0
    }
}

impl Blocks {
    pub fn of(graph: &Graph, meter: &impl Meter) -> Step<Self> {
        let mut blocks = Self::default();
        let mut depths = vec![0u32; graph.len()];
        let mut path = Vec::new();
        let mut waiting = Vec::new();
        let mut chords = Chords::default();
        for root in 0..graph.len() {
            if depths[root] > 0 {
                continue;
            }
            depths[root] = 1;
            path.push(Visit { vertex: root as u32, next_neighbor: 0, reach: 1, waiting: 0, chords });
            while let (depth, Some(visit)) = (path.len() as u32, path.last_mut()) {
                if let Some(&vertex) = graph.adjacent(visit.vertex as usize).get(visit.next_neighbor as usize) {
                    visit.next_neighbor += 1;
                    let met = depths[vertex as usize];
                    if met == 0 {
                        meter.spend(WORK_PER_VERTEX + 4 * graph.degree(vertex as usize))?;
                        depths[vertex as usize] = depth + 1;
                        path.push(Visit {
                            vertex,
                            next_neighbor: 0,
                            reach: depth,
                            waiting: waiting.len() as u32,
                            chords,
                        });
                        waiting.push(vertex);
                    } else if met + 1 < depth {
                        visit.reach = visit.reach.min(met);
                        chords = Chords { all: chords.all + 1, odd: chords.odd + u32::from(met % 2 == depth % 2) };
                    }
                } else if let (Some(child), Some(parent)) = (path.pop(), path.last_mut()) {
                    parent.reach = parent.reach.min(child.reach);
                    if child.reach + 1 == depth {
                        blocks.members.push([parent.vertex].into_iter().chain(waiting.drain(child.waiting as usize..)));
                        let before = child.chords;
                        blocks.chords.push(Chords { all: chords.all - before.all, odd: chords.odd - before.odd });
                        chords = before;
                    }
                }
            }
        }
        Ok(blocks)
    }

    pub fn get(&self, block: usize) -> Block<'_> {
        Block { members: &self.members[block], chords: self.chords[block] }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Block<'_>> + ExactSizeIterator {
        (0..self.chords.len()).map(|block| self.get(block))
    }

    /// The evidence that the graph is no forest of cacti. In a block that is more than a cycle, any edge will do.
    pub fn edge_on_two_cycles(&self) -> Option<[usize; 2]> {
        let block = self.iter().find(|block| block.chords.all > 1)?;
        Some([block.members[0] as usize, block.members[1] as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::meter::Unmetered;

    #[test]
    fn tells_bridges_cycles_and_larger_blocks_apart() {
        let triangle_and_bridge = [[0, 1], [1, 2], [2, 0], [2, 3]];
        let square = [[3, 4], [4, 6], [6, 5], [5, 3]];
        let cactus = Graph::new(8, &[triangle_and_bridge, square].concat());
        let blocks = Blocks::of(&cactus, &Unmetered).unwrap();
        let found: Vec<_> =
            blocks.iter().map(|block| (block.members, block.is_cycle(), block.has_odd_cycle())).collect();
        assert_eq!(found, [(&[3, 4, 6, 5][..], true, false), (&[2, 3], false, false), (&[0, 1, 2], true, true)]);
        assert_eq!(blocks.edge_on_two_cycles(), None);

        let chorded = Graph::new(8, &[&triangle_and_bridge[..], &square, &[[4, 5]]].concat());
        assert_eq!(Blocks::of(&chorded, &Unmetered).unwrap().edge_on_two_cycles(), Some([3, 4]));
    }
}
