//! Improves an instance that is too large to search as a whole, a few batches at a time.
//!
//! Batches share nothing but their slots, so the members of any few form an instance of their own, and whatever is
//! saved on it is saved on the whole. Resources and spans are spelled out only within the region.

use std::cmp::Reverse;

use super::first_fit::first_fit;
use super::{Batching, Instance, Rules};
use crate::search::{Budget, Incumbent, Random, Step};

const NAME: &str = "region-search";
/// A region grows to about this many vertices. Larger ones can save more, and take longer.
const REGION_VERTICES: usize = 3000;
const REGION_BATCHES: usize = 48;
/// The work that a region gets for each of its vertices.
const WORK_PER_VERTEX: u64 = 4000;

/// Solves one region after another, until the budget ends.
pub(super) fn improve(
    instance: &Instance,
    incumbent: &Incumbent<Batching>,
    random: &mut Random,
    budget: &Budget,
) -> Step {
    while let Some(best) = incumbent.best() {
        budget.spend(20 * instance.len())?;
        let (batching, _) = Batching::longest_first(best.solution.labels().to_vec(), instance.weights());
        let batches = batching.batches();
        let slots = pick_slots(&batches, random);
        if slots.len() == batches.len() {
            break;
        }
        let mut members: Vec<u32> =
            slots.iter().flat_map(|&slot| &batches[slot]).map(|&vertex| vertex as u32).collect();
        members.sort_unstable();
        let Some(region) = region(instance, &members, &slots, budget)? else { break };
        let start = members.iter().map(|&vertex| batching.labels()[vertex as usize]).collect();
        let effort = budget.inner(random.bits()).slice(WORK_PER_VERTEX * members.len() as u64);
        let solved = region.solve_within(Some(start), None, &effort).best;
        // Another thread may have moved on meanwhile; its result stands if it left these batches alone.
        let (Some(solved), Some(latest)) = (solved, incumbent.best()) else { continue };
        if let Some(labels) = splice(instance, &latest.solution, &members, &solved.solution) {
            instance.offer(incumbent, NAME, labels);
        }
    }
    Ok(())
}

/// Runs first-fit with the weights rounded to classes of a random width, and each class in order of its spans.
pub(super) fn restart(
    instance: &Instance,
    incumbent: &Incumbent<Batching>,
    random: &mut Random,
    budget: &Budget,
) -> Step {
    let (classes_per_doubling, shift) = (32f64.powf(random.unit()), random.unit());
    let class =
        |unit: usize| ((instance.unit_weight(unit) as f64).log2() * classes_per_doubling + shift).floor() as i64;
    let mut order = instance.heaviest_first().to_vec();
    budget.spend(100 * order.len())?;
    order.sort_by_cached_key(|&unit| {
        (Reverse(class(unit as usize)), instance.conflicts().spans().of(unit as usize).start)
    });
    let batching =
        first_fit(instance, &order, budget).map(|labels| Batching::longest_first(labels, instance.weights()));
    batching.into_iter().for_each(|(batching, cost)| _ = incumbent.offer(NAME, cost, || batching));
    budget.check()
}

/// Batches of similar duration, in rising order of their slots.
fn pick_slots(batches: &[Vec<usize>], random: &mut Random) -> Vec<usize> {
    let (center, spread) = (random.below(batches.len()), 1.0 + 4.0 * random.unit());
    let mut slots: Vec<usize> = (0..batches.len()).collect();
    slots.sort_by_cached_key(|&slot| (1e3 * slot.abs_diff(center) as f64 * spread.powf(random.unit())) as u64);
    let mut vertices = 0;
    let is_wanted = |&(picked, &slot): &(usize, &usize)| {
        vertices += batches[slot].len();
        picked < 3 || vertices <= REGION_VERTICES && picked < REGION_BATCHES
    };
    slots.truncate(slots.iter().enumerate().take_while(is_wanted).count());
    slots.sort_unstable();
    slots
}

fn region(instance: &Instance, members: &[u32], slots: &[usize], budget: &Budget) -> Step<Option<Instance>> {
    let of_members =
        |values: &[i64]| members.iter().filter_map(|&vertex| values.get(vertex as usize).copied()).collect();
    let renamed = |vertex: &usize| members.binary_search(&(*vertex as u32)).ok();
    let (all, limits) = (instance.rules(), instance.limits());
    let rules = Rules {
        demands: of_members(&all.demands),
        max_batches: None,
        batch_limits: limits.has_slots().then(|| slots.iter().map(|&slot| limits.longest(slot)).collect()),
        together: all.together.iter().filter_map(|set| set.iter().map(renamed).collect()).collect(),
        ..*all
    };
    let region = Instance::new(instance.conflicts().induced(members, budget)?, of_members(instance.weights()));
    Ok(region.and_then(|region| region.with_rules(rules)).ok())
}

/// The whole batching with the region's members rebatched, if they still have their batches to themselves and the
/// result fits the slots.
fn splice(instance: &Instance, whole: &Batching, members: &[u32], part: &Batching) -> Option<Vec<u32>> {
    let (mut labels, mut touched) = (whole.labels().to_vec(), vec![false; whole.len() + part.len()]);
    for (&vertex, &batch) in members.iter().zip(part.labels()) {
        touched[labels[vertex as usize] as usize] = true;
        labels[vertex as usize] = whole.len() as u32 + batch;
    }
    if labels.iter().any(|&batch| touched[batch as usize]) {
        return None;
    }
    let durations = Batching::longest_first(labels.clone(), instance.weights()).0.durations(instance.weights());
    durations.iter().enumerate().all(|(slot, &duration)| duration <= instance.limits().longest(slot)).then_some(labels)
}
