//! What jobs cost at least on identical machines, when nothing else holds them up.
//!
//! A job ends at least half its weight after its *mean busy time*, the average of the times at which it runs (Goemans
//! 1997). The sum of priority × mean busy time is least on a single machine as fast as all together, which always runs
//! the released job of least weight over priority. On one machine without releases this is Smith's rule, and exact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::problems::sum_multicoloring::rules::Job;
use crate::solve::{Budget, Step};

/// A lower bound on the cost of `jobs`, which it reorders. O(n log n).
pub(super) fn least_cost(jobs: &mut [Job], machines: usize, budget: &Budget) -> Step<i128> {
    budget.spend(10 * jobs.len() * (1 + jobs.len().max(1).ilog2() as usize))?;
    jobs.sort_unstable_by(|a, b| a.by_ratio(*b));
    let unhindered = jobs.iter().map(|job| job.least_cost()).sum();
    let first_release = jobs.iter().map(|job| job.release).min().unwrap_or(0);
    let mut bound: i128 = unhindered;
    if machines == 1 || jobs.iter().map(|job| job.priority).all_equal() {
        bound = bound.max(in_turn(jobs, machines, first_release));
        if jobs.iter().all(|job| job.release == first_release) {
            return Ok(bound);
        }
    }
    Ok(bound.max(by_mean_busy_times(jobs, machines as i128, budget)?))
}

/// The cost of dealing the jobs out to the machines in turn from `start` on. With one machine or equal priorities, and
/// in order of ratio, no schedule is better.
fn in_turn(jobs: &[Job], machines: usize, start: i64) -> i128 {
    let mut clocks = vec![start; machines];
    let mut cost = 0;
    for (at, job) in jobs.iter().enumerate() {
        clocks[at % machines] += job.weight;
        cost += job.cost(clocks[at % machines]);
    }
    cost
}

/// `jobs` are in order of ratio. The clock counts in 1/`machines` of a unit, so that a job still takes its weight.
fn by_mean_busy_times(jobs: &[Job], machines: i128, budget: &Budget) -> Step<i128> {
    /// Each term is rounded down to this fraction of a unit.
    const PRECISION: i128 = 1 << 10;
    let arrival = |at: usize| i128::from(jobs[at].release) * machines;
    let working = (0..jobs.len()).filter(|&at| jobs[at].weight > 0);
    let mut arrivals = working.sorted_by_key(|&at| jobs[at].release).peekable();
    let mut ready = BinaryHeap::new();
    let mut clock = 0;
    let half_weight = |job: &Job| if job.weight > 0 { job.cost(job.weight) } else { 2 * job.least_cost() };
    let mut twice_cost = PRECISION * jobs.iter().map(half_weight).sum::<i128>();
    loop {
        budget.spend(100)?;
        while let Some(at) = arrivals.next_if(|&at| arrival(at) <= clock) {
            ready.push((Reverse(at), i128::from(jobs[at].weight)));
        }
        let next_arrival = arrivals.peek().map(|&at| arrival(at));
        let Some((Reverse(at), left)) = ready.pop() else {
            let Some(next) = next_arrival else { return Ok((twice_cost + 2 * PRECISION - 1) / (2 * PRECISION)) };
            clock = next;
            continue;
        };
        let length = next_arrival.map_or(left, |next| left.min(next - clock));
        // Saturating can only lower the bound.
        let moment = (2 * clock + length).saturating_mul(jobs[at].priority.into()).saturating_mul(PRECISION * length);
        twice_cost = twice_cost.saturating_add(moment / (machines * i128::from(jobs[at].weight))).min(i128::MAX / 2);
        clock += length;
        if length < left {
            ready.push((Reverse(at), left - length));
        }
    }
}
