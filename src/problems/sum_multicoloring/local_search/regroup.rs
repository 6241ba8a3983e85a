//! Anneals batches: a job enters another batch, and the few in its way go wherever they cost least.
//!
//! Without releases the batches always run by duration over total priority, which is their best order. With
//! releases, shifting a batch in the order is a move of its own. A step is O(degree + batches).

use super::annealer::{Annealer, Record, Weather};
use super::crews::Crews;
use super::timetable::{Timetable, Timing};
use crate::graph::Graph;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::{Instance, Schedule, batches};
use crate::solve::Random;

/// The most neighbours that a job may push out of a batch. Moves that push out more are hardly ever accepted.
const MOST_EJECTED: u32 = 3;
/// The batches that a step draws in search of one that the job can enter.
const DRAWS: usize = 6;
/// A job does not try to lengthen a batch larger than this at a plain loss: undoing that takes a pass over the batch.
const LARGE: usize = 64;
/// With releases: the chance that a step shifts a batch, and the distance in the order that counts as near.
const SHIFTING: f64 = 0.2;
const NEAR: usize = 4;

pub(super) struct Regroup<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    room: usize,

    total_priority: i64,
    /// The sum of priority × weight, which no move changes.
    running: i128,
    crews: Crews<'a>,
    timetable: Timetable,
    trial: Timetable,
    record: Record<u32>,
    best_order: Vec<u32>,
    /// For each batch, the neighbours in it of the job at hand.
    tally: Vec<u32>,
    /// The jobs that the move at hand has moved, with their old batches.
    undo: Vec<(usize, u32)>,
}

impl<'a> Regroup<'a> {
    /// `batch_of` is numbered from 0 in a good running order, with none skipped.
    pub fn new(instance: &'a Instance, graph: &'a Graph, batch_of: &[u32]) -> Self {
        let (jobs, count) = (instance.jobs(), batch_of.iter().max().map_or(0, |&last| last + 1));
        let crews = Crews::new(jobs, batch_of, count as usize);
        let mut timetable = Timetable { order: (0..count).collect(), ..Timetable::default() };
        if !instance.has_releases() {
            timetable.order.sort_by(|&a, &b| crews.wholes()[a as usize].by_ratio(crews.wholes()[b as usize]));
        }
        let total_priority = jobs.iter().map(|job| job.priority).sum();
        timetable.time(crews.wholes(), total_priority);
        let mut regroup = Self {
            instance,
            graph,
            room: instance.machines().unwrap_or(usize::MAX),
            total_priority,

            running: jobs.iter().map(|job| job.cost(job.weight)).sum(),
            crews,
            record: Record::new(batch_of, timetable.cost),
            best_order: timetable.order.clone(),
            timetable,
            trial: Timetable::default(),
            tally: Vec::new(),
            undo: Vec::new(),
        };
        regroup.keep_a_spare();
        regroup
    }

    /// Sees to it that the last batch is empty.
    fn keep_a_spare(&mut self) {
        let (crews, order) = (&mut self.crews, &mut self.timetable.order);
        if order.last().is_none_or(|&last| !crews.members(last).is_empty()) {
            let empty = order.iter().position(|&batch| crews.members(batch).is_empty());
            let spare = empty.map_or_else(|| crews.add_empty(), |at| order.remove(at));
            order.push(spare);
            self.timetable.time(crews.wholes(), self.total_priority);
        }
    }

    fn count_neighbors(&mut self, vertex: usize) -> usize {
        self.tally.clear();
        self.tally.resize(self.timetable.order.len(), 0);
        let batch_of = self.crews.batch_of();
        self.graph.neighbors(vertex).for_each(|neighbor| self.tally[batch_of[neighbor] as usize] += 1);
        self.graph.degree(vertex) + 3 * self.tally.len()
    }

    /// A position in the order. Releases tie a batch to its time, so then it is mostly one near `position`.
    fn draw_position(&self, position: usize, random: &mut Random) -> usize {
        let count = self.timetable.order.len().min(self.timetable.in_use + 1);
        if self.instance.has_releases() && random.chance(0.8) {
            (position + random.below(2 * NEAR + 1)).saturating_sub(NEAR).min(count - 1)
        } else {
            random.below(count)
        }
    }

