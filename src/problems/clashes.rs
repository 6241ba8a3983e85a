//! For checkers only: finds conflicting vertices that a solution puts in the same place.
//!
//! No algorithm uses this, so a fault in one cannot hide itself here.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::graph::Conflicts;
use crate::solve::Finding;

/// A checker stops listing clashes of one kind after this many.
const MOST_LISTED: usize = 1000;

/// Conflicting vertices of one colour. A vertex with no colour clashes with nothing.
pub(super) fn of_colors(conflicts: &Conflicts, color: impl Fn(usize) -> Option<u32>) -> Vec<Finding> {
    of_ranges(conflicts, |vertex| color(vertex).map(|color| i64::from(color)..i64::from(color) + 1))
}

/// Conflicting vertices that hold overlapping ranges. The ranges of one vertex must be disjoint and in rising order.
pub(super) fn of_ranges<R>(conflicts: &Conflicts, ranges: impl Fn(usize) -> R) -> Vec<Finding>
where
    R: IntoIterator<Item = Range<i64>>,
{
    let held = |vertex| ranges(vertex).into_iter().filter(|range| !range.is_empty());
    let listed = conflicts.listed().edges().filter(|&(u, v)| meet(held(u), held(v)));
    let sharing = conflicts.users().iter().flat_map(|users| among(users, held));
    let mut findings = describe("these conflict, yet are placed together", listed);
    findings.extend(describe("these share a resource, yet are placed together", sharing));
    findings.extend(describe("these have overlapping spans, yet are placed together", while_live(conflicts, held)));
    findings
}

fn describe(detail: &'static str, pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Finding> {
    pairs.into_iter().take(MOST_LISTED).map(|(u, v)| Finding::new("conflict", detail, [u.min(v), u.max(v)])).collect()
}

fn meet(mut first: impl Iterator<Item = Range<i64>>, mut second: impl Iterator<Item = Range<i64>>) -> bool {
    let mut a = first.next();
    let mut b = second.next();
    while let (Some(x), Some(y)) = (&a, &b) {
        if x.end <= y.start {
            a = first.next();
        } else if y.end <= x.start {
            b = second.next();
        } else {
            return true;
        }
    }
    false
}

/// Each user whose range starts inside an earlier one, with the holder of that one.
fn among<R: Iterator<Item = Range<i64>>>(users: &[u32], held: impl Fn(usize) -> R) -> Vec<(usize, usize)> {
    let pieces = |&user: &u32| held(user as usize).map(move |range| (range.start, range.end, user as usize));
    let mut pieces: Vec<_> = users.iter().flat_map(pieces).collect();
    pieces.sort_unstable();
    let mut clashes = Vec::new();
    let mut reach = i64::MIN;
    let mut holder = 0;
    for (start, end, user) in pieces {
        if start < reach {
            clashes.push((holder, user));
        }
        if end > reach {
            reach = end;
            holder = user;
        }
    }
    clashes
}

/// Sweeps the spans, keeping the disjoint ranges of the live vertices in order.
fn while_live<R: Iterator<Item = Range<i64>>>(conflicts: &Conflicts, held: impl Fn(usize) -> R) -> Vec<(usize, usize)> {
    let spans = conflicts.spans();
    let mut by_end: Vec<usize> = spans.by_start().iter().map(|&vertex| vertex as usize).collect();
    by_end.sort_unstable_by_key(|&vertex| spans.of(vertex).end);
    let mut by_end = by_end.into_iter().peekable();
    let mut clashes = Vec::new();
    let mut live = BTreeSet::new();
    for vertex in spans.by_start().iter().map(|&vertex| vertex as usize) {
        while let Some(over) = by_end.next_if(|&other| spans.of(other).end <= spans.of(vertex).start) {
            for range in held(over) {
                live.remove(&(range.start, range.end, over));
            }
        }
        for range in held(vertex) {
            if let Some(&(_, end, other)) = live.range(..(range.end, i64::MIN, 0)).next_back()
                && end > range.start
            {
                clashes.push((other, vertex));
            } else {
                live.insert((range.start, range.end, vertex));
            }
        }
    }
    clashes
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing;

    proptest! {
        #![proptest_config(testing::cases(300))]

        #[test]
        fn agrees_with_comparing_all_pairs(case in testing::mixed(1..=7), held in prop::collection::vec((0..14i64, 0..4i64), 7)) {
            let range = |vertex: usize| held[vertex].0..held[vertex].0 + held[vertex].1;
            let overlap = |u, v| range(u).start.max(range(v).start) < range(u).end.min(range(v).end);
            let findings = of_ranges(&case.conflicts, |vertex| [range(vertex)]);
            prop_assert_eq!(findings.is_empty(), !case.pairs.iter().any(|&(u, v)| overlap(u, v)));
            for Finding { items, .. } in findings {
                prop_assert!(case.conflict(items[0], items[1]) && overlap(items[0], items[1]));
            }
        }
    }
}
