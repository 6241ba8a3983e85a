//! The checker: each rule straight from the caller's statement of it.

use super::{Instance, Layout};
use crate::problems::clashes;
use crate::solve::Finding;

pub(super) fn check(instance: &Instance, layout: &Layout) -> Result<i64, Vec<Finding>> {
    let starts = layout.starts();
    let vertices = 0..instance.len();
    if starts.len() != instance.len() {
        return Err(vec![Finding::new("missing", "not every vertex has a start", [])]);
    }
    let end = |vertex: usize| starts[vertex].saturating_add(instance.weights()[vertex]);
    let mut findings = clashes::of_ranges(instance.conflicts(), |vertex| Some(starts[vertex]..end(vertex)));
    let mut rule = |code, detail, is_broken: &dyn Fn(usize) -> bool| {
        let finding = Finding::new(code, detail, vertices.clone().filter(|&vertex| is_broken(vertex)));
        if !finding.items.is_empty() {
            findings.push(finding);
        }
    };
    rule("invalid_time", "these start below 0", &|vertex| starts[vertex] < 0);
    rule("alignment", "these do not start at a multiple of their alignment", &|vertex| {
        starts[vertex] % instance.alignment(vertex) != 0
    });
    rule("pin", "these do not start where they are pinned", &|vertex| {
        instance.pin(vertex).is_some_and(|pin| pin != starts[vertex])
    });
    rule("capacity", "these end above the capacity", &|vertex| {
        instance.capacity().is_some_and(|capacity| end(vertex) > capacity)
    });
    if findings.is_empty() { Ok(vertices.map(end).max().unwrap_or(0)) } else { Err(findings) }
}
