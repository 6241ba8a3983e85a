//! Greedy partition crossover (GPX; Galinier and Hao 1999), for batches with durations.
//!
//! A child takes whole batches from its parents in turn, each time the one whose remaining members have the most
//! penalty for its duration. Each must fit one of the first parent's durations, so the child costs no more than that
//! parent. The vertices that it does not get are left unplaced.

use super::params::Params;
use crate::engines::tabu::Penalty;
use crate::graph::Lists;
use crate::problems::max_coloring::kernel::{Kernel, UNPLACED};
use crate::solve::Random;

/// The child, and the work that it took.
pub(super) fn crossover(
    parents: [&[u32]; 2],
    kernel: &Kernel,
    penalties: &[Penalty],
    random: &mut Random,
) -> (Vec<u32>, usize) {
    let mut parents = parents.map(|labels| Parent::new(labels, kernel, penalties));
    let duration = |(slot, members): (usize, &[u32])| kernel.weights[members[0] as usize].max(kernel.floor.at(slot));
    let mut durations: Vec<i64> = parents[0].batches.iter().enumerate().map(duration).collect();
    let turns = durations.len();
    let mut child = vec![UNPLACED; kernel.len()];
    for turn in 0..turns {
        let [giver, other] = &mut parents;
        if let Some((batch, slot)) = giver.best_batch(&child, &durations, random) {
            durations.remove(slot);
            for vertex in giver.batches[batch][giver.passed[batch]..].iter().map(|&member| member as usize) {
                if child[vertex] == UNPLACED {
                    child[vertex] = turn as u32;
                    if other.labels[vertex] != UNPLACED {
                        other.worth[other.labels[vertex] as usize] -= penalties[vertex] as f32;
                    }
                }
            }
        }
        parents.swap(0, 1);
    }
    (child, 40 * kernel.len() + 12 * turns * turns)
}

/// What a parent still has to give.
struct Parent<'a> {
    kernel: &'a Kernel,
    penalties: &'a [Penalty],
    labels: Vec<u32>,
    /// Each heaviest first.
    batches: Lists,
    /// For each batch, the penalties of its members that the child could still get.
    worth: Vec<f32>,
    /// For each batch, how many members at its front the child has, or can no longer get.
    passed: Vec<usize>,
}

impl<'a> Parent<'a> {
    fn new(labels: &[u32], kernel: &'a Kernel, penalties: &'a [Penalty]) -> Self {
        let mut labels = labels.to_vec();
        kernel.normalise(&mut labels);
        let batches = Kernel::batches(&labels);
        let worth = batches.iter().map(|members| members.iter().map(|&v| penalties[v as usize] as f32).sum()).collect();
        Self { kernel, penalties, labels, worth, passed: vec![0; batches.len()], batches }
    }

    /// The batch to give next, and the position of the shortest of the falling `durations` that holds it.
    fn best_batch(&mut self, child: &[u32], durations: &[i64], random: &mut Random) -> Option<(usize, usize)> {
        let overhead = Params::get().crossover_overhead * self.kernel.weights[0] as f32 + 0.01;
        let first = random.below(self.batches.len());
        let mut best = None;
        let mut highest = f32::NEG_INFINITY;
        for batch in (first..self.batches.len()).chain(0..first) {
            let Some(weight) = self.heaviest_left(batch, child, durations[0]) else { continue };
            let slot = durations.partition_point(|&duration| duration >= weight) - 1;
            let score = self.worth[batch] / (durations[slot] as f32 + overhead);
            if score > highest {
                highest = score;
                best = Some((batch, slot));
            }
        }
        best
    }

    /// The weight of the heaviest member of a batch that the child lacks, of those that weigh at most `longest`.
    fn heaviest_left(&mut self, batch: usize, child: &[u32], longest: i64) -> Option<i64> {
        loop {
            let head = *self.batches[batch].get(self.passed[batch])? as usize;
            if child[head] == UNPLACED {
                if self.kernel.weights[head] <= longest {
                    return Some(self.kernel.weights[head]);
                }
                self.worth[batch] -= self.penalties[head] as f32;
            }
            self.passed[batch] += 1;
        }
    }
}
