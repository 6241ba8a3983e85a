//! The buffers that wait, indexed to find the most urgent one within a stretch of moments.
//!
//! A tree over the buffers in order of their first moment. Each node knows the best rank and the earliest end below it,
//! so a search skips the subtrees that cannot win and those in which nothing ends in time.

use std::ops::Range;

use crate::problems::interval_coloring::timeline::{Buffer, Timeline};
use crate::solve::{Budget, Step};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Node {
    rank: u32,
    end: u32,
}

const EMPTY: Node = Node { rank: u32::MAX, end: u32::MAX };

pub(super) struct Waiting<'a> {
    timeline: &'a Timeline,
    leaves: usize,
    nodes: Vec<Node>,
    to_visit: Vec<usize>,
}

impl<'a> Waiting<'a> {
    /// `order` lists the positions of all buffers, the most urgent first.
    pub fn new(timeline: &'a Timeline, order: &[u32]) -> Self {
        let leaves = order.len().next_power_of_two();
        let mut waiting = Self { timeline, leaves, nodes: vec![EMPTY; 2 * leaves], to_visit: Vec::new() };
        for (&at, rank) in order.iter().zip(0..) {
            waiting.nodes[leaves + at as usize] = Node { rank, end: timeline.buffers[at as usize].to as u32 };
        }
        for node in (1..leaves).rev() {
            waiting.refresh(node);
        }
        waiting
    }

    /// Removes the most urgent buffer that lives in these moments only.
    pub fn take_first_within(&mut self, moments: Range<usize>, budget: &Budget) -> Step<Option<Buffer>> {
        let positions = self.timeline.beginning_in(moments.clone());
        let mut left = self.leaves + positions.start;
        let mut right = self.leaves + positions.end;
        while left < right {
            if left % 2 == 1 {
                self.to_visit.push(left);
            }
            if right % 2 == 1 {
                self.to_visit.push(right - 1);
            }
            left = left.div_ceil(2);
            right /= 2;
        }
        let mut best = None;
        let mut best_rank = EMPTY.rank;
        let mut visited = 0;
        while let Some(node) = self.to_visit.pop() {
            visited += 1;
            if self.nodes[node].rank >= best_rank || self.nodes[node].end as usize > moments.end {
                continue;
            }
            if node >= self.leaves {
                best = Some(node);
                best_rank = self.nodes[node].rank;
            } else {
                let better = 2 * node + usize::from(self.nodes[2 * node + 1].rank < self.nodes[2 * node].rank);
                self.to_visit.extend([better ^ 1, better]);
            }
        }
        budget.spend(64 + 6 * visited)?;
        let Some(leaf) = best else { return Ok(None) };
        self.nodes[leaf] = EMPTY;
        for height in 1..=self.leaves.ilog2() {
            self.refresh(leaf >> height);
        }
        Ok(Some(self.timeline.buffers[leaf - self.leaves]))
    }

    fn refresh(&mut self, node: usize) {
        let [left, right] = [self.nodes[2 * node], self.nodes[2 * node + 1]];
        self.nodes[node] = Node { rank: left.rank.min(right.rank), end: left.end.min(right.end) };
    }
}
