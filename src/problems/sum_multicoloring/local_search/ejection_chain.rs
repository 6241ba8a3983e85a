//! Anneals batches by short ejection chains: a job enters another batch, and the few in its way go wherever they cost
//! least.
//!
//! Without releases the batches always run by duration over total priority, which is their best order. With
//! releases, shifting a batch in the order is a move of its own. A step is O(degree + batches).

use super::annealer::{Annealer, Best};
use super::composites::Composites;
use super::sequence::{Sequence, Timing};
use crate::engines::annealing::{self, Temperature, Trial};
use crate::engines::params;
use crate::graph::Graph;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::{Instance, Schedule, batches};
use crate::solve::Random;

params! {
    struct Params in "sum_multicoloring.ejection_chain" {
        /// The most neighbours that a job may eject from a batch. Moves that eject more are hardly ever accepted.
        most_ejected: u32 = 3,
        /// The batches that a step draws in search of one that the job can enter.
        draws: usize = 6,
        /// A job does not lengthen a batch larger than this at a plain loss: undoing that takes a pass over the batch.
        large_batch: usize = 64,
        /// With releases, the chance that a step shifts a batch.
        shift_chance: f64 = 0.2,
        /// With releases, the distance in the order that counts as near.
        near: usize = 4,
    }
}

pub(super) struct EjectionChain<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    room: usize,
    total_priority: i64,
    /// The sum of priority × weight, which no move changes.
    running: i128,
    composites: Composites<'a>,
    sequence: Sequence,
    trial: Sequence,
    best: Best<u32>,
    best_order: Vec<u32>,
    /// For each batch, the neighbours in it of the job at hand.
    tally: Vec<u32>,
    /// The jobs that the move at hand has moved, with their old batches.
    undo: Vec<(usize, u32)>,
}

impl<'a> EjectionChain<'a> {
    /// `batch_of` is numbered from 0 in a good running order, with none skipped.
    pub fn new(instance: &'a Instance, graph: &'a Graph, batch_of: &[u32]) -> Self {
        let jobs = instance.jobs();
        let count = batch_of.iter().max().map_or(0, |&last| last + 1);
        let composites = Composites::new(jobs, batch_of, count as usize);
        let mut sequence = Sequence { order: (0..count).collect(), ..Sequence::default() };
        if !instance.has_releases() {
            sequence
                .order
                .sort_by(|&a, &b| composites.as_jobs()[a as usize].by_ratio(composites.as_jobs()[b as usize]));
        }
        let total_priority = jobs.iter().map(|job| job.priority).sum();
        sequence.time(composites.as_jobs(), total_priority);
        let mut search = Self {
            instance,
            graph,
            room: instance.machines().unwrap_or(usize::MAX),
            total_priority,
            running: jobs.iter().map(|job| job.cost(job.weight)).sum(),
            composites,
            best: Best::new(batch_of, sequence.cost),
            best_order: sequence.order.clone(),
            sequence,
            trial: Sequence::default(),
            tally: Vec::new(),
            undo: Vec::new(),
        };
        search.keep_a_spare();
        search
    }

    /// Sees to it that the last batch is empty.
    fn keep_a_spare(&mut self) {
        let composites = &mut self.composites;
        let order = &mut self.sequence.order;
        if order.last().is_none_or(|&last| !composites.members(last).is_empty()) {
            let empty = order.iter().position(|&batch| composites.members(batch).is_empty());
            let spare = empty.map_or_else(|| composites.add_empty(), |at| order.remove(at));
            order.push(spare);
            self.sequence.time(composites.as_jobs(), self.total_priority);
        }
    }

    fn count_neighbors(&mut self, vertex: usize) -> usize {
        self.tally.clear();
        self.tally.resize(self.sequence.order.len(), 0);
        let batch_of = self.composites.batch_of();
        for neighbor in self.graph.neighbors(vertex) {
            self.tally[batch_of[neighbor] as usize] += 1;
        }
        self.graph.degree(vertex) + 3 * self.tally.len()
    }

    /// A position in the order. Releases tie a batch to its time, so then it is mostly one near `position`.
    fn draw_position(&self, position: usize, random: &mut Random) -> usize {
        let count = self.sequence.order.len().min(self.sequence.in_use + 1);
        if self.instance.has_releases() && random.chance(0.8) {
            let near = Params::get().near;
            (position + random.below(2 * near + 1)).saturating_sub(near).min(count - 1)
        } else {
            random.below(count)
        }
    }

    /// Moves a random job and those in its way, and returns whether it did.
    fn move_job(&mut self, random: &mut Random, work: &mut usize) -> bool {
        let vertex = random.below(self.graph.len());
        let old = self.composites.batch_of()[vertex];
        *work += self.count_neighbors(vertex);
        let position = self.sequence.times[old as usize].position;
        let mut draws = (0..Params::get().draws).map(|_| self.sequence.order[self.draw_position(position, random)]);
        let Some(batch) = draws.find(|&batch| batch != old && self.may_enter(vertex, batch)) else {
            return false;
        };
        self.undo.push((vertex, old));
        if self.tally[batch as usize] > 0 {
            let inside = self.graph.neighbors(vertex).filter(|&neighbor| self.composites.batch_of()[neighbor] == batch);
            self.undo.extend(inside.map(|neighbor| (neighbor, batch)));
            random.shuffle(&mut self.undo[1..]);
        } else if self.composites.members(batch).len() >= self.room {
            self.undo.push((random.pick(self.composites.members(batch)) as usize, batch));
        }
        for &(moved, _) in &self.undo {
            self.composites.lift(moved);
        }
        self.composites.put(vertex, batch);
        self.reinsert_ejected(work)
    }

