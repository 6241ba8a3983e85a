//! Greedy, or serial schedule generation: each job in turn takes the earliest time that its conflicts and the machines
//! leave free.
//!
//! In any order that is within Δ + 1 of the optimum with preemption and 2Δ + 1 without (Salman, theorems 4.1 and
//! 4.2); the order here is by weight over priority. In co-scheduling each job takes the first batch open to it among
//! those for jobs of like weight. O(m log n) on listed edges, and the cost never depends on the size of the weights.

mod calendar;
mod machines;

use itertools::Itertools;

use self::calendar::Calendar;
use super::instance::LIMIT;
use super::rules::{Job, RELEASES};
use super::schedule::{extent, unbroken};
use super::view::ScheduleView;
use super::{Instance, Model, Placement, Schedule, batches};
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

/// One way to order and group the jobs.
#[derive(Debug, Clone, Copy)]
pub(super) struct PriorityRule {
    /// How much a job with many conflicts is put off: the power of their number by which its ratio is multiplied.
    degree_power: f64,
    /// How much a late release puts a job off.
    release_factor: f64,
    /// In co-scheduling, the factor by which the weights in a batch may differ.
    weight_ratio: f64,
    /// In co-scheduling, the mean weights by which the releases in a batch may differ.
    release_window: f64,
}

impl PriorityRule {
    pub const PLAIN: Self = Self { degree_power: 0.0, release_factor: 1.0, weight_ratio: 3.0, release_window: 4.0 };
    /// Batches take jobs of any weight, so each is a maximal independent set of those that are left.
    pub const UNGROUPED: Self =
        Self { degree_power: 1.0, release_factor: 0.0, weight_ratio: f64::INFINITY, release_window: f64::INFINITY };
    /// No one of them is best on every kind of instance.
    const OTHERS: [Self; 4] = [
        Self::UNGROUPED,
        Self { degree_power: 0.5, release_factor: 0.1, weight_ratio: 2.0, release_window: 16.0 },
        Self { degree_power: 2.0, release_factor: 0.01, weight_ratio: 6.0, release_window: 1.0 },
        Self { degree_power: 0.0, release_factor: 0.0, weight_ratio: 1.4, release_window: 100.0 },
    ];

    fn order(self, instance: &Instance) -> Vec<u32> {
        let conflicts = instance.conflicts();
        let jobs = instance.jobs();
        let mean_priority = jobs.iter().map(|job| job.priority as f64).sum::<f64>() / jobs.len() as f64;
        let key = |vertex: usize| {
            let sharing = conflicts.resources_of(vertex).iter().map(|&at| conflicts.users()[at as usize].len());
            let degree =
                1 + conflicts.listed().degree(vertex) + sharing.sum::<usize>() + conflicts.spans().of(vertex).len();
            let ratio = jobs[vertex].weight as f64 * mean_priority / (jobs[vertex].priority as f64).max(1e-9);
            let key =
                ratio * (degree as f64).powf(self.degree_power) + self.release_factor * jobs[vertex].release as f64;
            (key.to_bits(), degree as u32, vertex as u32) // floats that are not negative sort as their bits do
        };
        (0..jobs.len()).map(key).sorted_unstable().map(|(.., vertex)| vertex).collect()
    }
}

pub(super) struct Built {
    pub schedule: Schedule,
    /// Whether every job got the earliest free time.
    pub thorough: bool,
}

/// The named algorithm.
pub(super) fn greedy(instance: &Instance, run: &Run<Instance>) -> Result<Guarantee, Halt> {
    let ratio = ratio(instance, &run.budget.share(0.25)).ok().flatten();
    if offer_first(&ScheduleView::of(instance, run.incumbent), "greedy", run.budget) {
        return Ok(ratio);
    }
    run.budget.check()?;
    Ok(None)
}

/// The paper's ratio. Its proof charges each wait to a neighbour's weight, so releases do it no harm, but
/// priorities and machines do.
fn ratio(instance: &Instance, budget: &Budget) -> Step<Guarantee> {
    if instance.model() == Model::CoScheduling || !instance.has_only(&[RELEASES]) {
        return Ok(None);
    }
    let per_neighbor = if instance.model() == Model::Preemptive { 1 } else { 2 };
    let graph = instance.conflicts().explicit(budget)?;
    let degree = graph.map(|graph| (0..graph.len()).map(|vertex| graph.degree(vertex)).max().unwrap_or(0));
    Ok(degree.map(|degree| (per_neighbor * degree + 1) as f64))
}

/// Offers the schedule of the plain rule. Returns whether that is the one that the paper's analysis is about.
pub(super) fn offer_first(view: &ScheduleView, algorithm: &'static str, budget: &Budget) -> bool {
    let first = build(view.instance, PriorityRule::PLAIN, budget);
    let is_too_large = view.offer(algorithm, &first.schedule) == i64::MAX;
    if is_too_large && let Some(affordable) = &view.instance.affordable {
        view.offer(algorithm, affordable);
    }
    first.thorough && !is_too_large
}

