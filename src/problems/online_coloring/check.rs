//! The checker: a sweep of each colour by itself.

use itertools::Itertools;

use super::{Coloring, Instance};
use crate::solve::Finding;

pub(super) fn check(instance: &Instance, coloring: &Coloring) -> Result<i64, Vec<Finding>> {
    let colors = coloring.colors();
    if colors.len() != instance.len() {
        return Err(vec![Finding::new("missing", "not every request has a colour", [])]);
    }
    let by_color: Vec<(u32, usize)> = colors.iter().copied().zip(0..).sorted_unstable().collect();
    let classes = || by_color.chunk_by(|a, b| a.0 == b.0);
    let members = |class: &[(u32, usize)]| class.iter().map(|&(_, request)| request).collect_vec();

    let mut findings: Vec<Finding> = classes().filter_map(|class| overfull(instance, &members(class))).collect();
    if let Some((class, skipped)) = classes().zip(0..).find(|(class, color)| class[0].0 != *color) {
        let detail = format!("no request has colour {skipped}, yet these have a higher one");
        findings.push(Finding::new("skipped_color", detail, members(class)));
    }
    if findings.is_empty() { Ok(classes().count() as i64) } else { Err(findings) }
}

/// The requests of one colour that are live when it first passes the capacity.
fn overfull(instance: &Instance, members: &[usize]) -> Option<Finding> {
    let span = |request: usize| instance.spans().of(request);
    let changes = members.iter().flat_map(|&request| {
        let weight = instance.weights()[request];
        [(span(request).start, weight), (span(request).end, -weight)]
    });
    let mut load = 0;
    for (moment, change) in changes.sorted_unstable() {
        load += change;
        if load > instance.capacity() {
            let live = members.iter().copied().filter(|&request| span(request).contains(&moment));
            let detail = "these share a colour at one moment, and together exceed the capacity";
            return Some(Finding::new("capacity", detail, live));
        }
    }
    None
}