    fn may_enter(&self, vertex: usize, batch: u32) -> bool {
        let job = self.instance.jobs()[vertex];
        let old = self.composites.batch_of()[vertex];
        let plain_loss = || {
            let Timing { start, behind, .. } = self.sequence.times[old as usize];
            let shortened = if job.weight == self.composites.as_jobs()[old as usize].weight { job.weight } else { 0 };
            job.weight > self.composites.as_jobs()[batch as usize].weight
                && self.price(job, batch) > job.cost(start) + i128::from(shortened) * i128::from(behind)
        };
        let Params { most_ejected, large_batch, .. } = *Params::get();
        self.tally[batch as usize] <= most_ejected
            && !(self.composites.members(batch).len() > large_batch && plain_loss())
    }

    /// Puts the jobs that the move at hand has ejected where they cost least. Returns whether each found a batch.
    fn reinsert_ejected(&mut self, work: &mut usize) -> bool {
        let mut valid = true;
        for at in 1..self.undo.len() {
            let (ejected, batch) = self.undo[at];
            *work += 40 + self.count_neighbors(ejected);
            let cheapest = self.cheapest_batch(self.instance.jobs()[ejected]);
            valid &= cheapest.is_some();
            self.composites.put(ejected, cheapest.unwrap_or(batch));
        }
        valid
    }

    fn cheapest_batch(&self, job: Job) -> Option<u32> {
        let batches = self.sequence.order.iter().take(self.sequence.in_use + 1).copied();
        let open = |&batch: &u32| self.tally[batch as usize] == 0 && self.composites.members(batch).len() < self.room;
        batches.filter(open).min_by_key(|&batch| self.price(job, batch))
    }

    /// What a job would add to the cost by joining a batch, were the order to stay as it is.
    fn price(&self, job: Job, batch: u32) -> i128 {
        let Timing { start, behind, .. } = self.sequence.times[batch as usize];
        let longer = (job.weight - self.composites.as_jobs()[batch as usize].weight).max(0);
        let delay = (job.release - start).max(0) + longer;
        job.cost(start.max(job.release)) + i128::from(delay) * i128::from(behind)
    }

    /// Moves a batch in the trial order: the spare to anywhere, or any other a little way.
    fn shift_batch(&mut self, random: &mut Random) {
        let count = self.trial.order.len();
        let (from, to) = if random.chance(0.2) && self.is_mostly_full() {
            (count - 1, random.below(count))
        } else {
            let from = random.below(count);
            (from, self.draw_position(from, random))
        };
        let batch = self.trial.order.remove(from);
        self.trial.order.insert(to, batch);
    }

    /// Empty batches among the others let a job start a new one there, but too many would slow every step.
    fn is_mostly_full(&self) -> bool {
        let empty = self.trial.order.iter().filter(|&&batch| self.composites.members(batch).is_empty()).count();
        empty <= 2 + self.trial.order.len() / 4
    }
}

impl annealing::Model for EjectionChain<'_> {
    fn step(&mut self, temperature: Temperature, random: &mut Random) -> Trial {
        let mut work = 60;
        let mut accepted = false;
        let has_releases = self.instance.has_releases();
        let shifts = has_releases && random.chance(Params::get().shift_chance);
        if shifts || self.move_job(random, &mut work) {
            self.trial.order.clone_from(&self.sequence.order);
            if shifts {
                self.shift_batch(random);
            } else if !has_releases {
                self.trial.sort(self.composites.as_jobs());
            }
            self.trial.time(self.composites.as_jobs(), self.total_priority);
            work += 40 + 6 * self.trial.order.len();
            accepted = self.trial.cost - self.sequence.cost <= temperature.threshold(random) as i128;
        }
        if accepted {
            std::mem::swap(&mut self.sequence, &mut self.trial);
            let moved = self.undo.drain(..).map(|(moved, _)| moved);
            if self.best.update(moved, self.composites.batch_of(), self.sequence.cost) {
                self.best_order.clone_from(&self.sequence.order);
            }
            self.keep_a_spare();
        }
        for &(moved, _) in &self.undo {
            self.composites.lift(moved);
        }
        for (moved, batch) in self.undo.drain(..) {
            self.composites.put(moved, batch);
        }
        Trial { accepted, work }
    }

    fn is_consistent(&self) -> bool {
        let labels = batches::relabelled(self.composites.batch_of(), &self.sequence.order);
        self.sequence.cost + self.running == self.instance.cost(&batches::in_order(self.instance, &labels))
    }
}

impl Annealer for EjectionChain<'_> {
    fn best_cost(&self) -> i128 {
        self.best.cost + self.running
    }

    fn best(&self) -> Schedule {
        batches::in_order(self.instance, &batches::relabelled(&self.best.values, &self.best_order))
    }
}
