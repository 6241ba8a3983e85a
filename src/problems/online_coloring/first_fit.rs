//! First-fit: each request takes the first colour that has room for it throughout its span (Raman 2007, 2.1.2).
//!
//! What the first colour takes depends only on the order of arrival, and the second sees just what the first turned
//! away. So the colours are filled one after another on a single load profile: O(log n) for each colour that a request
//! tries, in O(n) memory however many colours there are.

use std::ops::Range;

use itertools::Itertools;

use super::{Coloring, Instance, sweep};
use crate::search::{Budget, Step};

/// The work of asking the profile about one span, and of changing it.
const WORK_PER_TRY: usize = 24;
const WORK_PER_CHANGE: usize = 64;
/// The work that a repair may take whatever the budget says.
const FREE_WORK: u64 = 1 << 22;

/// Labels the requests of `arrivals` from 0.
pub(super) fn first_fit(instance: &Instance, arrivals: &[u32], labels: &mut [Option<u32>], budget: &Budget) -> Step {
    fill(instance, &[], arrivals.to_vec(), labels, |work| budget.spend(work))
}

/// Keeps each request on its old colour while that has room, and places the rest by first-fit.
pub(super) fn repair(instance: &Instance, old: &[Option<u32>], budget: &Budget) -> Coloring {
    let (mut kept, new): (Vec<u32>, Vec<u32>) =
        instance.arrivals().into_iter().partition(|&at| old[at as usize].is_some());
    kept.sort_by_key(|&request| old[request as usize]);
    let wishes = kept.chunk_by(|&a, &b| old[a as usize] == old[b as usize]).collect_vec();
    let (mut labels, free) = (vec![None; instance.len()], Budget::unlimited().slice(FREE_WORK));
    if fill(instance, &wishes, new, &mut labels, |work| free.spend(work).or(budget.spend(work))).is_err() {
        sweep::complete(instance, &mut labels);
    }
    // The labels rise with the old colours and skip none, so a plan that needs little mending keeps its numbers.
    let used = labels.iter().flatten().max().map_or(0, |last| last + 1);
    let color = |(label, old): (Option<u32>, &Option<u32>)| label.or(old.filter(|&old| old < used)).unwrap_or(0);
    Coloring::new(labels.into_iter().zip(old).map(color).collect())
}

/// Fills colour after colour: first with the requests that wish for it, then with those that wait.
fn fill(
    instance: &Instance,
    wishes: &[&[u32]],
    mut waiting: Vec<u32>,
    labels: &mut [Option<u32>],
    spend: impl Fn(usize) -> Step,
) -> Step {
    let (mut profile, mut members) = (Profile::new(instance.spans().moments()), Vec::new());
    let mut label = 0;
    while label < wishes.len() || !waiting.is_empty() {
        let turn = std::mem::take(&mut waiting);
        for &request in wishes.get(label).copied().unwrap_or_default().iter().chain(&turn) {
            let (span, weight) = (instance.spans().of(request as usize), instance.weights()[request as usize]);
            spend(WORK_PER_TRY)?;
            if profile.stays_within(span.clone(), instance.capacity() - weight) {
                profile.add(span.clone(), weight);
                labels[request as usize] = Some(label as u32);
                members.push((span, weight));
                spend(WORK_PER_CHANGE)?;
            } else {
                waiting.push(request);
            }
        }
        for (span, weight) in members.drain(..) {
            profile.add(span, -weight);
            spend(WORK_PER_CHANGE)?;
        }
        label += 1;
    }
    Ok(())
}

/// The load of one colour at each moment, as a segment tree.
struct Profile {
    leaves: usize,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The load that covers this node, but not its parent.
    own: i64,
    /// The highest load within it, without that of the nodes above.
    peak: i64,
}

impl Profile {
    fn new(moments: usize) -> Self {
        // Moment m is leaf m + 1: a spare leaf at each end lets every span be walked from just outside it.
        let leaves = (moments + 2).next_power_of_two();
        Self { leaves, nodes: vec![Node::default(); 2 * leaves] }
    }

    /// Whether the load is at most `limit` throughout a span.
    #[inline]
    fn stays_within(&self, span: Range<usize>, limit: i64) -> bool {
        // Most tries fail, and the first and last large node within the span nearly always show it.
        let height = (span.len() + 1).ilog2() - 1;
        let first = ((self.leaves + span.start) >> height) + 1;
        let last = ((self.leaves + span.end + 1) >> height) - 1;
        if self.nodes[first].peak.max(self.nodes[last].peak) > limit {
            return false;
        }
        let (mut left, mut right) = (self.leaves + span.start, self.leaves + span.end + 1);
        // The peaks found so far beside each of the two paths; far below 0 while there is none.
        let (mut left_peak, mut right_peak) = (i64::MIN / 2, i64::MIN / 2);
        while left > 1 {
            if right - left > 1 {
                left_peak = left_peak.max(if left % 2 == 0 { self.nodes[left + 1].peak } else { i64::MIN });
                right_peak = right_peak.max(if right % 2 == 1 { self.nodes[right - 1].peak } else { i64::MIN });
            }
            (left, right) = (left / 2, right / 2);
            (left_peak, right_peak) = (left_peak + self.nodes[left].own, right_peak + self.nodes[right].own);
        }
        left_peak.max(right_peak) <= limit
    }

    fn add(&mut self, span: Range<usize>, amount: i64) {
        let (mut left, mut right) = (self.leaves + span.start, self.leaves + span.end + 1);
        while left > 1 {
            if right - left > 1 {
                let covered = [(left % 2 == 0).then_some(left + 1), (right % 2 == 1).then_some(right - 1)];
                for node in covered.into_iter().flatten() {
                    self.nodes[node].own += amount;
                    self.nodes[node].peak += amount;
                }
            }
            (left, right) = (left / 2, right / 2);
            for node in [left, right] {
                self.nodes[node].peak =
                    self.nodes[node].own + self.nodes[2 * node].peak.max(self.nodes[2 * node + 1].peak);
            }
        }
    }
}
