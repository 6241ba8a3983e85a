//! First-fit: each request takes the first colour that has room for it throughout its span (Raman 2007, 2.1.2).
//!
//! What the first colour takes depends only on the order of arrival, and the second sees just what the first turned
//! away. So the colours are filled one after another on a single load profile: O(log n) for each colour that a request
//! tries, in O(n) memory however many colours there are.

use itertools::Itertools;

use super::profile::Profile;
use super::{Coloring, Instance, sweep};
use crate::solve::{Budget, Step};

/// The work of asking the profile about one span, and of changing it.
const WORK_PER_TRY: usize = 24;
const WORK_PER_CHANGE: usize = 64;
/// The work that a repair may take whatever the budget says.
const FREE_WORK: usize = 1 << 22;

/// Labels the requests of `arrivals` from 0.
pub(super) fn first_fit(instance: &Instance, arrivals: &[u32], labels: &mut [Option<u32>], budget: &Budget) -> Step {
    fill(instance, &[], arrivals.to_vec(), labels, budget)
}

/// Keeps each request on its old colour while that has room, and places the rest by first-fit.
pub(super) fn repair(instance: &Instance, old: &[Option<u32>], budget: &Budget) -> Coloring {
    let (mut kept, new): (Vec<u32>, Vec<u32>) =
        instance.arrivals().into_iter().partition(|&at| old[at as usize].is_some());
    kept.sort_by_key(|&request| old[request as usize]);
    let preferred = kept.chunk_by(|&a, &b| old[a as usize] == old[b as usize]).collect_vec();
    let mut labels = vec![None; instance.len()];
    if fill(instance, &preferred, new, &mut labels, &budget.assured(FREE_WORK)).is_err() {
        sweep::complete(instance, &mut labels);
    }
    // The labels rise with the old colours and skip none, so a plan that needs little mending keeps its numbers.
    let used = labels.iter().flatten().max().map_or(0, |last| last + 1);
    let color = |(label, old): (Option<u32>, &Option<u32>)| label.or(old.filter(|&old| old < used)).unwrap_or(0);
    Coloring::new(labels.into_iter().zip(old).map(color).collect())
}

/// Fills colour after colour: first with the requests that prefer it, then with those that wait.
fn fill(
    instance: &Instance,
    preferred: &[&[u32]],
    mut waiting: Vec<u32>,
    labels: &mut [Option<u32>],
    budget: &Budget,
) -> Step {
    let mut profile = Profile::new(instance.spans().moments());
    let mut members = Vec::new();
    let mut label = 0;
    while label < preferred.len() || !waiting.is_empty() {
        let turn = std::mem::take(&mut waiting);
        for &request in preferred.get(label).copied().unwrap_or_default().iter().chain(&turn) {
            let span = instance.spans().of(request as usize);
            let weight = instance.weights()[request as usize];
            budget.spend(WORK_PER_TRY)?;
            if profile.stays_within(span.clone(), instance.capacity() - weight) {
                profile.add(span.clone(), weight);
                labels[request as usize] = Some(label as u32);
                members.push((span, weight));
                budget.spend(WORK_PER_CHANGE)?;
            } else {
                waiting.push(request);
            }
        }
        for (span, weight) in members.drain(..) {
            profile.add(span, -weight);
            budget.spend(WORK_PER_CHANGE)?;
        }
        label += 1;
    }
    Ok(())
}
