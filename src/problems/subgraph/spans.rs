//! The heaviest set of spans of which at most k are live at once, as a flow of least cost.
//!
//! Each of k units of flow is one slot on its way through time: it idles from one moment to the next for free, or
//! takes a span and earns its weight. Successive shortest paths, one for each unit, take O(k n log n) together
//! (Arkin and Silverberg 1987).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Lists, Spans};
use crate::solve::{Budget, Step};

/// What following one arc costs, with its share of the heap.
const WORK_PER_ARC: usize = 24;

/// One direction of an arc; arc `i ^ 1` is the other.
struct Arc {
    to: u32,
    room: u32,
    cost: i64,
}

/// For each vertex, whether it stays. Those without a span do.
pub(in crate::problems) fn thin_spans(
    spans: &Spans,
    weights: &[i64],
    slots: usize,
    budget: &Budget,
) -> Step<Vec<bool>> {
    let end = spans.moments();
    let slots = slots.min(spans.by_start().len());
    let taking = spans.by_start().iter().map(|&vertex| (spans.of(vertex as usize), 1, -weights[vertex as usize]));
    let idling = (0..end).map(|moment| (moment..moment + 1, slots as u32, 0));
    let both_ways = |(range, room, cost): (std::ops::Range<usize>, u32, i64)| {
        [Arc { to: range.end as u32, room, cost }, Arc { to: range.start as u32, room: 0, cost: -cost }]
    };
    let mut arcs: Vec<Arc> = taking.chain(idling).flat_map(both_ways).collect();
    let leaving = Lists::grouped(end + 1, (0..arcs.len()).map(|arc| (arcs[arc ^ 1].to, arc as u32)));

    // At first all arcs lead forward, so one pass gives the distances that make every reduced cost 0 or more.
    let mut potential = vec![0; end + 1];
    for moment in 0..end {
        for arc in leaving[moment].iter().map(|&arc| &arcs[arc as usize]).filter(|arc| arc.room > 0) {
            potential[arc.to as usize] = (potential[moment] + arc.cost).min(potential[arc.to as usize]);
        }
    }
    for _ in 0..slots {
        let arriving = shortest_paths(&arcs, &leaving, &mut potential, budget)?;
        if potential[end] >= 0 {
            break;
        }
        let mut moment = end;
        while moment > 0 {
            let arc = arriving[moment];
            arcs[arc].room -= 1;
            arcs[arc ^ 1].room += 1;
            moment = arcs[arc ^ 1].to as usize;
        }
    }
    let mut stays = vec![true; weights.len()];
    for (&vertex, arc) in spans.by_start().iter().zip(arcs.chunks(2)) {
        stays[vertex as usize] = arc[0].room == 0;
    }
    Ok(stays)
}

/// Dijkstra's algorithm from moment 0. Leaves the distances in `potential`, and returns the last arc of each path.
fn shortest_paths(arcs: &[Arc], leaving: &Lists, potential: &mut [i64], budget: &Budget) -> Step<Vec<usize>> {
    let mut reduced = vec![i64::MAX; potential.len()];
    let mut arriving = vec![0; potential.len()];
    let mut heap = BinaryHeap::from([Reverse((0, 0))]);
    reduced[0] = 0;
    while let Some(Reverse((distance, moment))) = heap.pop() {
        if distance > reduced[moment] {
            continue;
        }
        budget.spend(WORK_PER_ARC * leaving[moment].len())?;
        for arc in leaving[moment].iter().map(|&arc| arc as usize).filter(|&arc| arcs[arc].room > 0) {
            let next = arcs[arc].to as usize;
            let through = distance + potential[moment] + arcs[arc].cost - potential[next];
            if through < reduced[next] {
                reduced[next] = through;
                arriving[next] = arc;
                heap.push(Reverse((through, next)));
            }
        }
    }
    // An idle arc has room for every unit, so every moment was reached.
    for (potential, reduced) in potential.iter_mut().zip(reduced) {
        *potential += reduced;
    }
    Ok(arriving)
}
