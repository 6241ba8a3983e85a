//! Co-scheduling: chooses the batches in running order.
//!
//! A job loses nothing by joining an earlier batch that it neither lengthens nor delays. So for each start and
//! duration only the maximal batches are tried.

use itertools::Itertools;

use super::NAME;
use super::small::{Dominance, Set, Small};
use crate::graph::bits::members;
use crate::problems::sum_multicoloring::batches;
use crate::problems::sum_multicoloring::rules::Job;
use crate::solve::Step;

pub(super) fn search(small: &Small) -> Step {
    Search { small, dominance: Dominance::new(), batches: Vec::new() }.branch(small.select(|_| true), 0, 0)
}

struct Search<'a> {
    small: &'a Small<'a>,
    dominance: Dominance<(Set, i64)>,
    batches: Vec<Set>,
}

impl Search<'_> {
    fn branch(&mut self, left: Set, clock: i64, cost: i128) -> Step {
        let small = self.small;
        let jobs = || members(left).map(|job| small.jobs[job]);
        let rest = |job: usize| Job { release: small.jobs[job].release.max(clock), ..small.jobs[job] };
        if !small.is_promising(cost, left, rest)? {
            return Ok(());
        }
        let Some(last_release) = jobs().map(|job| job.release).max() else {
            let batch_of = small.by_vertex(|job| self.batches.iter().position(|batch| batch >> job & 1 == 1));
            small.view.offer(NAME, &batches::in_order(small.view.instance, &batch_of));
            return Ok(());
        };
        let starts = jobs().map(|job| job.release.max(clock)).sorted_unstable().dedup();
        let durations = jobs().map(|job| job.weight).sorted_unstable().dedup();
        // Once all are released, the clock only adds a known amount to what is to come.
        small.budget.spend(200)?;
        if !self.dominance.improves((left, clock.min(last_release)), cost + small.waited(left, clock)) {
            return Ok(());
        }
        for (start, duration) in starts.cartesian_product(durations) {
            let candidates = left & small.select(|job| job.release <= start && job.weight <= duration);
            small.maximal_sets(candidates, &mut |batch| {
                let composite = members(batch).map(|job| small.jobs[job]).fold(Job::default(), Job::with);
                if batch == 0 || (composite.release.max(clock), composite.weight) != (start, duration) {
                    return Ok(());
                }
                let added: i128 = members(batch).map(|job| small.jobs[job].cost(start + small.jobs[job].weight)).sum();
                self.batches.push(batch);
                self.branch(left ^ batch, start + duration, cost + added)?;
                self.batches.pop();
                Ok(())
            })?;
        }
        Ok(())
    }
}