/// Offers the schedules of the other priority rules, while there is clearly time for one more.
pub(super) fn offer_others(view: &ScheduleView, budget: &Budget) {
    /// A generous estimate of the work that one schedule takes even in a hurry, for each entry of the conflicts.
    const WORK_PER_ENTRY: u64 = 500;
    let work = WORK_PER_ENTRY * view.instance.conflicts().size() as u64;
    for rule in PriorityRule::OTHERS.into_iter().take_while(|_| budget.check().is_ok() && budget.work_left() > work) {
        view.offer("greedy", &build(view.instance, rule, &budget.share(0.5)).schedule);
    }
}

/// A valid schedule, even if the budget is spent.
pub(super) fn build(instance: &Instance, rule: PriorityRule, budget: &Budget) -> Built {
    if instance.model_in_effect() != Model::CoScheduling {
        return in_order(instance, &rule.order(instance), budget);
    }
    let schedule = batches::dispatched(instance, &first_batches(instance, rule, budget));
    Built { schedule, thorough: budget.exhausted().is_none() }
}

/// Books the jobs in this order.
pub(super) fn in_order(instance: &Instance, order: &[u32], budget: &Budget) -> Built {
    let mut calendar = Calendar::new(instance, budget);
    book_all(instance, &mut calendar, order.iter().map(|&vertex| vertex as usize));
    Built { thorough: calendar.is_thorough(), schedule: booked(instance, calendar) }
}

/// In co-scheduling, batches are booked like time, one unit each.
fn book_all(instance: &Instance, calendar: &mut Calendar, order: impl Iterator<Item = usize>) {
    for (vertex, job) in order.map(|vertex| (vertex, instance.jobs()[vertex])) {
        match instance.model() {
            Model::CoScheduling => calendar.book_earliest(vertex, 0, 1, false),
            model => calendar.book_earliest(vertex, job.release, job.weight, model == Model::Preemptive),
        };
    }
}

fn booked(instance: &Instance, calendar: Calendar) -> Schedule {
    match instance.model() {
        Model::CoScheduling => batches::dispatched(instance, &booked_batches(calendar)),
        _ => Schedule::unbatched(calendar.into_segments()),
    }
}

/// A valid batch for each job, in any model.
///
/// A job shares its batch only with jobs of like weight and release, so that none holds up the others for long.
pub(super) fn first_batches(instance: &Instance, rule: PriorityRule, budget: &Budget) -> Vec<u32> {
    let jobs = instance.jobs();
    let mut calendar = Calendar::new(instance, budget);
    let period =
        rule.release_window * (1.0 + jobs.iter().map(|job| job.weight as f64).sum::<f64>()) / jobs.len() as f64;
    let class = |&vertex: &u32| {
        let Job { weight, release, .. } = jobs[vertex as usize];
        ((release as f64 / period) as i64, (weight as f64 + 1.0).log(rule.weight_ratio) as i64)
    };
    let mut used = 0;
    for (_, alike) in &rule.order(instance).into_iter().sorted_by_cached_key(class).chunk_by(class) {
        let first = used;
        for vertex in alike {
            used = used.max(calendar.book_earliest(vertex as usize, first, 1, false));
        }
    }
    batches::ranks(&booked_batches(calendar))
}

fn booked_batches(calendar: Calendar) -> Vec<i64> {
    calendar.into_segments().iter().map(|slot| extent(slot).start).collect()
}

/// Keeps each job's old time, or its old batch, where that is still valid, and books the others greedily.
pub(super) fn repair(instance: &Instance, old: &[Option<Placement>], budget: &Budget) -> Schedule {
    let mut calendar = Calendar::new(instance, budget);
    let preferred = |vertex: usize| {
        let job = instance.jobs()[vertex];
        let Placement { segments, batch } = old[vertex].as_ref()?;
        if instance.model() == Model::CoScheduling {
            return Some(unbroken((*batch).into(), 1));
        }
        let usable = segments.iter().flat_map(|run| [run.start, run.end]).is_sorted()
            && segments.iter().map(|run| run.end - run.start).sum::<i64>() == job.weight
            && (segments.len() == 1 || instance.model() == Model::Preemptive);
        let within = job.release <= extent(segments).start && extent(segments).end < LIMIT / 2;
        (usable && within).then(|| segments.clone())
    };
    let all_preferred = (0..instance.len()).filter_map(|vertex| Some((vertex, preferred(vertex)?)));
    let mut kept = vec![false; instance.len()];
    for (vertex, segments) in all_preferred.sorted_by_key(|(_, segments)| extent(segments).start) {
        kept[vertex] = calendar.book_if_free(vertex, &segments);
    }
    let others = PriorityRule::PLAIN.order(instance).into_iter().map(|vertex| vertex as usize).filter(|&v| !kept[v]);
    book_all(instance, &mut calendar, others);
    booked(instance, calendar)
}
