//! The best profile of three batches, in one sweep. O(m α(n)) after sorting.
//!
//! The vertices heavier than the third batch must share the first two. So they form a bipartite graph, and the second
//! batch lasts at least as long as the lighter side of each of its components. Adding vertices from the heaviest down
//! with a union-find gives that for every choice of the third duration, and the least total bounds *any* graph.
//!
//! If no degree is above 3 and no two vertices of degree 3 touch, the lighter vertices always find a place, and the
//! bound is the optimum. That covers paths, cycles and such cactus paths (Dahal 2017, 4.2.2 to 4.3) by a simpler method
//! than the thesis's, at the same cost.

use petgraph::unionfind::UnionFind;

use crate::graph::Graph;
use crate::problems::max_coloring::kernel::Kernel;
use crate::search::{Budget, Step};

pub(super) const UNCOLORED: u32 = u32::MAX;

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
        levels.iter_mut().enumerate().for_each(|(slot, level)| *level = kernel.floor.at(slot).max(*level));
        levels.iter().chain(kernel.floor.durations().iter().skip(3)).sum()
    }
}

/// Of all splits, the first with the least `cost`.
pub(in crate::problems::max_coloring) fn splits(
    kernel: &Kernel,
    cost: impl Fn(&Split) -> i64,
    budget: &Budget,
) -> Step<Split> {
    let split = |heavy, second| Split { heavy, second, third: kernel.weights.get(heavy).copied().unwrap_or(0) };
    // Element 2v is the side that v is on, and 2v + 1 the other. Each root knows its side's heaviest weight.
    let (mut sides, mut heaviest) = (UnionFind::<u32>::new(2 * kernel.len()), vec![0; 2 * kernel.len()]);
    let (mut best, mut second) = (split(0, 0), 0);
    for vertex in 0..kernel.len() as u32 {
        heaviest[2 * vertex as usize] = kernel.weights[vertex as usize];
        for &earlier in kernel.graph.adjacent(vertex as usize).iter().take_while(|&&other| other < vertex) {
            budget.spend(60)?;
            for (a, b) in [(2 * vertex, 2 * earlier + 1), (2 * vertex + 1, 2 * earlier)] {
                let weight = heaviest[sides.find_mut(a) as usize].max(heaviest[sides.find_mut(b) as usize]);
                sides.union(a, b);
                heaviest[sides.find_mut(a) as usize] = weight;
            }
        }
        let [own, other] = [2 * vertex, 2 * vertex + 1].map(|side| sides.find_mut(side) as usize);
        if own == other {
            break;
        }
        second = heaviest[own].min(heaviest[other]).max(second);
        best = std::cmp::min_by_key(best, split(vertex as usize + 1, second), &cost);
    }
    Ok(best)
}

/// An optimal batching, if no degree is above 3 and no two vertices of degree 3 touch.
pub(super) fn solve(kernel: &Kernel, budget: &Budget) -> Step<Vec<u32>> {
    let (graph, heavy) = (&kernel.graph, splits(kernel, |split| split.bound(kernel), budget)?.heavy);
    let mut labels = vec![UNCOLORED; kernel.len()];
    two_color(graph, |vertex| vertex < heavy, 0, &mut labels);
    let (forks, others): (Vec<usize>, Vec<usize>) =
        (heavy..kernel.len()).partition(|&vertex| graph.degree(vertex) == 3);
    for vertex in forks.into_iter().chain(others) {
        labels[vertex] =
            (0..).take_while(|&batch| graph.neighbors(vertex).any(|other| labels[other] == batch)).count() as u32;
    }
    Ok(labels)
}

/// Colours a bipartite part of a kernel with `first` and `first + 1`, the heaviest of each component with `first`.
pub(in crate::problems::max_coloring) fn two_color(
    graph: &Graph,
    within: impl Fn(usize) -> bool,
    first: u32,
    labels: &mut [u32],
) {
    let (mut seen, mut stack) = (vec![false; graph.len()], Vec::new());
    for root in (0..graph.len()).filter(|&vertex| within(vertex)) {
        stack.push((root, 0));
        while let Some((vertex, side)) = stack.pop() {
            if !std::mem::replace(&mut seen[vertex], true) {
                labels[vertex] = first + side;
                stack.extend(
                    graph.neighbors(vertex).filter(|&next| within(next) && !seen[next]).map(|next| (next, 1 - side)),
                );
            }
        }
    }
}
