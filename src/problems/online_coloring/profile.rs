//! The load of one colour at each moment, as a segment tree. Asking and adding take O(log n).

use std::ops::Range;

pub(super) struct Profile {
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
    pub fn new(moments: usize) -> Self {
        // Moment m is leaf m + 1: a spare leaf at each end lets every span be walked from just outside it.
        let leaves = (moments + 2).next_power_of_two();
        Self { leaves, nodes: vec![Node::default(); 2 * leaves] }
    }

    /// Whether the load is at most `limit` throughout a span.
    #[inline]
    pub fn stays_within(&self, span: Range<usize>, limit: i64) -> bool {
        // Most tries fail, and the first and last large node within the span nearly always show it.
        let height = (span.len() + 1).ilog2() - 1;
        let first = ((self.leaves + span.start) >> height) + 1;
        let last = ((self.leaves + span.end + 1) >> height) - 1;
        if self.nodes[first].peak.max(self.nodes[last].peak) > limit {
            return false;
        }
        let mut left = self.leaves + span.start;
        let mut right = self.leaves + span.end + 1;
        // The peaks found so far beside each of the two paths; far below 0 while there is none.
        let mut left_peak = i64::MIN / 2;
        let mut right_peak = i64::MIN / 2;
        while left > 1 {
            if right - left > 1 {
                left_peak = left_peak.max(if left.is_multiple_of(2) { self.nodes[left + 1].peak } else { i64::MIN });
                right_peak = right_peak.max(if right % 2 == 1 { self.nodes[right - 1].peak } else { i64::MIN });
            }
            left /= 2;
            right /= 2;
            left_peak += self.nodes[left].own;
            right_peak += self.nodes[right].own;
        }
        left_peak.max(right_peak) <= limit
    }

    pub fn add(&mut self, span: Range<usize>, amount: i64) {
        let mut left = self.leaves + span.start;
        let mut right = self.leaves + span.end + 1;
        while left > 1 {
            if right - left > 1 {
                let covered = [(left.is_multiple_of(2)).then_some(left + 1), (right % 2 == 1).then_some(right - 1)];
                for node in covered.into_iter().flatten() {
                    self.nodes[node].own += amount;
                    self.nodes[node].peak += amount;
                }
            }
            left /= 2;
            right /= 2;
            for node in [left, right] {
                self.nodes[node].peak =
                    self.nodes[node].own + self.nodes[2 * node].peak.max(self.nodes[2 * node + 1].peak);
            }
        }
    }
}
