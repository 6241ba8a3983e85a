//! The serial schedule generation scheme (Kelley 1963; Kolisch 1996): jobs are taken in a given order, and each starts as
//! early as those before it allow. Some order gives a best schedule, unless machines must be chosen too.
//!
//! Run in reversed time it justifies a schedule to the right, and then forwards again to the left, which often shortens it
//! (Valls, Ballestín and Quintanilla 2005).

use super::model::{Cost, Model, Timing};
use super::profile::{Bank, Banks, Profile};
use crate::solve::{Budget, Step};

const UNPLACED: i64 = i64::MIN;

pub(super) struct Serial<'a> {
    model: &'a Model,
    banks: &'a Banks,
    profiles: Vec<Profile>,
    /// One for each machine, if they are not all alike.
    machines: Vec<Profile>,
    /// The jobs that are pinned.
    pinned: Vec<u32>,
    /// The times of one job's conflicts.
    busy: Vec<(i64, i64)>,
    work: usize,
    /// The schedule that was built last.
    pub timing: Timing,
}

impl<'a> Serial<'a> {
    pub fn new(model: &'a Model, banks: &'a Banks) -> Self {
        let machines = model.eligibility.as_ref().map_or(0, |eligibility| eligibility.sets[0].len());
        let mut pinned: Vec<u32> = (0..model.len() as u32).filter(|&job| model.pins[job as usize].is_some()).collect();
        pinned.sort_by_key(|&job| {
            (model.eligibility.as_ref().map(|sets| sets.of(job as usize).len()), model.pins[job as usize])
        });
        Self {
            model,
            banks,
            profiles: banks.banks.iter().map(|&bank| Profile::new(bank)).collect(),
            machines: vec![Profile::new(Bank::MACHINE); machines],
            pinned,
            busy: Vec::new(),
            work: 0,
            timing: Timing {
                starts: vec![0; model.len()],
                machines: vec![0; if machines > 0 { model.len() } else { 0 }],
            },
        }
    }

    /// Builds the schedule of an order that has each job after its predecessors. Pinned jobs go first. It may miss
    /// deadlines and pins, which its cost tells.
    pub fn forward(&mut self, order: &[u32], budget: &Budget) -> Step<Cost> {
        self.forward_from(order, &self.model.heads, None, budget)
    }

    /// The same with no job before its floor, which is at least its head, and each on its `wished` machine if that is
    /// as early as any.
    pub fn forward_from(
        &mut self,
        order: &[u32],
        floors: &[i64],
        wished: Option<&[Option<u32>]>,
        budget: &Budget,
    ) -> Step<Cost> {
        let model = self.model;
        self.clear();
        for at in 0..self.pinned.len() {
            let job = self.pinned[at] as usize;
            self.place(job, model.heads[job], wished.and_then(|wished| wished[job]), budget)?;
        }
        for job in order.iter().map(|&job| job as usize).filter(|&job| model.pins[job].is_none()) {
            let ready = self.last_end(&model.precedence.predecessors[job]).max(floors[job]);
            self.place(job, ready, wished.and_then(|wished| wished[job]), budget)?;
        }
        Ok(model.cost(&self.timing.starts))
    }

    /// Shifts the last schedule, which must miss no pin, as far right as its makespan allows, and then as far left.
    /// `order` is the one that it was built from, and becomes that of the result.
    pub fn justify(&mut self, order: &mut [u32], makespan: i64, budget: &Budget) -> Step<Cost> {
        let model = self.model;
        self.sort_by_falling_end(order, budget)?;
        self.clear();
        // In reversed time a job starts where it ended, negated.
        for job in order.iter().map(|&job| job as usize) {
            let ready = self.last_end(&model.precedence.successors[job]).max(-model.deadlines[job].min(makespan));
            self.place(job, ready, self.timing.machines.get(job).copied(), budget)?;
        }
        self.sort_by_falling_end(order, budget)?;
        self.forward(order, budget)
    }

