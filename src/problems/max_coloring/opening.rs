//! What comes before any algorithm: plain reasons why there is no solution, a first bound, and a first batching.

use ahash::AHashMap;
use itertools::Itertools;

use super::bounds::Levels;
use super::first_fit::first_fit;
use super::{Batching, Instance};
use crate::solve::{Budget, Finding, Incumbent};

pub(super) fn open(instance: &Instance, incumbent: &Incumbent<Batching>, budget: &Budget) {
    if let Some(reason) = plain_obstacle(instance) {
        return incumbent.refute(reason);
    }
    let levels = instance.evident_levels();
    if let Some(reason) = too_few_slots(instance, levels) {
        return incumbent.refute(reason);
    }
    incumbent.prove(levels.total());
    if let Some(labels) = first_fit(instance, instance.heaviest_first(), &budget.share(0.5)) {
        instance.offer(incumbent, "first-fit", labels);
    }
}

/// A unit that not even an empty batch could take.
pub(super) fn plain_obstacle(instance: &Instance) -> Option<Finding> {
    if instance.rules().in_force().is_empty() {
        return None;
    }
    let limits = instance.limits();
    (0..instance.len()).filter(|&unit| instance.unit(unit).next().is_some()).find_map(|unit| {
        let (load, members) = (instance.unit_load(unit), instance.unit(unit));
        let broken = |code, detail| Some(Finding::new(code, detail, members));
        if load.members > limits.room.members {
            broken("max_batch_size", "these must share a batch, which max_batch_size does not allow")
        } else if load.demand > limits.room.demand {
            broken("capacity", "the demand of what must go into one batch exceeds the capacity")
        } else if limits.slots > 0 && instance.unit_weight(unit) > limits.longest(0) {
            broken("batch_limits", "no entry of batch_limits is as long as the batch of")
        } else {
            let pair = (load.members > 1).then(|| inner_conflict(instance, unit))??;
            Some(Finding::new("together", "these conflict, yet must be together", pair))
        }
    })
}

fn inner_conflict(instance: &Instance, unit: usize) -> Option<[usize; 2]> {
    let (conflicts, members) = (instance.conflicts(), instance.unit(unit).collect_vec());
    let mut user_of = AHashMap::new();
    for &vertex in &members {
        let listed = conflicts.listed().neighbors(vertex).find(|other| members.binary_search(other).is_ok());
        let sharing = conflicts.resources_of(vertex).iter().find_map(|&resource| user_of.insert(resource, vertex));
        if let Some(other) = listed.or(sharing) {
            return Some([vertex.min(other), vertex.max(other)]);
        }
    }
    let live = |vertex: &usize| conflicts.spans().of(*vertex);
    let by_start = members.into_iter().filter(|vertex| !live(vertex).is_empty()).sorted_by_key(|v| live(v).start);
    by_start.tuple_windows().find(|(a, b)| live(b).start < live(a).end).map(Into::into)
}

/// The proof of infeasibility in levels that the slots cannot hold.
pub(super) fn too_few_slots(instance: &Instance, levels: &Levels) -> Option<Finding> {
    let slot = levels.first_without_slot(instance.limits())?;
    let (level, needed) = (levels.durations()[slot], slot + 1);
    let heavy = instance.heaviest_first().iter().take_while(|&&unit| instance.unit_weight(unit as usize) >= level);
    let (code, shortage) = match instance.rules().max_batches {
        Some(most) if most == slot => ("max_batches", format!("max_batches is {most}")),
        _ => ("batch_limits", format!("only {slot} of batch_limits are long enough")),
    };
    let detail = format!("{shortage}, but these need at least {needed} batch(es)");
    Some(Finding::new(code, detail, heavy.flat_map(|&unit| instance.unit(unit as usize))))
}
