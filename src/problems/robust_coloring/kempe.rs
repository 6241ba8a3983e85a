//! What the two annealing searches share: a valid batching that changes by Kempe chains, and their temperatures.

use super::{Batching, Instance};
use crate::engines::params;
use crate::graph::{Graph, Groups};
use crate::solve::Random;

params! {
    struct Params in "robust_coloring.annealing" {
        /// The first and the last temperature, as shares of the mean high weight.
        hot: f64 = 0.15,
        cold: f64 = 0.01,
        /// On more vertices than this, heat would undo a batching that took long to find. So the first temperature is
        /// lower by the square root of the ratio.
        small_graph: f64 = 50.0,
        /// The most vertices in an exchange. Longer chains tend to be whole batches, whose exchange changes nothing.
        longest_chain: usize = 10,
        /// The empty batches that a run starts with, for it to open.
        spare_batches: usize = 2,
    }
}

/// The first and the last temperature for annealing on this instance.
pub(super) fn temperatures(instance: &Instance) -> (f64, f64) {
    let Params { hot, cold, small_graph, .. } = *Params::get();
    let total = instance.high().iter().sum::<i64>() as f64;
    let vertices = instance.len() as f64;
    (hot * (small_graph / vertices).sqrt().min(1.0) * total / vertices, cold * total / vertices)
}

pub(super) struct Partition<'a> {
    graph: &'a Graph,
    batches: Groups,
    /// The last exchange: its vertices and its two batches.
    chain: Vec<u32>,
    pair: [usize; 2],
    longest_chain: usize,
    /// Counts the work done, for its owner to take.
    pub work: usize,
}

impl<'a> Partition<'a> {
    pub fn new(graph: &'a Graph, batching: &Batching) -> Self {
        let mut batches = Groups::new(graph.len(), batching.len() + Params::get().spare_batches.max(1));
        for vertex in 0..graph.len() {
            batches.put(vertex, batching.batch_of(vertex));
        }
        Self { graph, batches, chain: Vec::new(), pair: [0, 0], longest_chain: Params::get().longest_chain, work: 0 }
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
            let around = self.graph.adjacent(vertex as usize);
            let to = self.opposite(vertex);
            self.work += 16 + 2 * around.len();
            for &other in around.iter().filter(|&&other| self.batches.labels()[other as usize] as usize == to) {
                if !self.chain.contains(&other) {
                    self.chain.push(other);
                }
                if self.chain.len() > self.longest_chain {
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
