//! The checker: each batch is a matching within the limits.

use super::{Batching, Instance};
use crate::solve::Finding;

/// The checker stops listing broken rules after this many.
const MOST_LISTED: usize = 1000;

pub(super) fn check(instance: &Instance, batching: &Batching) -> Result<i64, Vec<Finding>> {
    if batching.labels().len() != instance.len() {
        return Err(vec![Finding::new("missing", "not every edge has a batch", [])]);
    }
    let batches = batching.batches();
    let mut findings = Vec::new();
    let mut last_user = vec![None; instance.port_count];
    for (batch, members) in batches.iter().enumerate() {
        for (edge, end) in members.iter().flat_map(|&edge| instance.ends()[edge].map(|end| (edge, end as usize))) {
            if let Some((held_in, other)) = last_user[end].replace((batch, edge))
                && (held_in == batch && other != edge && findings.len() < MOST_LISTED)
            {
                findings.push(Finding::new("conflict", "these share an end, yet are in one batch", [other, edge]));
            }
        }
        if members.len() > instance.max_batch_size {
            let detail = "this batch has more than max_batch_size members";
            findings.push(Finding::new("max_batch_size", detail, members.clone()));
        }
    }
    findings.dedup(); // parallel edges clash at both ends
    if batches.len() > instance.max_batches {
        let detail = "these run after the last batch that max_batches allows";
        findings.push(Finding::new("max_batches", detail, batches[instance.max_batches..].concat()));
    }
    let duration = |members: &Vec<usize>| members.iter().map(|&edge| instance.weights()[edge]).max().unwrap_or(0);
    if findings.is_empty() { Ok(batches.iter().map(duration).sum()) } else { Err(findings) }
}
