//! The order that `after` puts on jobs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::graph::Lists;
use crate::solve::Finding;

/// A directed graph with no cycle.
#[derive(Debug, Clone)]
pub(super) struct Precedence {
    pub predecessors: Lists,
    pub successors: Lists,
    /// Every job after its predecessors.
    pub order: Vec<u32>,
    /// The position of each job in that order.
    pub ranks: Vec<u32>,
}

impl Precedence {
    /// From each job's predecessors; or a cycle among them.
    pub fn new(predecessors: Lists) -> Result<Self, Finding> {
        let predecessors = predecessors.into_sets();
        let successors = predecessors.inverted(predecessors.len());
        let mut precedence =
            Self { ranks: vec![u32::MAX; predecessors.len()], predecessors, successors, order: Vec::new() };
        precedence.order = precedence.sorted_by_key(|job| job);
        for (&job, rank) in precedence.order.iter().zip(0..) {
            precedence.ranks[job as usize] = rank;
        }
        match precedence.cycle() {
            Some(cycle) => {
                Err(Finding::new("cycle", "`after` forms a cycle, in which each of these must follow the next", cycle))
            }
            None => Ok(precedence),
        }
    }

    /// A topological order that takes, of the jobs that are free, the one of least key (Kahn 1962).
    pub fn sorted_by_key<K: Ord>(&self, mut key: impl FnMut(usize) -> K) -> Vec<u32> {
        let mut waiting_for = self.predecessors.iter().map(<[u32]>::len).collect_vec();
        let free = waiting_for.iter().positions(|&count| count == 0);
        let mut free: BinaryHeap<_> = free.map(|job| Reverse((key(job), job as u32))).collect();
        let mut order = Vec::with_capacity(waiting_for.len());
        while let Some(Reverse((_, job))) = free.pop() {
            order.push(job);
            for &next in &self.successors[job as usize] {
                waiting_for[next as usize] -= 1;
                if waiting_for[next as usize] == 0 {
                    free.push(Reverse((key(next as usize), next)));
                }
            }
        }
        order
    }

    /// Each job that got no rank follows another such job, so walking back from one must come round.
    fn cycle(&self) -> Option<Vec<usize>> {
        let is_unranked = |&job: &usize| self.ranks[job] == u32::MAX;
        let mut job = (0..self.ranks.len()).find(is_unranked)?;
        let mut path = Vec::new();
        let mut position = vec![None; self.ranks.len()];
        while position[job].is_none() {
            position[job] = Some(path.len());
            path.push(job);
            job = self.predecessors[job].iter().map(|&earlier| earlier as usize).find(is_unranked)?;
        }
        Some(path.split_off(position[job]?))
    }
}
