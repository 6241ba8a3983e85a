//! Limits by how much the batches together may exceed their levels, with a sequential counter in unary (Sinz 2005).

use crate::engines::sat::{Coloring, Lit, Sat};
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

/// Allows an excess of `slack`. Each batch's is rounded down to a `step`, which can let through a batching that is too
/// dear, but never keeps out one that is not.
pub(super) fn limit_excess(
    sat: &mut Sat,
    coloring: &Coloring,
    weights: &[i64],
    levels: &Levels,
    slack: i64,
    step: i64,
    budget: &Budget,
) -> Step {
    let Some(lightest) = weights.len().checked_sub(1) else { return Ok(()) };
    let last_of_its_weight = |&vertex: &usize| weights.get(vertex + 1) != Some(&weights[vertex]);
    // `reached[i]`: the batches so far exceed their levels by at least i steps.
    let mut reached: Vec<Lit> = vec![sat.truth];
    for batch in 0..coloring.used_up_to(lightest).len() {
        let mut excesses = vec![(0, sat.truth)];
        let mut largest = 0;
        for vertex in (0..weights.len()).rev().filter(last_of_its_weight) {
            let excess = ((weights[vertex] - levels.at(batch)) / step).max(0) as usize;
            if let Some(&as_long) = coloring.used_up_to(vertex).get(batch)
                && excess > largest
            {
                excesses.push((excess, as_long));
                largest = excess;
            }
        }
        let most = (reached.len() - 1 + largest).min((slack / step) as usize);
        let mut next = vec![sat.truth];
        for steps in 0..most {
            next.push(sat.literal());
            sat.require([!next[steps + 1], next[steps]], budget)?;
        }
        for (excess, as_long) in excesses {
            for (before, &so_far) in reached.iter().enumerate().take((most + 2).saturating_sub(excess).max(1)) {
                sat.require([!so_far, !as_long].into_iter().chain(next.get(before + excess).copied()), budget)?;
            }
        }
        reached = next;
    }
    Ok(())
}
