//! A bound for small instances, by dynamic programming over all orders of finishing. O(2ⁿ n), whatever the weights.
//!
//! The job that ends k-th ends no sooner than the first k jobs could all be done. Any set of jobs takes at least its
//! weight divided by the most of it that can run at once, counted from its first release.

use crate::graph::{Graph, bits};
use crate::problems::sum_multicoloring::Instance;
use crate::solve::{Budget, Step};

#[derive(Clone, Copy)]
struct Set {
    /// The size of its largest independent subset.
    width: u32,
    weight: i64,
    first_release: i64,
    makespan: i64,
    cost: i128,
}

/// The instance must have few enough vertices for a table of all their sets.
pub(in crate::problems::sum_multicoloring) fn by_prefixes(
    instance: &Instance,
    graph: &Graph,
    budget: &Budget,
) -> Step<i128> {
    let jobs = instance.jobs();
    let machines = instance.machines().unwrap_or(usize::MAX);
    let adjacent: Vec<usize> = (0..jobs.len()).map(|v| graph.neighbors(v).map(|u| 1 << u).sum()).collect();
    let mut sets = vec![Set { width: 0, weight: 0, first_release: i64::MAX, makespan: 0, cost: 0 }];
    for set in 1..1usize << jobs.len() {
        budget.spend(20 + 4 * jobs.len())?;
        let first = set.trailing_zeros() as usize;
        let others = set & (set - 1);
        let width = sets[others].width.max(1 + sets[others & !adjacent[first]].width);
        let weight = sets[others].weight + jobs[first].weight;
        let first_release = sets[others].first_release.min(jobs[first].release);
        let own = first_release + (weight as u64).div_ceil(machines.min(width as usize) as u64) as i64;

        let without_each = || bits::members(set as u64).map(|last| (last, &sets[set ^ 1 << last]));
        let makespan = without_each().map(|(_, before)| before.makespan).fold(own, i64::max);
        let cost = without_each().map(|(last, before)| before.cost + jobs[last].cost(makespan)).min().unwrap_or(0);
        sets.push(Set { width, weight, first_release, makespan, cost });
    }
    Ok(sets[sets.len() - 1].cost)
}
