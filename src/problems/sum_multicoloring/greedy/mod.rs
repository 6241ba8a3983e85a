//! Greedy: each job in turn takes the earliest time that its conflicts and the machines leave free.
//!
//! In any order that is within Δ + 1 of the optimum with preemption and 2Δ + 1 without (Salman, theorems 4.1 and
//! 4.2); the order here is by weight over priority. In co-scheduling each job takes the first batch open to it among
//! those for jobs of like weight. O(m log n) on listed edges, and the cost never depends on the size of the weights.

mod calendar;
mod machines;

use itertools::Itertools;

use self::calendar::Calendar;
use super::attempt::Attempt;
use super::instance::LIMIT;
use super::rules::Job;
use super::schedule::{extent, unbroken};
use super::{Instance, Model, Placement, Schedule, batches};
use crate::solve::{Budget, Guarantee, Halt, Run, Step};

/// One way to order and group the jobs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Recipe {
    /// How much a job with many conflicts is put off: the power of their number by which its ratio is multiplied.
    crowding: f64,
    /// How much a late release puts a job off.
    lateness: f64,
    /// In co-scheduling, the factor by which the weights in a batch may differ.
    spread: f64,
    /// In co-scheduling, the mean weights by which the releases in a batch may differ.
    patience: f64,
}

impl Recipe {
    pub const PLAIN: Self = Self { crowding: 0.0, lateness: 1.0, spread: 3.0, patience: 4.0 };
    /// Batches take jobs of any weight, so each is a maximal independent set of those that are left.
    pub const UNGROUPED: Self = Self { crowding: 1.0, lateness: 0.0, spread: f64::INFINITY, patience: f64::INFINITY };
    /// No one of them is best on every kind of instance.
    const OTHERS: [Self; 4] = [
        Self::UNGROUPED,
        Self { crowding: 0.5, lateness: 0.1, spread: 2.0, patience: 16.0 },
        Self { crowding: 2.0, lateness: 0.01, spread: 6.0, patience: 1.0 },
        Self { crowding: 0.0, lateness: 0.0, spread: 1.4, patience: 100.0 },
    ];

    fn order(self, instance: &Instance) -> Vec<u32> {
        let (conflicts, jobs) = (instance.conflicts(), instance.jobs());
        let mean_priority = jobs.iter().map(|job| job.priority as f64).sum::<f64>() / jobs.len() as f64;
        let key = |vertex: usize| {
            let sharing = conflicts.resources_of(vertex).iter().map(|&at| conflicts.users()[at as usize].len());
            let crowd =
                1 + conflicts.listed().degree(vertex) + sharing.sum::<usize>() + conflicts.spans().of(vertex).len();
            let ratio = jobs[vertex].weight as f64 * mean_priority / (jobs[vertex].priority as f64).max(1e-9);
            let key = ratio * (crowd as f64).powf(self.crowding) + self.lateness * jobs[vertex].release as f64;
            (key.to_bits(), crowd as u32, vertex as u32) // floats that are not negative sort as their bits do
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
    if instance.offer_first(Attempt::of(instance, run.incumbent), "greedy", run.budget) {
        return Ok(ratio);
    }
    run.budget.check()?;
    Ok(None)
}

/// The paper's ratio. Its proof charges each wait to a neighbour's weight, so releases do it no harm, but
/// priorities and machines do.
fn ratio(instance: &Instance, budget: &Budget) -> Step<Guarantee> {
    if instance.model() == Model::CoScheduling || instance.machines().is_some() || !instance.has_equal_priorities() {
        return Ok(None);
    }
    let per_neighbor = if instance.model() == Model::Preemptive { 1 } else { 2 };
    let graph = instance.conflicts().explicit(budget)?;
    let degree = graph.map(|graph| (0..graph.len()).map(|vertex| graph.degree(vertex)).max().unwrap_or(0));
    Ok(degree.map(|degree| (per_neighbor * degree + 1) as f64))
}

/// Offers the schedules of the other recipes, while there is clearly time for one more.
pub(super) fn vary(attempt: Attempt, budget: &Budget) {
    /// A generous estimate of the work that one schedule takes even in a hurry, for each entry of the conflicts.
    const WORK_PER_ENTRY: u64 = 500;
    let work = WORK_PER_ENTRY * attempt.instance.conflicts().size() as u64;
    for recipe in Recipe::OTHERS.into_iter().take_while(|_| budget.check().is_ok() && budget.work_left() > work) {
        attempt.offer("greedy", build(attempt.instance, recipe, &budget.share(0.5)).schedule);
    }
}

/// A valid schedule, even if the budget is spent.
pub(super) fn build(instance: &Instance, recipe: Recipe, budget: &Budget) -> Built {
    if instance.model_in_effect() != Model::CoScheduling {
        return in_order(instance, &recipe.order(instance), budget);
    }
    let schedule = batches::dispatched(instance, &first_batches(instance, recipe, budget));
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
pub(super) fn first_batches(instance: &Instance, recipe: Recipe, budget: &Budget) -> Vec<u32> {
    let (jobs, mut calendar) = (instance.jobs(), Calendar::new(instance, budget));
    let period = recipe.patience * (1.0 + jobs.iter().map(|job| job.weight as f64).sum::<f64>()) / jobs.len() as f64;
    let class = |&vertex: &u32| {
        let Job { weight, release, .. } = jobs[vertex as usize];
        ((release as f64 / period) as i64, (weight as f64 + 1.0).log(recipe.spread) as i64)
    };
    let mut used = 0;
    for (_, alike) in &recipe.order(instance).into_iter().sorted_by_cached_key(class).chunk_by(class) {
        let first = used;
        used = alike.map(|vertex| calendar.book_earliest(vertex as usize, first, 1, false)).fold(used, i64::max);
    }
    batches::ranks(&booked_batches(calendar))
}

fn booked_batches(calendar: Calendar) -> Vec<i64> {
    calendar.into_segments().iter().map(|slot| extent(slot).start).collect()
}

/// Keeps each job's old time, or its old batch, where that is still valid, and books the others greedily.
pub(super) fn repair(instance: &Instance, old: &[Option<Placement>], budget: &Budget) -> Schedule {
    let (batched, mut calendar) = (instance.model() == Model::CoScheduling, Calendar::new(instance, budget));
    let wish = |vertex: usize| {
        let (job, Placement { segments, batch }) = (instance.jobs()[vertex], old[vertex].as_ref()?);
        if batched {
            return Some(unbroken((*batch).into(), 1));
        }
        let usable = segments.iter().flat_map(|run| [run.start, run.end]).is_sorted()
            && segments.iter().map(|run| run.end - run.start).sum::<i64>() == job.weight
            && (segments.len() == 1 || instance.model() == Model::Preemptive);
        let within = job.release <= extent(segments).start && extent(segments).end < LIMIT / 2;
        (usable && within).then(|| segments.clone())
    };
    let wishes = (0..instance.len()).filter_map(|vertex| Some((vertex, wish(vertex)?)));
    let mut kept = vec![false; instance.len()];
    for (vertex, segments) in wishes.sorted_by_key(|(_, segments)| extent(segments).start) {
        kept[vertex] = calendar.book_if_free(vertex, &segments);
    }
    let others = Recipe::PLAIN.order(instance).into_iter().map(|vertex| vertex as usize).filter(|&v| !kept[v]);
    book_all(instance, &mut calendar, others);
    booked(instance, calendar)
}
