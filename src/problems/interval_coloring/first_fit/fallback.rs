//! Completes a layout in linear time, for when the budget is gone.
//!
//! The rest goes on top of all that is placed, each vertex above its neighbours and the earlier users of its
//! resources. Spans share *slabs*, as in an allocator: ranges whose size is a power of two, reused once they are free.

use crate::graph::Lists;
use crate::problems::interval_coloring::Instance;

/// Places the vertices of `order` that have no start yet.
pub(super) fn finish(instance: &Instance, placed: Vec<Option<i64>>, order: &[u32]) -> Vec<i64> {
    let conflicts = instance.conflicts();
    let weights = instance.weights();
    let spans = conflicts.spans();
    let mut starts: Vec<i64> = (0..instance.len()).map(|v| placed[v].or(instance.pin(v)).unwrap_or(0)).collect();
    let base = instance.height(&starts);
    let mut ends = vec![base; instance.len()];
    let mut resource_tops = vec![base; conflicts.users().len()];
    let mut put = |vertex: usize, choose: &mut dyn FnMut(i64) -> i64| {
        let resources = conflicts.resources_of(vertex).iter().map(|&resource| resource as usize);
        let below = conflicts.listed().neighbors(vertex).map(|other| ends[other]);
        starts[vertex] = choose(below.chain(resources.clone().map(|r| resource_tops[r])).fold(base, i64::max));
        ends[vertex] = starts[vertex] + weights[vertex];
        for resource in resources {
            resource_tops[resource] = ends[vertex];
        }
    };
    let waits = |vertex: &usize| placed[*vertex].is_none() && instance.is_movable(*vertex);

    for vertex in order.iter().map(|&vertex| vertex as usize).filter(waits).filter(|&v| spans.of(v).is_empty()) {
        put(vertex, &mut |floor| instance.align_up(vertex, floor));
    }

    let live = spans.by_start().iter().map(|&vertex| vertex as usize).filter(waits);
    let ending = Lists::grouped(spans.moments() + 1, live.clone().map(|v| (spans.of(v).end as u32, v as u32)));
    let class = |vertex: usize| (weights[vertex] as u64).next_power_of_two().ilog2() as usize;
    let mut slab_of = vec![0; instance.len()];
    let mut free = vec![Vec::new(); 64];
    let mut top = base;
    let mut now = 0;
    for vertex in live {
        while now < spans.of(vertex).start {
            now += 1;
            for &over in &ending[now] {
                free[class(over as usize)].push(slab_of[over as usize]);
            }
        }
        let size = 1 << class(vertex);
        put(vertex, &mut |floor| {
            let start_in = |slab: i64| instance.align_up(vertex, slab.max(floor));
            if let Some(slab) = free[class(vertex)].pop_if(|slab| start_in(*slab) + weights[vertex] <= *slab + size) {
                slab_of[vertex] = slab;
            } else {
                slab_of[vertex] = start_in(top);
                top = slab_of[vertex] + size;
            }
            start_in(slab_of[vertex])
        });
    }
    starts
}
