//! Limits by how much the batches together may exceed their levels, with a running total counted in unary.

use super::formula::Formula;
use crate::engines::sat::Lit;
use crate::problems::max_coloring::kernel::Kernel;
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

/// The total is counted in at most this many steps. Excesses are rounded down to a step, which can let through a
/// batching that is too dear, but never keeps out one that is not.
const STEPS: i64 = 128;

pub(super) fn limit(formula: &mut Formula, kernel: &Kernel, levels: &Levels, slack: i64, budget: &Budget) -> Step {
    let (Formula { sat, begun, .. }, weights) = (formula, &kernel.weights);
    let step = slack / STEPS + 1;
    let last_of_its_weight = |&vertex: &usize| weights.get(vertex + 1) != Some(&weights[vertex]);
    // `reached[i]`: the batches so far exceed their levels by at least i steps.
    let mut reached: Vec<Lit> = vec![sat.truth];
    for batch in 0..begun.last().map_or(0, Vec::len) {
        let mut excesses = vec![(0, sat.truth)];
        for vertex in (0..weights.len()).rev().filter(last_of_its_weight) {
            let excess = ((weights[vertex] - levels.at(batch)) / step).max(0) as usize;
            let grows = excess > excesses[excesses.len() - 1].0;
            excesses.extend(begun[vertex].get(batch).filter(|_| grows).map(|&as_long| (excess, as_long)));
        }
        let most = (reached.len() - 1 + excesses[excesses.len() - 1].0).min((slack / step) as usize);
        let next: Vec<Lit> = [sat.truth].into_iter().chain((0..most).map(|_| sat.literal())).collect();
        next.windows(2).try_for_each(|pair| sat.require([!pair[1], pair[0]], budget))?;
        for (excess, as_long) in excesses {
            for (before, &so_far) in reached.iter().enumerate().take((most + 2).saturating_sub(excess).max(1)) {
                sat.require([!so_far, !as_long].into_iter().chain(next.get(before + excess).copied()), budget)?;
            }
        }
        reached = next;
    }
    Ok(())
}