    /// Moves a random job and those in its way, and returns whether it did.
    fn move_job(&mut self, random: &mut Random, work: &mut usize) -> bool {
        let vertex = random.below(self.graph.len());
        let home = self.crews.batch_of()[vertex];
        *work += self.count_neighbors(vertex);
        let position = self.timetable.times[home as usize].position;
        let mut draws = (0..DRAWS).map(|_| self.timetable.order[self.draw_position(position, random)]);
        let Some(batch) = draws.find(|&batch| batch != home && self.may_enter(vertex, batch)) else {
            return false;
        };
        self.undo.push((vertex, home));
        if self.tally[batch as usize] > 0 {
            let inside = self.graph.neighbors(vertex).filter(|&neighbor| self.crews.batch_of()[neighbor] == batch);
            self.undo.extend(inside.map(|neighbor| (neighbor, batch)));
            random.shuffle(&mut self.undo[1..]);
        } else if self.crews.members(batch).len() >= self.room {
            self.undo.push((random.pick(self.crews.members(batch)) as usize, batch));
        }
        self.undo.iter().for_each(|&(lifted, _)| self.crews.lift(lifted));
        self.crews.put(vertex, batch);
        self.rehouse(work)
    }

    fn may_enter(&self, vertex: usize, batch: u32) -> bool {
        let (job, home) = (self.instance.jobs()[vertex], self.crews.batch_of()[vertex]);
        let plain_loss = || {
            let Timing { start, behind, .. } = self.timetable.times[home as usize];
            let shortened = if job.weight == self.crews.wholes()[home as usize].weight { job.weight } else { 0 };
            job.weight > self.crews.wholes()[batch as usize].weight
                && self.price(job, batch) > job.cost(start) + i128::from(shortened) * i128::from(behind)
        };
        self.tally[batch as usize] <= MOST_EJECTED && !(self.crews.members(batch).len() > LARGE && plain_loss())
    }

    /// Puts the jobs that the move at hand has ejected where they cost least. Returns whether each found a batch.
    fn rehouse(&mut self, work: &mut usize) -> bool {
        let mut valid = true;
        for at in 1..self.undo.len() {
            let (ejected, batch) = self.undo[at];
            *work += 40 + self.count_neighbors(ejected);
            let refuge = self.cheapest_batch(self.instance.jobs()[ejected]);
            valid &= refuge.is_some();
            self.crews.put(ejected, refuge.unwrap_or(batch));
        }
        valid
    }

    fn cheapest_batch(&self, job: Job) -> Option<u32> {
        let batches = self.timetable.order.iter().take(self.timetable.in_use + 1).copied();
        let open = |&batch: &u32| self.tally[batch as usize] == 0 && self.crews.members(batch).len() < self.room;
        batches.filter(open).min_by_key(|&batch| self.price(job, batch))
    }

    /// What a job would add to the cost by joining a batch, were the order to stay as it is.
    fn price(&self, job: Job, batch: u32) -> i128 {
        let Timing { start, behind, .. } = self.timetable.times[batch as usize];
        let longer = (job.weight - self.crews.wholes()[batch as usize].weight).max(0);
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
        let empty = self.trial.order.iter().filter(|&&batch| self.crews.members(batch).is_empty()).count();
        empty <= 2 + self.trial.order.len() / 4
    }
}

impl Annealer for Regroup<'_> {
    fn step(&mut self, weather: Weather, random: &mut Random) -> usize {
        let (mut work, timed) = (60, self.instance.has_releases());
        let shifting = timed && random.chance(SHIFTING);
        if shifting || self.move_job(random, &mut work) {
            self.trial.order.clone_from(&self.timetable.order);
            if shifting {
                self.shift_batch(random);
            } else if !timed {
                self.trial.sort(self.crews.wholes());
            }
            self.trial.time(self.crews.wholes(), self.total_priority);
            work += 40 + 6 * self.trial.order.len();
            if self.trial.cost - self.timetable.cost <= weather.tolerance(random) as i128 {
                std::mem::swap(&mut self.timetable, &mut self.trial);
                let moved = self.undo.drain(..).map(|(moved, _)| moved);
                if self.record.update(moved, self.crews.batch_of(), self.timetable.cost) {
                    self.best_order.clone_from(&self.timetable.order);
                }
                self.keep_a_spare();
            }
        }
        self.undo.iter().for_each(|&(moved, _)| self.crews.lift(moved));
        self.undo.drain(..).for_each(|(moved, batch)| self.crews.put(moved, batch));
        work
    }

    fn best_cost(&self) -> i128 {
        self.record.cost + self.running
    }

    fn best(&self) -> Schedule {
        batches::in_order(self.instance, &batches::relabelled(&self.record.values, &self.best_order))
    }
}
