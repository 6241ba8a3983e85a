//! Levels from cliques: add the vertices from the heaviest down, and each time the largest clique grows, one more
//! batch lasts at least that vertex's weight.

use itertools::Itertools;

use crate::engines::{clique, params};
use crate::graph::{BitMatrix, bits};
use crate::problems::max_coloring::kernel::{Kernel, KernelView};
use crate::problems::max_coloring::levels::Levels;
use crate::solve::{Budget, Step};

params! {
    struct Params in "max_coloring.cliques" {
        /// The work that a first look spends on one vertex, and for each vertex and edge on the whole graph.
        glance_per_vertex: u64 = 20_000,
        glance_per_entry: u64 = 60,
        /// Without an adjacency matrix, cliques are sought among this many of a vertex's heaviest neighbours.
        most_neighbors: usize = 2048,
    }
}

/// A pass over the vertices that can be interrupted.
pub(in crate::problems::max_coloring) struct CliqueLevels {
    next: usize,
    search: clique::Search,
}

impl Default for CliqueLevels {
    fn default() -> Self {
        Self { next: 0, search: clique::Search::new("max_coloring.cliques") }
    }
}

impl CliqueLevels {
    /// The kernel's floor, raised by the cliques that are quick to find.
    pub fn at_a_glance(kernel: &Kernel, budget: &Budget) -> Levels {
        let Params { glance_per_vertex, glance_per_entry, .. } = *Params::get();
        let entries = (kernel.len() + kernel.graph.edge_count()) as u64;
        let budget = budget.slice(50 * glance_per_vertex + glance_per_entry * entries);
        let mut levels = kernel.floor.clone();
        let mut pass = Self::default();
        for (vertex, &weight) in kernel.weights.iter().enumerate() {
            let size = levels.lasting(weight) + 1;
            if size <= kernel.graph.degree(vertex) + 1 {
                let glance = budget.slice(glance_per_vertex + 4 * (size * kernel.graph.degree(vertex)) as u64);
                if pass.ends_clique(kernel, vertex, size, &glance) == Ok(true) {
                    levels.raise(size, weight);
                }
            }
            if budget.spend(8).is_err() {
                break;
            }
        }
        levels
    }

    /// Raises the levels by all cliques of a chordal kernel: each lies within a vertex and its earlier neighbours.
    pub fn of_chordal(view: &KernelView, elimination_order: &[u32], budget: &Budget) -> Step {
        let kernel = &view.kernel;
        let mut levels = Levels::default();
        let mut seen = vec![false; kernel.len()];
        for vertex in elimination_order.iter().map(|&vertex| vertex as usize) {
            budget.spend(4 + 4 * kernel.graph.degree(vertex))?;
            let clique = kernel.graph.neighbors(vertex).filter(|&other| seen[other]).merge([vertex]);
            levels.raise_by_clique(clique.map(|member| kernel.weights[member]));
            seen[vertex] = true;
        }
        for (&duration, count) in levels.durations().iter().zip(1..) {
            view.raise(count, duration);
        }
        Ok(())
    }

    /// Goes on with the exact pass. Work on the current vertex is lost when the budget ends.
    pub fn resume(&mut self, view: &KernelView, budget: &Budget) -> Step {
        let mut levels = view.levels();
        while let Some(&weight) = view.kernel.weights.get(self.next) {
            let size = levels.lasting(weight) + 1;
            if self.ends_clique(&view.kernel, self.next, size, budget)? {
                levels.raise(size, weight);
                view.raise(size, weight);
            } else {
                self.next += 1;
            }
        }
        Ok(())
    }

    /// Whether `vertex` is the last of some clique of `size` vertices.
    fn ends_clique(&mut self, kernel: &Kernel, vertex: usize, size: usize, budget: &Budget) -> Step<bool> {
        let earlier = |vertex: usize| {
            let around = kernel.graph.adjacent(vertex);
            &around[..around.partition_point(|&other| (other as usize) < vertex)]
        };
        budget.spend(16)?;
        if earlier(vertex).len() + 1 < size {
            return Ok(false);
        }
        if let Some(matrix) = &kernel.matrix {
            let mut candidates = bits::full(vertex);
            bits::intersect(&mut candidates, &matrix[vertex]);
            return Ok(self.search.of_size(matrix, &candidates, size - 1, budget)?.is_some());
        }
        let around = &earlier(vertex)[..earlier(vertex).len().min(Params::get().most_neighbors)];
        let mut matrix = BitMatrix::new(around.len(), around.len());
        let mut edges = 0;
        for (at, &neighbor) in around.iter().enumerate() {
            budget.spend(40 + 10 * at)?;
            let theirs = earlier(neighbor as usize);
            for other in (0..at).filter(|&other| theirs.binary_search(&around[other]).is_ok()) {
                matrix.connect(at, other);
                edges += 1;
            }
        }
        let enough_edges = 2 * edges >= (size - 1) * size.saturating_sub(2);
        Ok(enough_edges && self.search.of_size(&matrix, &bits::full(around.len()), size - 1, budget)?.is_some())
    }
}
