//! The reasons why an instance has no solution.

use ahash::AHashMap;
use itertools::Itertools;

use super::levels::Levels;
use super::rules::{BATCH_LIMITS, MAX_BATCHES};
use super::{Batching, Instance};
use crate::solve::{Finding, Incumbent};

/// A unit that not even an empty batch could take.
pub(super) fn plain_obstacle(instance: &Instance) -> Option<Finding> {
    if instance.rules().in_force().is_empty() {
        return None;
    }
    let limits = instance.limits();
    for unit in (0..instance.len()).filter(|&unit| instance.unit(unit).next().is_some()) {
        let load = instance.unit_load(unit);
        let broken = |code, detail| Some(Finding::new(code, detail, instance.unit(unit)));
        if load.members > limits.room.members {
            return broken("max_batch_size", "these must share a batch, which max_batch_size does not allow");
        }
        if load.demand > limits.room.demand {
            return broken("capacity", "the demand of what must go into one batch exceeds the capacity");
        }
        if limits.slots > 0 && instance.unit_weight(unit) > limits.longest(0) {
            return broken("batch_limits", "no entry of batch_limits is as long as the batch of");
        }
        if load.members > 1
            && let Some(pair) = inner_conflict(instance, unit)
        {
            return Some(Finding::new("together", "these conflict, yet must be together", pair));
        }
    }
    None
}

fn inner_conflict(instance: &Instance, unit: usize) -> Option<[usize; 2]> {
    let conflicts = instance.conflicts();
    let members = instance.unit(unit).collect_vec();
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

/// Proves the level bound or, if the slots cannot hold the levels, that there is no solution. Returns whether they can.
pub(super) fn prove_levels(instance: &Instance, levels: &Levels, incumbent: &Incumbent<Batching>) -> bool {
    // The reason names the level that is short of the most slots, and among those the one with the fewest vertices.
    let shortfall = |level: i64| levels.lasting(level).saturating_sub(instance.limits().slots_lasting(level));
    let at_risk = if instance.limits().are_slots_limited() { levels.durations() } else { &[] };
    let worst = at_risk.iter().copied().max_by_key(|&level| (shortfall(level), level));
    let Some(level) = worst.filter(|&level| shortfall(level) > 0) else {
        incumbent.prove(levels.total());
        return true;
    };
    let slots = instance.limits().slots_lasting(level);
    let (rule, shortage) = if instance.rules().max_batches == Some(slots) {
        (MAX_BATCHES, format!("max_batches is {slots}"))
    } else {
        (BATCH_LIMITS, format!("only {slots} of batch_limits are long enough"))
    };
    let detail = format!("{shortage}, but these need at least {}", levels.lasting(level));
    let heavy = instance.heaviest_first().iter().take_while(|&&unit| instance.unit_weight(unit as usize) >= level);
    let reason = Finding::new(rule.0, detail, heavy.flat_map(|&unit| instance.unit(unit as usize)));
    incumbent.refute_by(shortfall(level) as i64, reason.measuring());
    false
}

/// The reason when a complete search finds no batching of these units.
pub(super) fn exhausted(instance: &Instance, units: impl Iterator<Item = usize>) -> Finding {
    let (rule, blamed) = match (instance.rules().max_batches, &instance.rules().batch_limits) {
        (_, None) => (MAX_BATCHES, "max_batches leaves"),
        (None, Some(_)) => (BATCH_LIMITS, "batch_limits leaves"),
        (Some(_), Some(_)) => (BATCH_LIMITS, "max_batches and batch_limits leave"),
    };
    let detail = format!("a complete search shows that {blamed} too few batches for these");
    Finding::new(rule.0, detail, units.flat_map(|unit| instance.unit(unit)))
}
