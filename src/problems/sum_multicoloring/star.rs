//! Stars, exactly and in all three models (Salman, section 5.2). O(n log n).
//!
//! The centre runs unbroken, at time 0 or when some leaf ends. The leaves that are done by then start at 0. The
//! others wait for the centre or, with preemption, pause for it. Priorities change only what each choice costs.

use itertools::Itertools;

use super::rules::PRIORITIES;
use super::schedule::{extend, unbroken};
use super::view::ScheduleView;
use super::{Instance, Model, Schedule, Segments, batches};
use crate::graph::Graph;
use crate::solve::{Budget, Finding, Guarantee, Halt, Run};

/// The named algorithm.
pub(super) fn star_exact(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    ScheduleView::of(instance, run.incumbent).offer_optimal("star-exact", &solve(instance, run.budget)?);
    Ok(Some(1.0))
}

/// The best schedule.
pub(super) fn solve(instance: &Instance, budget: &Budget) -> Result<Schedule, Halt> {
    instance.require_only(&[PRIORITIES])?;
    let crowded = || Finding::new("not_a_star", "resources and spans make far more conflicts than a star has", []);
    let graph = instance.conflicts().explicit(budget)?.ok_or_else(crowded)?;
    let Some(center) = center(graph)? else { return Ok(Schedule::unbatched(Vec::new())) };
    budget.spend(50 * instance.len())?;
    Ok(around(instance, center, best_start(instance, center)))
}

/// The vertex that every edge touches and every other vertex is joined to; `None` if there is no vertex.
fn center(graph: &Graph) -> Result<Option<usize>, Finding> {
    let Some(center) = (0..graph.len()).max_by_key(|&vertex| graph.degree(vertex)) else { return Ok(None) };
    if let Some((u, v)) = graph.edges().find(|&(u, v)| u != center && v != center) {
        return Err(Finding::new("not_a_star", "the graph is no star: its centre is not in the conflict of", [u, v]));
    }
    match (0..graph.len()).find(|&vertex| vertex != center && graph.degree(vertex) == 0) {
        Some(lone) => Err(Finding::new("not_a_star", "the graph is no star: nothing conflicts with", [lone])),
        None => Ok(Some(center)),
    }
}

fn best_start(instance: &Instance, center: usize) -> i64 {
    let jobs = instance.jobs();
    let preemptive = instance.model() == Model::Preemptive;
    let leaves = || (0..jobs.len()).filter(|&leaf| leaf != center).map(|leaf| (jobs[leaf].weight, jobs[leaf].priority));
    let mut delayed: i64 = leaves().map(|(_, priority)| priority).sum();
    let choices = [(0, 0)].into_iter().chain(leaves().sorted_unstable()).map(|(start, priority)| {
        delayed -= priority;
        let delay = jobs[center].weight + if preemptive { 0 } else { start };
        (jobs[center].cost(start) + i128::from(delayed) * i128::from(delay), start)
    });
    choices.min().map_or(0, |(_, start)| start)
}

/// The best schedule in which the centre starts at `start`.
fn around(instance: &Instance, center: usize, start: i64) -> Schedule {
    let jobs = instance.jobs();
    if instance.model() != Model::Preemptive {
        let batch = |vertex: usize| if vertex == center { 1 } else { 2 * u8::from(jobs[vertex].weight > start) };
        return batches::in_order(instance, &(0..jobs.len()).map(batch).collect_vec());
    }
    let pause = jobs[center].weight;
    let segments = |vertex: usize| match jobs[vertex].weight {
        weight if vertex == center => unbroken(start, weight),
        weight if weight <= start => unbroken(0, weight),
        weight => {
            let mut segments = if start > 0 { unbroken(0, start) } else { Segments::new() };
            extend(&mut segments, start + pause..weight + pause);
            segments
        }
    };
    Schedule::unbatched((0..jobs.len()).map(segments).collect())
}
