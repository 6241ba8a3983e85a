//! The conditions that several named algorithms share.

use super::Instance;
use crate::graph::Graph;
use crate::graph::classes::Evidence;
use crate::solve::{Budget, Finding, Halt};

pub(super) fn refusal((detail, vertices): Evidence) -> Halt {
    Halt::NotApplicable(Finding::new("not_applicable", detail, vertices))
}

pub(super) fn no_rules(instance: &Instance) -> Result<(), Halt> {
    let rules = instance.rules();
    let set = [
        ("max_batch_size", rules.max_batch_size.is_some()),
        ("capacity", rules.capacity.is_some()),
        ("max_batches", rules.max_batches.is_some()),
        ("batch_limits", rules.batch_limits.is_some()),
        ("together", instance.has_units()),
    ];
    set.iter()
        .find(|(_, is_set)| *is_set)
        .map_or(Ok(()), |(rule, _)| Err(refusal((format!("it cannot honour {rule}"), vec![]))))
}

pub(super) fn listed_graph<'a>(instance: &'a Instance, budget: &Budget) -> Result<&'a Graph, Halt> {
    let too_many = || refusal(("the resources and spans imply more conflicts than it can list".into(), vec![]));
    instance.conflicts().explicit(budget)?.ok_or_else(too_many)
}

/// The conflicts as edges, of an instance that has no rules.
pub(super) fn plain_graph<'a>(instance: &'a Instance, budget: &Budget) -> Result<&'a Graph, Halt> {
    no_rules(instance).and_then(|()| listed_graph(instance, budget))
}

/// Whether all conflicts come from spans.
pub(super) fn only_spans(instance: &Instance) -> Result<(), Evidence> {
    let conflicts = instance.conflicts();
    let by_edge = conflicts.listed().edges().map(|(u, v)| ("an edge", vec![u, v]));
    let by_resource = conflicts.users().iter().map(|users| ("a resource", vec![users[0] as usize, users[1] as usize]));
    let other = by_edge.chain(by_resource).next();
    other.map_or(Ok(()), |(cause, pair)| {
        Err((format!("it takes conflicts from spans only, and these have {cause} in common"), pair))
    })
}
