//! A directed graph with every arc listed from both its ends.

use crate::graph::Lists;
use crate::solve::{Budget, Step};

/// It has no self-loop and no repeated arc, and each list is sorted.
#[derive(Debug, Clone)]
pub(in crate::problems) struct Digraph {
    successors: Lists,
    predecessors: Lists,
}

impl Digraph {
    /// Drops self-loops and repeats. Every end must be below `vertices`.
    pub fn new(vertices: usize, arcs: &[[u32; 2]]) -> Self {
        let arcs = arcs.iter().filter(|[from, to]| from != to).map(|&[from, to]| (from, to));
        let successors = Lists::grouped(vertices, arcs).into_sets();
        Self { predecessors: successors.inverted(vertices), successors }
    }

    pub fn len(&self) -> usize {
        self.successors.len()
    }

    pub fn arc_count(&self) -> usize {
        self.successors.total()
    }

    #[inline]
    pub fn successors(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.successors[vertex].iter().map(|&other| other as usize)
    }

    #[inline]
    pub fn predecessors(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.predecessors[vertex].iter().map(|&other| other as usize)
    }

    /// The arcs at a vertex, in and out.
    #[inline]
    pub fn degree(&self, vertex: usize) -> usize {
        self.successors[vertex].len() + self.predecessors[vertex].len()
    }

    pub fn has_arc(&self, from: usize, to: usize) -> bool {
        self.successors[from].binary_search(&(to as u32)).is_ok()
    }

    pub fn arcs(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.len()).flat_map(|from| self.successors(from).map(move |to| [from, to]))
    }

    /// The strongly connected component of each vertex under the arcs that are `followed`, named after one of its
    /// members. This is Kosaraju and Sharir's method, in O(n + m).
    pub fn strong_components(&self, followed: impl Fn(usize, usize) -> bool, budget: &Budget) -> Step<Vec<u32>> {
        let mut finished = Vec::with_capacity(self.len());
        let mut is_reached = vec![false; self.len()];
        let mut path = Vec::new();
        for root in 0..self.len() {
            if !std::mem::replace(&mut is_reached[root], true) {
                path.push((root, self.successors(root)));
            }
            while let Some((vertex, successors)) = path.last_mut() {
                let vertex = *vertex;
                if let Some(next) = successors.find(|&next| !is_reached[next] && followed(vertex, next)) {
                    is_reached[next] = true;
                    path.push((next, self.successors(next)));
                } else {
                    budget.spend(16 + 8 * self.degree(vertex))?;
                    finished.push(vertex);
                    path.pop();
                }
            }
        }

        const NONE: u32 = u32::MAX;
        let mut components = vec![NONE; self.len()];
        let mut waiting = Vec::new();
        for root in finished.into_iter().rev() {
            waiting.push(root);
            while let Some(vertex) = waiting.pop() {
                if components[vertex] == NONE {
                    budget.spend(16 + 8 * self.degree(vertex))?;
                    components[vertex] = root as u32;
                    waiting.extend(
                        self.predecessors(vertex).filter(|&from| components[from] == NONE && followed(from, vertex)),
                    );
                }
            }
        }
        Ok(components)
    }
}
