//! A partial batching with its durations, and the way to shorten it.

use super::params::Params;
use crate::engines::tabu::Tabu;
use crate::problems::edge_coloring::partial::Partial;
use crate::problems::edge_coloring::{Batching, Instance};
use crate::solve::Random;

pub(super) struct Batches<'a> {
    weights: &'a [i64],
    pub partial: Partial<'a>,
    pub floor: Vec<i64>,
    pub floor_total: i64,
    /// Each batch's heaviest edge, or its floor if that is more.
    pub durations: Vec<i64>,
    pub total: i64,
    /// The step until which it is tabu to shorten each batch.
    pub tabu_until: Vec<u64>,
    /// Work done and not yet reported.
    pub work: usize,
}

/// Ejecting the heaviest edges of a batch, to shorten it.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub penalty: u64,
    pub saving: i64,
}

impl<'a> Batches<'a> {
    /// Starts from a valid batching, or with nothing placed.
    pub fn new(instance: &'a Instance, start: Option<&Batching>) -> Self {
        let mut floor = instance.floor().levels.clone();
        let wanted = start.map_or(2 * instance.max_degree + floor.len(), Batching::len) + Params::get().spare_batches;
        floor.resize(wanted.min(instance.max_batches), 0);
        let floor_total = floor.iter().sum();
        let mut batches = Self {
            weights: instance.weights(),
            partial: Partial::empty(instance, floor.len()),
            durations: floor.clone(),
            total: floor_total,
            tabu_until: vec![0; floor.len()],
            floor,
            floor_total,
            work: 0,
        };
        if let Some(start) = start {
            let (start, _) = Batching::longest_first(start.labels().to_vec(), instance.weights());
            for (edge, &batch) in start.labels().iter().enumerate() {
                batches.place(edge, batch as usize);
            }
        }
        batches
    }

    pub fn place(&mut self, edge: usize, batch: usize) {
        self.partial.place(edge, batch);
        self.set_duration(batch, self.durations[batch].max(self.weights[edge]));
    }

    /// The caller then updates the duration of its batch.
    pub fn eject(&mut self, edge: usize, tabu: &mut Tabu, random: &mut Random) {
        let batch = self.partial.unplace(edge);
        tabu.eject(edge, batch as u32, random);
    }

    /// Updates the duration of a batch whose heaviest loss is an edge of this weight.
    pub fn update_duration(&mut self, batch: usize, lost: i64) {
        if lost < self.durations[batch] || lost == self.floor[batch] {
            self.work += 1;
        } else {
            self.set_duration(batch, self.true_duration(batch));
            self.work += 2 * self.partial.members(batch).len();
        }
    }

    pub fn true_duration(&self, batch: usize) -> i64 {
        self.partial.members(batch).iter().map(|&edge| self.weights[edge as usize]).fold(self.floor[batch], i64::max)
    }

    fn set_duration(&mut self, batch: usize, duration: i64) {
        self.total += duration - self.durations[batch];
        self.durations[batch] = duration;
    }

    /// Of a few cuts, makes the one that saves up to `wanted` for the least penalty a unit; a tabu one if all are.
    pub fn shorten(&mut self, wanted: i64, tabu: &mut Tabu, random: &mut Random) -> Cut {
        let count = self.partial.batches();
        let first = random.below(count);
        let raised = (first..count).chain(0..first).filter(|&batch| self.durations[batch] > self.floor[batch]);
        let mut best = None;
        for batch in raised.take(Params::get().batches_sampled) {
            let cut = self.cut(batch, tabu);
            let key = (self.tabu_until[batch] > tabu.steps(), cut.penalty as f64 / cut.saving.min(wanted) as f64);
            if best.is_none_or(|(least, _, _)| key < least) {
                best = Some((key, batch, cut));
            }
            self.work += 4 * self.partial.members(batch).len();
        }
        let (_, batch, cut) = best.expect("the total is above the floor's");
        let duration = self.durations[batch];
        for position in (0..self.partial.members(batch).len()).rev() {
            let edge = self.partial.members(batch)[position] as usize;
            if self.weights[edge] == duration {
                self.eject(edge, tabu, random);
            }
        }
        self.update_duration(batch, duration);
        self.work += count;
        debug_assert_eq!(self.durations[batch], duration - cut.saving);
        cut
    }

    fn cut(&self, batch: usize, tabu: &Tabu) -> Cut {
        let mut penalty = 0;
        let mut next = self.floor[batch];
        for edge in self.partial.members(batch).iter().map(|&edge| edge as usize) {
            if self.weights[edge] == self.durations[batch] {
                penalty += u64::from(tabu.penalties()[edge]);
            } else {
                next = next.max(self.weights[edge]);
            }
        }
        Cut { penalty, saving: self.durations[batch] - next }
    }
}