    /// Also reverses the order first, so that of two jobs that end together a successor stays before its predecessor.
    fn sort_by_falling_end(&self, order: &mut [u32], budget: &Budget) -> Step {
        let end = |job: u32| self.timing.starts[job as usize] + self.model.durations[job as usize];
        order.reverse();
        order.sort_by_key(|&job| -end(job));
        budget.spend(40 * order.len())
    }

    fn clear(&mut self) {
        for profile in self.profiles.iter_mut().chain(&mut self.machines) {
            profile.clear();
        }
        self.timing.starts.fill(UNPLACED);
        self.work += 4 * (self.profiles.len() + self.machines.len() + self.model.len());
    }

    #[inline]
    fn last_end(&self, jobs: &[u32]) -> i64 {
        let end = |&job: &u32| self.timing.starts[job as usize] + self.model.durations[job as usize];
        jobs.iter().map(end).max().unwrap_or(UNPLACED)
    }

    #[inline]
    fn place(&mut self, job: usize, mut start: i64, wished: Option<u32>, budget: &Budget) -> Step {
        let duration = self.model.durations[job];
        let demands = &self.banks.demands[job];
        self.list_conflicts(job);
        let mut machine = None;
        // Each constraint in turn pushes the start, until all of them in a row agree.
        let has_others = !self.busy.is_empty() || !self.machines.is_empty();
        let constraints = demands.len() + usize::from(has_others);
        let mut agreeing = 0;
        let mut turn = 0;
        while agreeing < constraints {
            let earliest = match demands.get(turn) {
                Some(&(bank, demand)) => self.profiles[bank as usize].earliest(start, duration, demand, &mut self.work),
                None => self.past_conflicts_on_a_machine(job, start, wished, &mut machine),
            };
            agreeing = if earliest > start { 1 } else { agreeing + 1 };
            start = earliest;
            turn = if turn + 1 == constraints { 0 } else { turn + 1 };
        }
        for &(bank, demand) in demands {
            self.profiles[bank as usize].take(start, start + duration, demand, &mut self.work);
        }
        if let Some(machine) = machine {
            self.timing.machines[job] = machine;
            if duration > 0 {
                self.machines[machine as usize].take(start, start + duration, 1, &mut self.work);
            }
        }
        self.timing.starts[job] = start;
        budget.spend(24 + std::mem::take(&mut self.work))
    }

    #[inline]
    fn list_conflicts(&mut self, job: usize) {
        self.busy.clear();
        for other in self.model.conflicts.neighbors(job).filter(|&other| self.timing.starts[other] != UNPLACED) {
            self.busy.push((self.timing.starts[other], self.timing.starts[other] + self.model.durations[other]));
        }
        self.busy.sort_unstable();
        self.work += 16 * self.model.conflicts.degree(job);
    }

    /// The first start from `start` on that is clear of the job's conflicts and at which one of its machines is free.
    fn past_conflicts_on_a_machine(
        &mut self,
        job: usize,
        mut start: i64,
        wished: Option<u32>,
        chosen: &mut Option<u32>,
    ) -> i64 {
        let duration = self.model.durations[job];
        loop {
            for &(from, to) in &self.busy {
                if from < start + duration && start < to {
                    start = to;
                }
            }
            self.work += 2 * self.busy.len();
            let Some(eligibility) = &self.model.eligibility else { return start };
            let own = eligibility.of(job);
            let mut soonest = i64::MAX;
            for machine in wished.filter(|wished| own.contains(wished)).into_iter().chain(own.iter().copied()) {
                let profile = &self.machines[machine as usize];
                let free = if duration == 0 { start } else { profile.earliest(start, duration, 1, &mut self.work) };
                if free == start {
                    *chosen = Some(machine);
                    return start;
                }
                soonest = soonest.min(free);
            }
            start = soonest;
        }
    }
}
