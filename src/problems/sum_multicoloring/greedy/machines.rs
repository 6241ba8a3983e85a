//! How many jobs run at each time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::graph::Stretches;

pub(super) struct Machines {
    count: usize,
    /// Each time at which the number of running jobs may change, with that number from then on.
    steps: Vec<(i64, usize)>,
    /// The times at which all machines are taken.
    full: Stretches,
    /// The last `count` ends. A machine is free for good from the earliest of them.
    last_ends: BinaryHeap<Reverse<i64>>,
}

impl Machines {
    pub fn new(count: usize) -> Self {
        Self { count, steps: vec![(0, 0)], full: Stretches::default(), last_ends: BinaryHeap::new() }
    }

    pub fn full(&self) -> &Stretches {
        &self.full
    }

    /// A time from which some machine is always free.
    pub fn free_from(&self) -> i64 {
        self.last_ends.peek().filter(|_| self.last_ends.len() == self.count).map_or(0, |&Reverse(end)| end)
    }

    /// Notes a job's end, which is all that [`Self::free_from`] needs.
    pub fn note_end(&mut self, end: i64) {
        if self.last_ends.len() < self.count {
            self.last_ends.push(Reverse(end));
        } else if let Some(mut earliest) = self.last_ends.peek_mut() {
            earliest.0 = earliest.0.max(end);
        }
    }

    /// Takes one machine for a stretch in which one is free. Returns the work done.
    pub fn take(&mut self, stretch: Range<i64>) -> usize {
        let from = self.step_at(stretch.start);
        let to = self.step_at(stretch.end);
        let mut work = 30 + 2 * (to - from) + (self.steps.len() - from) / 2;
        for at in from..to {
            self.steps[at].1 += 1;
            if self.steps[at].1 == self.count {
                work += self.full.add(self.steps[at].0..self.steps[at + 1].0);
            }
        }
        work
    }

    fn step_at(&mut self, time: i64) -> usize {
        self.steps.binary_search_by_key(&time, |&(time, _)| time).unwrap_or_else(|at| {
            self.steps.insert(at, (time, self.steps[at - 1].1));
            at
        })
    }
}
