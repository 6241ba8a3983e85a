//! A valid batching that changes by small random exchanges between two batches. Both annealing searches walk on one.

use super::Batching;
use crate::graph::{Graph, Groups};
use crate::solve::Random;

/// The most vertices in an exchange. Longer chains tend to be whole batches, whose exchange changes nothing.
const LONGEST_CHAIN: usize = 10;
/// The empty batches that it starts with, for the walk to open.
const SPARE_BATCHES: usize = 2;

pub(super) struct Partition<'a> {
    graph: &'a Graph,
    batches: Groups,
    /// The last exchange: its vertices and its two batches.
    chain: Vec<u32>,
    pair: [usize; 2],
    /// Counts the work done, for its owner to take.
    pub work: usize,
}

impl<'a> Partition<'a> {
    pub fn new(graph: &'a Graph, batching: &Batching) -> Self {
        let mut batches = Groups::new(graph.len(), batching.len() + SPARE_BATCHES);
        (0..graph.len()).for_each(|vertex| batches.put(vertex, batching.batch_of(vertex)));
        Self { graph, batches, chain: Vec::new(), pair: [0, 0], work: 0 }
    }

    pub fn labels(&self) -> &[u32] {
        self.batches.labels()
    }

    pub fn batches(&self) -> usize {
        self.batches.len()
    }

    pub fn size(&self, batch: usize) -> usize {
        self.batches.members(batch).len()
    }

    pub fn members(&self, batch: usize) -> impl Iterator<Item = usize> {
        self.batches.members(batch).iter().map(|&vertex| vertex as usize)
    }

    /// Sends a vertex to a random other batch, its neighbours there to the batch that it left, and so on (a Kempe
    /// chain). Returns the two batches, or `None` if the chain was too long and nothing moved.
    pub fn exchange(&mut self, vertex: usize, random: &mut Random) -> Option<[usize; 2]> {
        let from = self.batches.labels()[vertex] as usize;
        self.pair = [from, (from + 1 + random.below(self.batches() - 1)) % self.batches()];
        self.chain.clear();
        self.chain.push(vertex as u32);
        let mut next = 0;
        while let Some(&vertex) = self.chain.get(next) {
            let (around, to) = (self.graph.adjacent(vertex as usize), self.opposite(vertex));
            self.work += 16 + 2 * around.len();
            for &other in around.iter().filter(|&&other| self.batches.labels()[other as usize] as usize == to) {
                if !self.chain.contains(&other) {
                    self.chain.push(other);
                }
                if self.chain.len() > LONGEST_CHAIN {
                    return None;
                }
            }
            next += 1;
        }
        self.flip();
        Some(self.pair)
    }

    /// Moves each vertex of the last exchange to the other of its two batches. A second time, that undoes it.
    pub fn flip(&mut self) {
        for &vertex in &self.chain {
            let to = self.opposite(vertex);
            self.batches.lift(vertex as usize);
            self.batches.put(vertex as usize, to);
        }
        self.work += 12 * self.chain.len();
    }

    fn opposite(&self, vertex: u32) -> usize {
        self.pair[0] ^ self.pair[1] ^ self.batches.labels()[vertex as usize] as usize
    }
}
