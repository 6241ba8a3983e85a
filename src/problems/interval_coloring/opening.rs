//! What comes before any algorithm: plain reasons why there is no solution, a first bound, and a first layout.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::bounds::{CliqueSearch, prove_evident};
use super::first_fit::first_fit_in_any_case;
use super::{Instance, Layout};
use crate::engines::params;
use crate::solve::{Budget, Finding, Incumbent};

params! {
    struct Params in "interval_coloring.opening" {
        /// The first work on cliques among edges. It settles small and sparse graphs; `auto` goes on with the others.
        clique_work: u64 = 1 << 23,
    }
}

pub(super) fn open(instance: &Instance, incumbent: &Incumbent<Layout>, budget: &Budget) {
    if let Some(reason) = pin_obstacle(instance) {
        return incumbent.refute(reason);
    }
    prove_evident(instance, incumbent);
    if incumbent.standing().refuted.is_some() {
        return;
    }
    instance.offer(incumbent, "first-fit", &first_layout(instance, budget));

    let work = Params::get().clique_work;
    let budget = &budget.slice(work);
    if !instance.has_only_spans()
        && instance.conflicts().size() as u64 <= work / 16
        && let Ok(Some(graph)) = instance.conflicts().explicit(budget)
    {
        _ = CliqueSearch::new(instance, graph).run(incumbent, budget);
    }
}

/// First-fit by falling weight, whatever the capacity.
pub(super) fn first_layout(instance: &Instance, budget: &Budget) -> Vec<i64> {
    // On many spans one pass of the skyline is both quicker and lower, so it gets most of the time.
    let share = if instance.has_only_spans() && !instance.has_pins() { 0.1 } else { 0.5 };
    first_fit_in_any_case(instance, &[], &instance.heaviest_first(), &budget.share(share))
}

/// Pins that break a rule by themselves.
pub(super) fn pin_obstacle(instance: &Instance) -> Option<Finding> {
    if !instance.has_pins() {
        return None;
    }
    let pinned = || (0..instance.len()).filter_map(|vertex| Some((vertex, instance.pin(vertex)?)));
    if let Some((vertex, _)) = pinned().find(|&(vertex, pin)| pin % instance.alignment(vertex) != 0) {
        return Some(Finding::new("alignment", "this is pinned at no multiple of its alignment", [vertex]));
    }
    let room = instance.capacity().unwrap_or(i64::MAX);
    if let Some((vertex, _)) = pinned().find(|&(vertex, pin)| pin + instance.weights()[vertex] > room) {
        return Some(Finding::new("capacity", "this is pinned where it ends above the capacity", [vertex]));
    }
    clashing_pins(instance).map(|pair| Finding::new("pin", "these conflict, yet are pinned where they overlap", pair))
}

/// Sweeps the pins upwards. Ranges that are crossed at once overlap, so they must be free of conflicts.
fn clashing_pins(instance: &Instance) -> Option<[usize; 2]> {
    let conflicts = instance.conflicts();
    let weights = instance.weights();
    let pins = (0..instance.len()).filter(|&v| weights[v] > 0).filter_map(|v| Some((instance.pin(v)?, v)));
    let events = pins.flat_map(|(pin, v)| [(pin, true, v), (pin + weights[v], false, v)]).sorted_unstable();
    let mut crossed = vec![false; instance.len()];
    let mut holders = vec![None; conflicts.users().len()];
    let mut by_first_moment = BTreeMap::new();
    for (_, begins, vertex) in events {
        let resources = conflicts.resources_of(vertex);
        let live = conflicts.spans().of(vertex);
        if begins {
            let listed = conflicts.listed().neighbors(vertex).find(|&other| crossed[other]);
            let sharing = resources.iter().find_map(|&resource| holders[resource as usize]);
            let latest = by_first_moment.range(..live.end).next_back().map(|(_, &other)| other);
            let overlapping = latest.filter(|&other| conflicts.spans().of(other).end > live.start);
            if let Some(other) = listed.or(sharing).or(overlapping) {
                return Some([vertex.min(other), vertex.max(other)]);
            }
        }
        crossed[vertex] = begins;
        for &resource in resources {
            holders[resource as usize] = begins.then_some(vertex);
        }
        if begins && !live.is_empty() {
            by_first_moment.insert(live.start, vertex);
        } else if !live.is_empty() {
            by_first_moment.remove(&live.start);
        }
    }
    None
}
