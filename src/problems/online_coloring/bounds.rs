//! Lower bounds. The requests that are live at one moment must be packed into the colours as into bins.
//!
//! Each bound revalues the weights so that whatever fitted one colour still does, and divides the peak of the new
//! values by a colour's worth: the dual feasible functions of Fekete and Schepers (2001). Each takes one O(n) sweep.

use itertools::Itertools;

use super::Instance;
use crate::engines::params;
use crate::solve::Budget;

params! {
    struct Params in "online_coloring.bounds" {
        /// Weights are rounded to each number of parts of the capacity from 2 up to this. More seldom add anything.
        finest_parts: i64 = 12,
        /// How many of the weights up to half the capacity are tried as the threshold below which weights are ignored.
        thresholds: usize = 24,
    }
}

/// The best of the bounds that the budget allows, and at least the peak load over the capacity.
pub(super) fn fewest_colors(instance: &Instance, budget: &Budget) -> i64 {
    let Params { finest_parts, thresholds } = *Params::get();
    let weights = instance.weights();
    let capacity = instance.capacity();
    let colors_for = |value: &dyn Fn(i64) -> i64, worth: i64| {
        let peak = instance.spans().loads(|request| value(weights[request])).into_iter().max().unwrap_or(0);
        (peak as u64).div_ceil(worth as u64) as i64
    };
    let affordable = || budget.spend(12 * instance.len()).is_ok();
    let mut bound = colors_for(&|weight| weight, capacity).max((instance.len() > 0).into());

    // Cut into p parts, a colour holds weights that *exceed* p − 1 parts at most. Whole parts count as they are.
    for parts in (2..=finest_parts).take_while(|_| affordable()) {
        let value = |weight: i64| {
            let scaled = i128::from(weight) * i128::from(parts);
            let is_whole = scaled % i128::from(capacity) == 0;
            (scaled / i128::from(capacity)) as i64 * if is_whole { parts - 1 } else { parts }
        };
        bound = bound.max(colors_for(&value, parts * (parts - 1)));
    }

    // A weight that leaves less than the threshold has its colour to itself, once those below it are ignored. Such a
    // weight is over half the capacity, so the values add up to at most twice the weights.
    let sample = weights.iter().copied().step_by(instance.len() / (8 * thresholds) + 1);
    let small = sample.filter(|&weight| weight <= capacity / 2).sorted_unstable().dedup().collect_vec();
    for &threshold in small.iter().step_by(small.len() / thresholds + 1).take_while(|_| affordable()) {
        let value =
            |weight| if weight > capacity - threshold { capacity } else { weight * i64::from(weight >= threshold) };
        bound = bound.max(colors_for(&value, capacity));
    }
    bound
}
