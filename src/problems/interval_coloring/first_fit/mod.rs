//! First-fit: each vertex in turn takes the lowest range that its conflicts leave free.
//!
//! Some order gives an optimal layout, and the order of a layout's own starts gives one that is no higher, so the
//! searches use this to turn orders into layouts. A vertex costs O(log n) and a step for each gap too small for it.

mod fallback;
mod occupancy;

use self::occupancy::Occupancy;
use super::Instance;
use crate::solve::{Budget, Step};

/// The work that a first layout may take whatever the budget says.
const FREE_WORK: usize = 1 << 23;

/// The start of each vertex when the movable ones come in `order`.
pub(super) fn first_fit(instance: &Instance, order: &[u32], budget: &Budget) -> Step<Vec<i64>> {
    with_sizes(instance, instance.weights(), order, budget)
}

/// The same when each vertex takes up its entry of `sizes`, which is at least its weight.
pub(super) fn with_sizes(instance: &Instance, sizes: &[i64], order: &[u32], budget: &Budget) -> Step<Vec<i64>> {
    let mut occupancy = Occupancy::new(instance, sizes);
    fill(&mut occupancy, &[], order, budget)?;
    Ok(occupancy.into_starts())
}

/// First-fit in the order of `starts`, which need not meet any rule.
pub(super) fn settle(instance: &Instance, starts: &[i64], budget: &Budget) -> Step<Vec<i64>> {
    budget.spend(32 * instance.len())?;
    first_fit(instance, &instance.order_by(|vertex| starts[vertex]), budget)
}

/// Drops each vertex, from the lowest up, onto its highest conflict. Unlike [`settle`] it fills no gap, so conflicting
/// vertices keep their order. The instance must have no pins and no alignment.
pub(super) fn compact(instance: &Instance, starts: &[i64], budget: &Budget) -> Step<Vec<i64>> {
    let mut occupancy = Occupancy::new(instance, instance.weights());
    for vertex in instance.order_by(|vertex| starts[vertex]) {
        let start = occupancy.highest_end(vertex as usize);
        occupancy.place(vertex as usize, start);
        budget.spend(occupancy.take_work())?;
    }
    Ok(occupancy.into_starts())
}

/// First-fit after the `preferred` starts that are free. Once the budget is spent, the rest is placed in linear time.
pub(super) fn first_fit_in_any_case(
    instance: &Instance,
    preferred: &[(usize, i64)],
    order: &[u32],
    budget: &Budget,
) -> Vec<i64> {
    let mut occupancy = Occupancy::new(instance, instance.weights());
    match fill(&mut occupancy, preferred, order, &budget.assured(FREE_WORK)) {
        Ok(()) => occupancy.into_starts(),
        Err(_) => fallback::finish(instance, occupancy.into_placed(), order),
    }
}

/// Keeps each old start that is still valid and places the rest by first-fit. If that passes the capacity, keeps
/// only the old order.
pub(super) fn repair(instance: &Instance, old: &[Option<i64>], budget: &Budget) -> Option<Vec<i64>> {
    let order = instance.heaviest_first();
    let room = instance.capacity().unwrap_or(i64::MAX);
    let old_starts = order.iter().filter_map(|&vertex| Some((vertex as usize, old[vertex as usize]?)));
    let preferred: Vec<_> = old_starts.filter(|&(vertex, start)| start + instance.weights()[vertex] <= room).collect();
    let starts = first_fit_in_any_case(instance, &preferred, &order, budget);
    if instance.height(&starts) <= room {
        return Some(starts);
    }
    let old_order = instance.order_by(|vertex| old[vertex].unwrap_or(i64::MAX));
    first_fit(instance, &old_order, budget).ok().filter(|starts| instance.height(starts) <= room)
}

fn fill(occupancy: &mut Occupancy, preferred: &[(usize, i64)], order: &[u32], budget: &Budget) -> Step {
    for (vertex, pin) in occupancy.pins() {
        occupancy.place(vertex, pin);
        budget.spend(occupancy.take_work())?;
    }
    for &(vertex, start) in preferred {
        if occupancy.lowest_fit(vertex, start) == start {
            occupancy.place(vertex, start);
        }
        budget.spend(occupancy.take_work())?;
    }
    for vertex in order.iter().map(|&vertex| vertex as usize) {
        if !occupancy.is_placed(vertex) {
            let start = occupancy.lowest_fit(vertex, 0);
            occupancy.place(vertex, start);
            budget.spend(occupancy.take_work())?;
        }
    }
    Ok(())
}
