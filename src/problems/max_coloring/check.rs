//! The checker: one function for each rule, straight from the caller's statement of it.

use super::{Batching, Instance, Rules};
use crate::problems::clashes;
use crate::solve::Finding;

pub(super) fn check(instance: &Instance, batching: &Batching) -> Result<i64, Vec<Finding>> {
    let labels = batching.labels();
    let rules = instance.rules();
    if labels.len() != instance.len() {
        return Err(vec![Finding::new("missing", "not every vertex has a batch", [])]);
    }
    let batches = batching.batches();
    let duration = |members: &Vec<usize>| members.iter().map(|&vertex| instance.weights()[vertex]).max().unwrap_or(0);
    let durations: Vec<i64> = batches.iter().map(duration).collect();

    let mut findings = clashes::of_colors(instance.conflicts(), |vertex| Some(labels[vertex]));
    findings.extend(over_size(rules, &batches));
    findings.extend(over_capacity(rules, &batches));
    findings.extend(too_many(rules, &batches));
    findings.extend(outside_the_pool(rules, &batches, &durations));
    findings.extend(parted(rules, labels));
    if findings.is_empty() { Ok(durations.iter().sum()) } else { Err(findings) }
}

fn over_size(rules: &Rules, batches: &[Vec<usize>]) -> impl Iterator<Item = Finding> {
    (batches.iter().filter(|members| rules.max_batch_size.is_some_and(|most| members.len() > most))).map(|members| {
        Finding::new("max_batch_size", "this batch has more than max_batch_size members", members.clone())
    })
}

fn over_capacity(rules: &Rules, batches: &[Vec<usize>]) -> impl Iterator<Item = Finding> {
    let demand = |members: &[usize]| members.iter().map(|&vertex| rules.demands[vertex]).sum::<i64>();
    (batches.iter().filter(move |members| rules.capacity.is_some_and(|capacity| demand(members) > capacity)))
        .map(|members| Finding::new("capacity", "the demands in this batch exceed the capacity", members.clone()))
}

fn too_many(rules: &Rules, batches: &[Vec<usize>]) -> Option<Finding> {
    let extra = batches.get(rules.max_batches?..).filter(|extra| !extra.is_empty())?;
    Some(Finding::new("max_batches", "these run after the last batch that max_batches allows", extra.concat()))
}

fn outside_the_pool(rules: &Rules, batches: &[Vec<usize>], durations: &[i64]) -> Option<Finding> {
    let mut pool = rules.batch_limits.clone()?;
    pool.sort_unstable();
    let mut by_duration: Vec<usize> = (0..batches.len()).collect();
    by_duration.sort_by_key(|&batch| durations[batch]);
    let left_over =
        by_duration.into_iter().rev().find(|&batch| pool.pop().is_none_or(|limit| limit < durations[batch]))?;
    Some(Finding::new("batch_limits", "no entry of batch_limits is left for this batch", batches[left_over].clone()))
}

fn parted(rules: &Rules, labels: &[u32]) -> impl Iterator<Item = Finding> {
    (rules.together.iter().filter(|set| set.iter().any(|&vertex| labels[vertex] != labels[set[0]])))
        .map(|set| Finding::new("together", "these must share a batch, but do not", set.clone()))
}
