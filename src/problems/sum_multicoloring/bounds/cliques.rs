//! A first partition into cliques, and the bound that a partition gives.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;

use super::machines;
use crate::graph::Lists;
use crate::problems::sum_multicoloring::Instance;
use crate::solve::{Budget, Step};

const ALONE: u32 = u32::MAX;

/// The clique of each vertex, named by one of its members. Resources and spans give cliques as they stand,
/// which are taken largest first. The vertices left over are grouped along listed edges, heaviest first.
pub(super) fn partition(instance: &Instance, budget: &Budget) -> Step<Vec<u32>> {
    let conflicts = instance.conflicts();
    let jobs = instance.jobs();
    budget.spend(20 * conflicts.size())?;
    let mut clique_of = vec![ALONE; jobs.len()];
    let stabbed = stabbed_spans(instance);
    for given in conflicts.users().iter().chain(stabbed.iter()).sorted_by_key(|members| Reverse(members.len())) {
        budget.spend(20 + 4 * given.len())?;
        let members = given.iter().copied().filter(|&member| clique_of[member as usize] == ALONE).collect_vec();
        if members.len() > 1 {
            for &member in &members {
                clique_of[member as usize] = members[0];
            }
        }
    }

    let lightness = |vertex: usize| (Reverse(jobs[vertex].weight), vertex);
    let mut candidates = Vec::new();
    let mut members = Vec::new();
    for (_, vertex) in (0..jobs.len()).map(lightness).sorted_unstable() {
        if clique_of[vertex] != ALONE {
            continue;
        }
        clique_of[vertex] = vertex as u32;
        candidates.extend(conflicts.listed().neighbors(vertex).filter(|&u| clique_of[u] == ALONE).map(lightness));
        budget.spend(30 + 20 * candidates.len())?;
        candidates.sort_unstable();
        members.clear();
        for (_, candidate) in candidates.drain(..) {
            budget.spend(4 * members.len())?;
            if members.iter().all(|&member| conflicts.listed().has_edge(candidate, member)) {
                clique_of[candidate] = vertex as u32;
                members.push(candidate);
            }
        }
    }
    Ok(clique_of)
}

/// Groups the spans by the roundest of their moments, in binary. A round moment draws nearly all that are live in it,
/// so most spans land in large groups whatever their lengths.
fn stabbed_spans(instance: &Instance) -> Lists {
    let spans = instance.conflicts().spans();
    let roundest = |&vertex: &u32| {
        // Counted from 1, the moments are `start + 1..=end`.
        let Range { start, end } = spans.of(vertex as usize);
        let place = (start ^ end).ilog2();
        ((end >> place << place) as u32, vertex)
    };
    Lists::grouped(spans.moments() + 1, spans.by_start().iter().map(roundest))
}

/// The bound of a partition whose labels are below the number of vertices.
pub(super) fn cost(instance: &Instance, clique_of: &[u32], budget: &Budget) -> Step<i128> {
    let mut total = 0;
    let mut jobs = Vec::new();
    for members in Lists::by_label(instance.len(), clique_of).iter().filter(|members| !members.is_empty()) {
        jobs.clear();
        jobs.extend(members.iter().map(|&member| instance.jobs()[member as usize]));
        total += machines::least_cost(&mut jobs, 1, budget)?;
    }
    Ok(total)
}
