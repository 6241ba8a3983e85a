//! Proves a loss by the local-ratio method. Vertices that all point to one another lose all but one of their number,
//! and a cycle loses one. Each is charged to the weight that the earlier ones left over, the short ones first.

use super::Digraph;
use crate::problems::subgraph::pay_for_clique;
use crate::solve::{Budget, Step};

/// The lengths up to which the passes look for cycles.
const LENGTHS: [usize; 7] = [3, 4, 5, 6, 8, 12, usize::MAX];

/// The loss on the cycles of two vertices, in O(m log n).
pub(in crate::problems) fn pay_for_two_cycles(digraph: &Digraph, residual: &mut [i64]) -> i64 {
    let pairs = digraph.arcs().filter(|&[from, to]| from < to && digraph.has_arc(to, from));
    pairs.map(|pair| pay_for_clique(&mut pair.map(|vertex| vertex as u32), 1, residual)).sum()
}

/// A loss that no solution is below. If the budget ends it is what has been proved so far.
pub(super) fn bound(digraph: &Digraph, weights: &[i64], budget: &Budget) -> i64 {
    let mut packing = Packing {
        digraph,
        residual: weights.to_vec(),
        lost: 0,
        parents: vec![None; digraph.len()],
        reached: Vec::new(),
    };
    // Vertices with few arcs go first, since their cycles stand in the way of few others.
    let mut roots: Vec<usize> = (0..digraph.len()).filter(|&vertex| digraph.degree(vertex) > 0).collect();
    roots.sort_by_key(|&vertex| digraph.degree(vertex));
    if packing.pay_for_cliques(&roots, budget).is_ok() {
        _ = packing.pay_for_cycles(roots, budget);
    }
    packing.lost
}

struct Packing<'a> {
    digraph: &'a Digraph,
    residual: Vec<i64>,
    lost: i64,
    /// The tree of the last breadth-first search, and its vertices with their depths.
    parents: Vec<Option<usize>>,
    reached: Vec<(usize, usize)>,
}

/// What a search from one root found.
enum Found {
    Cycle(Vec<u32>),
    NoShortCycle,
    NoCycle,
}

impl Packing<'_> {
    fn pay_for_cliques(&mut self, roots: &[usize], budget: &Budget) -> Step {
        let digraph = self.digraph;
        let are_mutual = |u: usize, v: usize| digraph.has_arc(u, v) && digraph.has_arc(v, u);
        for &root in roots {
            while self.residual[root] > 0 {
                let mut clique = vec![root as u32];
                for other in digraph.successors(root).filter(|&other| self.residual[other] > 0) {
                    budget.spend(16 * clique.len())?;
                    if clique.iter().all(|&member| are_mutual(member as usize, other)) {
                        clique.push(other as u32);
                    }
                }
                budget.spend(16 + digraph.degree(root))?;
                if clique.len() == 1 {
                    break;
                }
                self.lost += pay_for_clique(&mut clique, 1, &mut self.residual);
            }
        }
        Ok(())
    }

    fn pay_for_cycles(&mut self, roots: Vec<usize>, budget: &Budget) -> Step {
        for length in LENGTHS {
            for &root in &roots {
                while self.residual[root] > 0 {
                    match self.shortest_cycle(root, length, budget)? {
                        Found::Cycle(mut cycle) => {
                            let all_but_one = cycle.len() - 1;
                            self.lost += pay_for_clique(&mut cycle, all_but_one, &mut self.residual);
                        }
                        Found::NoShortCycle => break,
                        // No later search need pass through it.
                        Found::NoCycle => self.residual[root] = 0,
                    }
                }
            }
        }
        Ok(())
    }

    /// Searches breadth first, among the vertices with weight left, for a cycle of at most `length` through `root`.
    fn shortest_cycle(&mut self, root: usize, length: usize, budget: &Budget) -> Step<Found> {
        for (vertex, _) in self.reached.drain(..) {
            self.parents[vertex] = None;
        }
        self.reached.push((root, 1));
        let mut found = Found::NoCycle;
        let mut next = 0;
        while let Some(&(vertex, depth)) = self.reached.get(next) {
            budget.spend(8 + 4 * self.digraph.successors(vertex).len())?;
            for other in self.digraph.successors(vertex).filter(|&other| self.residual[other] > 0) {
                if other == root {
                    let way_back = std::iter::successors(Some(vertex), |&vertex| self.parents[vertex]);
                    return Ok(Found::Cycle(way_back.map(|vertex| vertex as u32).collect()));
                } else if depth == length {
                    found = Found::NoShortCycle;
                } else if self.parents[other].is_none() {
                    self.parents[other] = Some(vertex);
                    self.reached.push((other, depth + 1));
                }
            }
            next += 1;
        }
        Ok(found)
    }
}
