//! The parts of an undirected graph, and depth-first branch and bound on their labels.

use super::{Best, OPEN, Part, Walk, loss};
use crate::graph::Graph;
use crate::solve::{Budget, Step};

/// What the vertices that stay must be: colourable, or a forest.
pub(in crate::problems) trait Property: Sync {
    /// Settles the [`OPEN`] labels that need no branching, and proves a loss among those that remain. If the budget
    /// ends it returns what it has proved so far.
    fn bound(&self, component: &Component, labels: &mut [u32], budget: &Budget) -> i64;

    /// An open vertex and the labels to try for it, the most promising last. `None` if no vertex is open.
    fn branches(&self, component: &Component, labels: &[u32]) -> Option<(usize, Vec<u32>)>;

    /// A random walk that starts at a solution.
    fn walk<'a>(&self, component: &'a Component, labels: Vec<u32>) -> impl Walk + 'a;
}

/// A connected graph with weights.
pub(in crate::problems) struct Component {
    pub graph: Graph,
    pub weights: Vec<i64>,
}

impl<P: Property> Part for (&P, Component) {
    fn weights(&self) -> &[i64] {
        &self.1.weights
    }

    fn size(&self) -> usize {
        self.1.graph.len() + 2 * self.1.graph.edge_count()
    }

    fn bound(&self, budget: &Budget) -> i64 {
        let (property, component) = self;
        let mut labels = vec![OPEN; component.graph.len()];
        property.bound(component, &mut labels, budget) + loss(&labels, &component.weights)
    }

    fn branch_and_bound(&self, best: &mut Best, budget: &Budget) -> Step {
        let (property, component) = self;
        let mut nodes = vec![vec![OPEN; component.graph.len()]];
        while !best.is_optimal()
            && let Some(mut labels) = nodes.pop()
        {
            budget.spend(4 * self.size())?;
            let least = property.bound(component, &mut labels, budget) + loss(&labels, &component.weights);
            if least >= best.loss {
                continue;
            }
            let Some((vertex, choices)) = property.branches(component, &labels) else {
                best.offer(&labels, least);
                continue;
            };
            for label in choices {
                labels[vertex] = label;
                nodes.push(labels.clone());
            }
        }
        best.bound = best.loss;
        Ok(())
    }

    fn walk(&self, labels: Vec<u32>) -> impl Walk {
        self.0.walk(&self.1, labels)
    }
}
