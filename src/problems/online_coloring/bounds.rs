//! Lower bounds. The requests that are live at one moment must be packed into the colours as into bins.
//!
//! Each bound revalues the weights so that whatever fitted one colour still does, and divides the peak of the new
//! values by a colour's worth: the dual feasible functions of Fekete and Schepers. Each takes one O(n) sweep.

use itertools::Itertools;

use super::Instance;
use crate::solve::Budget;

/// Weights are rounded to each number of parts of the capacity from 2 up to this. Finer parts seldom add anything.
const FINEST_PARTS: i64 = 12;
/// How many of the weights up to half the capacity are tried as the threshold below which weights are ignored.
const THRESHOLDS: usize = 24;

/// The best of the bounds that the budget allows, and at least the peak load over the capacity.
pub(super) fn fewest_colors(instance: &Instance, budget: &Budget) -> i64 {
    let (weights, capacity) = (instance.weights(), instance.capacity());
    let colors_for = |value: &dyn Fn(i64) -> i64, worth: i64| {
        let peak = instance.spans().loads(|request| value(weights[request])).into_iter().max().unwrap_or(0);
        (peak as u64).div_ceil(worth as u64) as i64
    };
    let affordable = || budget.spend(12 * instance.len()).is_ok();

    // Cut into p parts, a colour holds weights that *exceed* p − 1 parts at most. Whole parts count as they are.
    let by_parts = (2..=FINEST_PARTS).take_while(|_| affordable()).map(|parts| {
        let value = |weight: i64| {
            let (scaled, capacity) = (i128::from(weight) * i128::from(parts), i128::from(capacity));
            (scaled / capacity) as i64 * if scaled % capacity == 0 { parts - 1 } else { parts }
        };
        colors_for(&value, parts * (parts - 1))
    });

    // A weight that leaves less than the threshold has its colour to itself, once those below it are ignored. Such a
    // weight is over half the capacity, so the values add up to at most twice the weights.
    let sample = weights.iter().copied().step_by(instance.len() / (8 * THRESHOLDS) + 1);
    let small = sample.filter(|&weight| weight <= capacity / 2).sorted_unstable().dedup().collect_vec();
    let thresholds = small.iter().step_by(small.len() / THRESHOLDS + 1);
    let by_threshold = thresholds.take_while(|_| affordable()).map(|&threshold| {
        let value =
            |weight| if weight > capacity - threshold { capacity } else { weight * i64::from(weight >= threshold) };
        colors_for(&value, capacity)
    });

    let by_load = colors_for(&|weight| weight, capacity).max((instance.len() > 0).into());
    by_parts.chain(by_threshold).fold(by_load, i64::max)
}
