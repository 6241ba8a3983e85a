//! Jobs in batches, with each batch kept up to date as one *composite* job: its duration, priority and release.

use crate::graph::Groups;
use crate::problems::sum_multicoloring::rules::Job;

/// The largest of some numbers and how many attain it, so that removing one seldom needs a recount.
#[derive(Clone, Copy, Default)]
struct Peak {
    value: i64,
    holders: u32,
}

impl Peak {
    fn add(&mut self, value: i64) {
        if value > self.value {
            *self = Self { value, holders: 0 };
        }
        self.holders += u32::from(value == self.value);
    }

    fn remove(&mut self, value: i64, others: impl Iterator<Item = i64>) {
        self.holders -= u32::from(value == self.value);
        if self.holders == 0 {
            self.value = 0;
            for other in others {
                self.add(other);
            }
        }
    }
}

pub(super) struct Composites<'a> {
    jobs: &'a [Job],
    batches: Groups,
    /// Each batch's duration and release, and the batch taken as one job.
    peaks: Vec<[Peak; 2]>,
    composites: Vec<Job>,
}

impl<'a> Composites<'a> {
    /// `count` batches, of which those that `batch_of` does not name are empty.
    pub fn new(jobs: &'a [Job], batch_of: &[u32], count: usize) -> Self {
        let mut all = Self {
            jobs,
            batches: Groups::new(jobs.len(), count),
            peaks: vec![Default::default(); count],
            composites: vec![Job::default(); count],
        };
        for (vertex, &batch) in batch_of.iter().enumerate() {
            all.put(vertex, batch);
        }
        all
    }

    /// The batch of each vertex; for a lifted one, the batch that it was last in.
    pub fn batch_of(&self) -> &[u32] {
        self.batches.labels()
    }

    pub fn as_jobs(&self) -> &[Job] {
        &self.composites
    }

    pub fn members(&self, batch: u32) -> &[u32] {
        self.batches.members(batch as usize)
    }

    pub fn add_empty(&mut self) -> u32 {
        self.batches.add_empty();
        self.peaks.push(Default::default());
        self.composites.push(Job::default());
        self.composites.len() as u32 - 1
    }

    /// Puts a lifted vertex into a batch.
    pub fn put(&mut self, vertex: usize, batch: u32) {
        let job = self.jobs[vertex];
        let batch = batch as usize;
        let [duration, release] = &mut self.peaks[batch];
        self.batches.put(vertex, batch);
        duration.add(job.weight);
        release.add(job.release);
        self.composites[batch] = self.composites[batch].with(job);
    }

    pub fn lift(&mut self, vertex: usize) {
        let job = self.jobs[vertex];
        let batch = self.batches.lift(vertex);
        let [duration, release] = &mut self.peaks[batch];
        let others = || self.batches.members(batch).iter().map(|&member| self.jobs[member as usize]);
        duration.remove(job.weight, others().map(|other| other.weight));
        release.remove(job.release, others().map(|other| other.release));
        let priority = self.composites[batch].priority - job.priority;
        self.composites[batch] = Job { weight: duration.value, priority, release: release.value };
    }
}
