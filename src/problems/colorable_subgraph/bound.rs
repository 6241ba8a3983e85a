//! Proves a loss by packing obstacles: cliques with more vertices than colours left to them, and, with two colours,
//! odd cycles. Each is charged to the weight that the earlier ones left over.

use crate::graph::Graph;
use crate::problems::subgraph::pay_for_clique;
use crate::solve::{Budget, Step};

/// The depths to which the passes look for odd cycles. Short cycles use up less weight, so they go first.
const SEARCH_DEPTHS: [u32; 4] = [2, 3, 5, u32::MAX];

pub(super) struct Packing<'a> {
    pub graph: &'a Graph,
    /// 0 for a vertex that is decided.
    pub residual: Vec<i64>,
    pub lost: i64,
}

impl Packing<'_> {
    /// `blocked` has the colours that each vertex cannot take. A clique grows from one vertex, among the neighbours
    /// that have no colour left that it lacks.
    pub fn pay_for_cliques(&mut self, colors: usize, blocked: &[u128], budget: &Budget) -> Step {
        let graph = self.graph;
        let mut seeds: Vec<usize> = (0..graph.len()).filter(|&vertex| self.residual[vertex] > 0).collect();
        seeds.sort_by_key(|&vertex| (blocked[vertex].count_zeros(), graph.degree(vertex)));
        let mut clique = Vec::new();
        let mut candidates = Vec::new();
        for seed in seeds {
            let room = colors - blocked[seed].count_ones() as usize;
            let mut untried = graph.neighbors(seed);
            let fits = |other: usize, residual: &[i64]| residual[other] > 0 && blocked[seed] & !blocked[other] == 0;
            while let Some(second) = untried.find(|&other| self.residual[seed] > 0 && fits(other, &self.residual)) {
                clique.clear();
                clique.push(seed as u32);
                budget.spend(graph.degree(seed))?;
                candidates.extend(graph.neighbors(seed).filter(|&other| fits(other, &self.residual)));
                let mut joining = Some(second);
                while let Some(member) = joining {
                    budget.spend(8 * candidates.len())?;
                    clique.push(member as u32);
                    candidates.retain(|&other| graph.has_edge(member, other));
                    joining = candidates.iter().copied().max_by_key(|&other| self.residual[other]);
                }
                self.lost += pay_for_clique(&mut clique, room, &mut self.residual);
            }
        }
        Ok(())
    }

    pub fn pay_for_odd_cycles(&mut self, budget: &Budget) -> Step {
        let mut tree = Tree { places: vec![None; self.graph.len()], reached: Vec::new() };
        for depth in SEARCH_DEPTHS {
            for root in 0..self.graph.len() {
                while self.residual[root] > 0
                    && let Some(mut cycle) = self.odd_cycle_near(root, depth, &mut tree, budget)?
                {
                    let all_but_one = cycle.len() - 1;
                    self.lost += pay_for_clique(&mut cycle, all_but_one, &mut self.residual);
                }
            }
        }
        Ok(())
    }

    /// Searches breadth first for an edge within one level.
    fn odd_cycle_near(&mut self, root: usize, most: u32, tree: &mut Tree, budget: &Budget) -> Step<Option<Vec<u32>>> {
        for vertex in tree.reached.drain(..) {
            tree.places[vertex] = None;
        }
        tree.reach(root, Place { parent: root, depth: 0 });
        let mut next = 0;
        let mut cut_short = false;
        while let Some((vertex, Some(Place { depth, .. }))) = tree.reached.get(next).map(|&v| (v, tree.places[v])) {
            budget.spend(4 + 4 * self.graph.degree(vertex))?;
            for other in self.graph.neighbors(vertex).filter(|&other| self.residual[other] > 0) {
                match tree.places[other] {
                    Some(place) if place.depth == depth => return Ok(Some(tree.cycle(vertex, other))),
                    Some(_) => {}
                    None if depth < most => tree.reach(other, Place { parent: vertex, depth: depth + 1 }),
                    None => cut_short = true,
                }
            }
            next += 1;
        }
        if !cut_short {
            // The whole component is bipartite, so no other root need search it again.
            for &vertex in &tree.reached {
                self.residual[vertex] = 0;
            }
        }
        Ok(None)
    }
}

struct Tree {
    places: Vec<Option<Place>>,
    reached: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Place {
    parent: usize,
    depth: u32,
}

impl Tree {
    fn reach(&mut self, vertex: usize, place: Place) {
        self.places[vertex] = Some(place);
        self.reached.push(vertex);
    }

    /// The vertices on the paths from two of one level up to where they meet.
    fn cycle(&self, mut left: usize, mut right: usize) -> Vec<u32> {
        let parent = |vertex: usize| self.places[vertex].map_or(vertex, |place| place.parent);
        let mut cycle = Vec::new();
        while left != right {
            cycle.extend([left as u32, right as u32]);
            left = parent(left);
            right = parent(right);
        }
        cycle.push(left as u32);
        cycle
    }
}
