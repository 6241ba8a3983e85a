//! One strongly connected part, and branch and reduce on it: a vertex is removed or bypassed, and the rules run again.

use super::annealing::TopologicalOrder;
use super::contraction::Contraction;
use super::{Digraph, packing};
use crate::problems::subgraph::{Best, OUT, Part, Walk};
use crate::solve::{Budget, Step};

pub(in crate::problems) struct StrongPart {
    pub digraph: Digraph,
    pub weights: Vec<i64>,
}

impl Part for StrongPart {
    fn weights(&self) -> &[i64] {
        &self.weights
    }

    fn size(&self) -> usize {
        self.digraph.len() + 2 * self.digraph.arc_count()
    }

    fn bound(&self, budget: &Budget) -> i64 {
        packing::bound(&self.digraph, &self.weights, budget)
    }

    fn branch_and_bound(&self, best: &mut Best, budget: &Budget) -> Step {
        let mut nodes = vec![Contraction::new(&self.digraph, &self.weights, budget)?];
        while !best.is_optimal()
            && let Some(mut node) = nodes.pop()
        {
            node.reduce(budget)?;
            let rest = node.digraph();
            budget.spend(40 * rest.len() + 16 * rest.arc_count())?;
            if node.loss + packing::bound(&rest, &self.weights, budget) >= best.loss {
                continue;
            }
            let paths_through = |vertex| rest.predecessors(vertex).len() * rest.successors(vertex).len();
            let on_cycles = (0..rest.len()).filter(|&vertex| paths_through(vertex) > 0);
            let urgency = |&vertex: &usize| paths_through(vertex) as u128 * (1 + self.weights[vertex] as u128).isqrt();
            let Some(vertex) = on_cycles.max_by_key(urgency) else {
                let mut labels = vec![0; rest.len()];
                for &vertex in &node.removed {
                    labels[vertex as usize] = OUT;
                }
                best.offer(&labels, node.loss);
                continue;
            };
            let mut kept = node.clone();
            kept.bypass(vertex as u32, budget)?;
            node.remove(vertex as u32, budget)?;
            nodes.extend([kept, node]);
        }
        best.bound = best.loss;
        Ok(())
    }

    fn walk(&self, labels: Vec<u32>) -> impl Walk {
        TopologicalOrder::new(&self.digraph, &self.weights, labels)
    }
}
