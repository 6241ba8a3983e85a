//! The best profile of three batches, in one sweep. O(m log n).
//!
//! The vertices heavier than the third batch must share the first two. So they form a bipartite graph, and the second
//! batch lasts at least as long as the lighter side of each of its components. Adding vertices from the heaviest down
//! with a union-find gives that for every choice of the third duration, and the least total bounds *any* graph.
//!
//! If no degree is above 3 and no two vertices of degree 3 touch, the lighter vertices always find a place, and the
//! bound is the optimum. That covers paths, cycles and such cactus paths (Dahal 2017, 4.2.2 to 4.3) by a simpler method
//! than the thesis's, which extends that of Kavitha and Mestre (2012), at the same cost.

use super::sides::Sides;
use crate::graph::Graph;
use crate::problems::max_coloring::kernel::{Kernel, UNPLACED};
use crate::solve::{Budget, Step};

/// The `heavy` first vertices in the first two batches.
#[derive(Debug, Clone, Copy)]
pub(in crate::problems::max_coloring) struct Split {
    pub heavy: usize,
    /// The least that the second batch then lasts.
    pub second: i64,
    /// The weight of the heaviest vertex left over, or 0.
    pub third: i64,
}

impl Split {
    /// The least cost of a batching whose third batch starts with the first vertex left over.
    pub fn bound(&self, kernel: &Kernel) -> i64 {
        let mut levels = [kernel.weights.first().copied().unwrap_or(0), self.second.max(self.third), self.third];
        for (slot, level) in levels.iter_mut().enumerate() {
            *level = kernel.floor.at(slot).max(*level);
        }
        levels.iter().chain(kernel.floor.durations().iter().skip(3)).sum()
    }
}

/// Of all best_split, the first with the least `cost`.
pub(in crate::problems::max_coloring) fn best_split(
    kernel: &Kernel,
    cost: impl Fn(&Split) -> i64,
    budget: &Budget,
) -> Step<Split> {
    let split = |heavy, second| Split { heavy, second, third: kernel.weights.get(heavy).copied().unwrap_or(0) };
    let mut sides = Sides::new(kernel.len());
    let mut best = split(0, 0);
    let mut second = 0;
    for vertex in 0..kernel.len() {
        budget.spend(20 + 30 * kernel.graph.degree(vertex))?;
        let Ok(opposite) = sides.add(&kernel.graph, vertex, |_| true) else { break };
        second = opposite.map_or(0, |opposite| kernel.weights[opposite]).max(second);
        best = std::cmp::min_by_key(best, split(vertex + 1, second), &cost);
    }
    Ok(best)
}

/// An optimal batching, if no degree is above 3 and no two vertices of degree 3 touch.
pub(super) fn solve(kernel: &Kernel, budget: &Budget) -> Step<Vec<u32>> {
    let graph = &kernel.graph;
    let split @ Split { heavy, .. } = best_split(kernel, |split| split.bound(kernel), budget)?;
    let mut labels = vec![UNPLACED; kernel.len()];
    two_color(graph, |vertex| vertex < heavy, 0, &mut labels);
    let (forks, others): (Vec<usize>, Vec<usize>) =
        (heavy..kernel.len()).partition(|&vertex| graph.degree(vertex) == 3);
    for vertex in forks.into_iter().chain(others) {
        labels[vertex] =
            (0..).take_while(|&batch| graph.neighbors(vertex).any(|other| labels[other] == batch)).count() as u32;
    }
    debug_assert_eq!(kernel.normalise(&mut labels.clone()), split.bound(kernel));
    Ok(labels)
}

/// Colours a bipartite part of a kernel with `first` and `first + 1`, the heaviest of each component with `first`.
pub(in crate::problems::max_coloring) fn two_color(
    graph: &Graph,
    within: impl Fn(usize) -> bool,
    first: u32,
    labels: &mut [u32],
) {
    let mut sides = Sides::new(graph.len());
    let part = (0..graph.len()).filter(|&vertex| within(vertex));
    for vertex in part.clone() {
        let added = sides.add(graph, vertex, &within);
        debug_assert!(added.is_ok(), "the part is bipartite");
    }
    for vertex in part {
        labels[vertex] = first + u32::from(sides.find(vertex).1);
    }
}
