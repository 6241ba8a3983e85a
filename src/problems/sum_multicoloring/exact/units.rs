//! With preemption: chooses the jobs that run in each unit of time.
//!
//! Running one more job never hurts, so only the maximal sets are tried. This is the one algorithm whose cost grows
//! with the weights, which is why it takes only instances with little work in all.

use super::NAME;
use super::small::{Dominance, Set, Small};
use crate::graph::bits::members;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::schedule::{extend, unbroken};
use crate::problems::sum_multicoloring::{Instance, Schedule, Segments};
use crate::solve::Step;

const MOST_JOBS: usize = 16;
/// The most work in all, which is also the depth of the recursion.
const MOST_WORK: i64 = 400;

/// What is left of each job.
type Work = [u16; MOST_JOBS];

pub(super) fn applies(instance: &Instance) -> bool {
    instance.len() <= MOST_JOBS && instance.jobs().iter().map(|job| job.weight).sum::<i64>() <= MOST_WORK
}

pub(super) fn search(small: &Small) -> Step {
    let work = std::array::from_fn(|job| small.jobs.get(job).map_or(0, |job| job.weight as u16));
    let instant = small.jobs.iter().filter(|job| job.weight == 0).map(|job| job.least_cost()).sum();
    Search { small, dominance: Dominance::new(), units: Vec::new() }.branch(work, 0, instant)
}

struct Search<'a> {
    small: &'a Small<'a>,
    dominance: Dominance<(Work, i64)>,
    /// Each unit of time so far in which something runs.
    units: Vec<(i64, Set)>,
}

impl Search<'_> {
    fn branch(&mut self, work: Work, clock: i64, cost: i128) -> Step {
        let small = self.small;
        let left = (0..MOST_JOBS).map(|job| Set::from(work[job] > 0) << job).sum();
        let releases = || members(left).map(|job| small.jobs[job].release);
        let clock = clock.max(releases().min().unwrap_or(0));
        let rest = |job: usize| Job {
            weight: work[job].into(),
            release: small.jobs[job].release.max(clock),
            ..small.jobs[job]
        };
        if !small.is_promising(cost, left, rest)? {
            return Ok(());
        }
        let Some(last_release) = releases().max() else {
            small.view.offer(NAME, &Schedule::unbatched(small.by_vertex(|job| self.segments(job))));
            return Ok(());
        };
        small.budget.spend(100)?;
        if !self.dominance.improves((work, clock.min(last_release)), cost + small.waited(left, clock)) {
            return Ok(());
        }
        small.maximal_sets(left & small.select(|job| job.release <= clock), &mut |running| {
            let mut work = work;
            let mut cost = cost;
            for job in members(running) {
                work[job] -= 1;
                cost += if work[job] == 0 { small.jobs[job].cost(clock + 1) } else { 0 };
            }
            self.units.push((clock, running));
            self.branch(work, clock + 1, cost)?;
            self.units.pop();
            Ok(())
        })
    }

    fn segments(&self, job: usize) -> Segments {
        let mut segments = Segments::new();
        for &(time, _) in self.units.iter().filter(|(_, running)| running >> job & 1 == 1) {
            extend(&mut segments, time..time + 1);
        }
        if segments.is_empty() { unbroken(self.small.jobs[job].release, 0) } else { segments }
    }
}
