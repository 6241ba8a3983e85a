//! The conditions that several named algorithms share.

use super::Instance;
use crate::graph::Graph;
use crate::graph::classes::Evidence;
use crate::solve::{Budget, Finding, Halt};

pub(super) fn refusal((detail, vertices): Evidence) -> Halt {
    Halt::NotApplicable(Finding::new("not_applicable", detail, vertices))
}

/// The conflicts as edges.
pub(super) fn listed_graph<'a>(instance: &'a Instance, budget: &Budget) -> Result<&'a Graph, Halt> {
    let too_many = || refusal(("the resources and spans imply more conflicts than it can list".into(), vec![]));
    instance.conflicts().explicit(budget)?.ok_or_else(too_many)
}

/// Whether all conflicts come from spans.
pub(super) fn only_spans(instance: &Instance) -> Result<(), Evidence> {
    let conflicts = instance.conflicts();
    let by_edge = conflicts.listed().edges().map(|(u, v)| ("an edge", vec![u, v]));
    let by_resource = conflicts.users().iter().map(|users| ("a resource", vec![users[0] as usize, users[1] as usize]));
    let Some((cause, pair)) = by_edge.chain(by_resource).next() else { return Ok(()) };
    Err((format!("it takes conflicts from spans only, and these have {cause} in common"), pair))
}
