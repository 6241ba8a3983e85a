//! The checker. It confirms both batchings and the worst case, and holds the upper bound against that case. That
//! bound itself rests on a search, which it cannot repeat.

use super::{Batching, Certified, Instance};
use crate::problems::clashes;
use crate::solve::Finding;

pub(super) fn check(instance: &Instance, certified: &Certified) -> Result<i64, Vec<Finding>> {
    let Certified { batching, upper_bound, worst_case } = certified;
    let weights = worst_case.weights();
    let alternative = worst_case.rival();
    if [batching.labels().len(), alternative.labels().len(), weights.len()] != [instance.len(); 3] {
        return Err(vec![Finding::new("missing", "not every vertex has a batch", [])]);
    }
    for labels in [batching.labels(), alternative.labels()] {
        let findings = clashes::of_colors(instance.conflicts(), |vertex| Some(labels[vertex]));
        if !findings.is_empty() {
            return Err(findings);
        }
    }
    let in_range = |&vertex: &usize| (instance.low()[vertex]..=instance.high()[vertex]).contains(&weights[vertex]);
    if let Some(vertex) = (0..instance.len()).find(|vertex| !in_range(vertex)) {
        return Err(vec![Finding::new("worst_case", "the worst case leaves the range of", [vertex])]);
    }
    let regret = cost(batching, weights) - cost(alternative, weights);
    if regret > *upper_bound || regret != certified.regret_found() {
        return Err(vec![Finding::new("worst_case", "the worst case contradicts what is claimed of the regret", [])]);
    }
    Ok(*upper_bound)
}

fn cost(batching: &Batching, weights: &[i64]) -> i64 {
    batching.batches().iter().filter_map(|members| members.iter().map(|&vertex| weights[vertex]).max()).sum()
}
