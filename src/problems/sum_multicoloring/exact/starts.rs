//! Without preemption: enumerates the active schedules (Giffler and Thompson 1960), job by job in order of start.
//!
//! Some optimal schedule is *active*: no job can start sooner without moving another. In it each job starts as soon as
//! the earlier ones allow, and none could have run to its end before a job that was put ahead of it.

use smallvec::SmallVec;

use super::NAME;
use super::small::{Set, Small};
use crate::graph::bits::members;
use crate::problems::sum_multicoloring::Schedule;
use crate::problems::sum_multicoloring::rules::Job;
use crate::problems::sum_multicoloring::schedule::unbroken;
use crate::solve::Step;

/// For each job, its start if it has one, and otherwise the earliest that the others leave it.
type Starts = SmallVec<[i64; 32]>;

pub(super) fn search(small: &Small) -> Step {
    let instant = members(small.select(|job| job.weight == 0)).map(|job| small.jobs[job].least_cost()).sum();
    let starts = small.jobs.iter().map(|job| job.release).collect();
    let node = Node { left: small.select(|job| job.weight > 0), starts, ends: SmallVec::new(), cost: instant };
    node.branch(small, (0, 0))
}

#[derive(Clone)]
struct Node {
    left: Set,
    starts: Starts,
    /// The ends of the jobs that have started, latest first.
    ends: Starts,
    cost: i128,
}

impl Node {
    /// `earliest` is the least start and job that may come next: ties are taken in one order only.
    fn branch(&self, small: &Small, earliest: (i64, usize)) -> Step {
        let rest = |job: usize| Job { release: self.starts[job].max(earliest.0), ..small.jobs[job] };
        if !small.is_promising(self.cost, self.left, rest)? {
            return Ok(());
        }
        let Some(first_end) = members(self.left).map(|job| self.starts[job] + small.jobs[job].weight).min() else {
            let segments = small.by_vertex(|job| unbroken(self.starts[job], small.jobs[job].weight));
            small.view.offer(NAME, &Schedule::unbatched(segments));
            return Ok(());
        };
        let choices = members(self.left).map(|job| (self.starts[job], job));
        let mut choices: SmallVec<[_; 32]> = choices.filter(|&next| next >= earliest && next.0 < first_end).collect();
        choices.sort_unstable();
        for next in choices {
            self.after(small, next.1).branch(small, next)?;
        }
        Ok(())
    }

    fn after(&self, small: &Small, job: usize) -> Self {
        let mut node = self.clone();
        let end = self.starts[job] + small.jobs[job].weight;
        node.left ^= 1 << job;
        node.cost += small.jobs[job].cost(end);
        node.ends.insert(self.ends.partition_point(|&other| other > end), end);
        let machine_free = node.ends.get(small.machines - 1).copied().unwrap_or(0);
        for other in members(node.left) {
            let unblocked = if small.neighbors[job] >> other & 1 == 1 { end } else { 0 };
            node.starts[other] = node.starts[other].max(machine_free).max(unblocked);
        }
        node
    }
}
