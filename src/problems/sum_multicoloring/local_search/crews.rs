//! Jobs in batches, with each batch's duration, priority and release kept up to date.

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
            others.for_each(|other| self.add(other));
        }
    }
}

#[derive(Clone, Default)]
struct Group {
    members: Vec<u32>,
    duration: Peak,
    release: Peak,
}

pub(super) struct Groups<'a> {
    jobs: &'a [Job],
    groups: Vec<Group>,
    /// Each batch taken as one job.
    wholes: Vec<Job>,
    batch_of: Vec<u32>,
    /// Each vertex's place among the members of its batch.
    seats: Vec<u32>,
}

impl<'a> Groups<'a> {
    /// `count` batches, of which those that `batch_of` does not name are empty.
    pub fn new(jobs: &'a [Job], batch_of: &[u32], count: usize) -> Self {
        let (groups, wholes) = (vec![Group::default(); count], vec![Job::default(); count]);
        let mut new = Self { jobs, groups, wholes, batch_of: batch_of.to_vec(), seats: vec![0; jobs.len()] };
        batch_of.iter().enumerate().for_each(|(vertex, &batch)| new.put(vertex, batch));
        new
    }

    /// The batch of each vertex; for a lifted one, the batch that it was last in.
    pub fn batch_of(&self) -> &[u32] {
        &self.batch_of
    }

    pub fn wholes(&self) -> &[Job] {
        &self.wholes
    }

    pub fn members(&self, batch: u32) -> &[u32] {
        &self.groups[batch as usize].members
    }

    pub fn add_empty(&mut self) -> u32 {
        self.groups.push(Group::default());
        self.wholes.push(Job::default());
        self.groups.len() as u32 - 1
    }

    /// Puts a lifted vertex into a batch.
    pub fn put(&mut self, vertex: usize, batch: u32) {
        let (job, group, whole) =
            (self.jobs[vertex], &mut self.groups[batch as usize], &mut self.wholes[batch as usize]);
        (self.batch_of[vertex], self.seats[vertex]) = (batch, group.members.len() as u32);
        group.members.push(vertex as u32);
        group.duration.add(job.weight);
        group.release.add(job.release);
        *whole = whole.with(job);
    }

    pub fn lift(&mut self, vertex: usize) {
        let (job, batch, seat) = (self.jobs[vertex], self.batch_of[vertex] as usize, self.seats[vertex]);
        let Group { members, duration, release } = &mut self.groups[batch];
        members.swap_remove(seat as usize);
        if let Some(&moved) = members.get(seat as usize) {
            self.seats[moved as usize] = seat;
        }
        let others = || members.iter().map(|&member| self.jobs[member as usize]);
        duration.remove(job.weight, others().map(|other| other.weight));
        release.remove(job.release, others().map(|other| other.release));
        let priority = self.wholes[batch].priority - job.priority;
        self.wholes[batch] = Job { weight: duration.value, priority, release: release.value };
    }
}
