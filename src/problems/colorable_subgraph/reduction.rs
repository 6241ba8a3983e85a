//! Sets aside what needs no search, in O(n + m).
//!
//! With two colours only the blocks that have an odd cycle matter, and hanging cycles fold away. With any other number
//! k, a vertex of fewer than k neighbours can always be coloured last.

use crate::graph::{Block, Blocks, Graph, Lists};
use crate::problems::subgraph::{Folding, Kernel, OPEN, OUT};
use crate::solve::{Budget, Step};

/// How to get from a solution of the kernel to one of the graph.
pub(super) enum Reduction {
    Folded(Folding),
    /// The vertices that were peeled off, in that order.
    Peeled(Vec<u32>),
}

impl Reduction {
    pub fn new(
        graph: &Graph,
        blocks: &Blocks,
        weights: &[i64],
        colors: usize,
        budget: &Budget,
    ) -> Step<(Self, Kernel)> {
        if colors == 2 {
            let (folding, kernel) = Folding::new(blocks, |block: &Block| block.has_odd_cycle(), weights, budget)?;
            return Ok((Self::Folded(folding), kernel));
        }
        let mut degrees: Vec<usize> = (0..graph.len()).map(|vertex| graph.degree(vertex)).collect();
        let mut peeled: Vec<u32> =
            (0..graph.len() as u32).filter(|&vertex| degrees[vertex as usize] < colors).collect();
        let mut next = 0;
        while let Some(&vertex) = peeled.get(next) {
            budget.spend(16 + 8 * graph.degree(vertex as usize))?;
            for other in graph.neighbors(vertex as usize) {
                if degrees[other] == colors {
                    peeled.push(other as u32);
                }
                degrees[other] -= 1;
            }
            next += 1;
        }
        let core: Vec<u32> = (0..graph.len() as u32).filter(|&vertex| degrees[vertex as usize] >= colors).collect();
        let mut parts = Lists::default();
        for component in graph.induced(&core, budget)?.components().iter() {
            parts.push(component.iter().map(|&vertex| core[vertex as usize]));
        }
        Ok((Self::Peeled(peeled), Kernel { parts: parts.into_sets(), residual: weights.to_vec(), lost: 0 }))
    }

    pub fn extend(&self, graph: &Graph, mut labels: Vec<u32>) -> Vec<u32> {
        match self {
            Self::Folded(folding) => {
                folding.unfold(&mut labels);
                alternate(graph, &mut labels);
            }
            Self::Peeled(peeled) => color_last(graph, peeled, &mut labels),
        }
        labels
    }
}

/// Colours anew the vertices that stay, among which there is no odd cycle.
fn alternate(graph: &Graph, labels: &mut [u32]) {
    for label in labels.iter_mut().filter(|label| **label != OUT) {
        *label = OPEN;
    }
    let mut reached = Vec::new();
    for root in 0..graph.len() {
        reached.push((root, 0));
        while let Some((vertex, color)) = reached.pop() {
            if labels[vertex] == OPEN {
                labels[vertex] = color;
                reached.extend(graph.neighbors(vertex).map(|other| (other, 1 - color)));
            }
        }
    }
}

fn color_last(graph: &Graph, peeled: &[u32], labels: &mut [u32]) {
    for &vertex in peeled {
        labels[vertex as usize] = OPEN;
    }
    let mut taken = Vec::new();
    for vertex in peeled.iter().rev().map(|&vertex| vertex as usize) {
        taken.extend(graph.neighbors(vertex).map(|other| labels[other]));
        taken.sort_unstable();
        labels[vertex] = taken.drain(..).fold(0, |free, color| free + u32::from(color == free));
    }
}
