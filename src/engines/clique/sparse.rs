//! The heaviest clique of a graph that is too large for a matrix.
//!
//! Each vertex in turn is the *root*: the clique's member of least degree. That leaves at most √(2m) candidates, which
//! get a matrix of their own.

use std::cmp::Reverse;

use super::model::Weighted;
use super::search::Search;
use crate::engines::params;
use crate::graph::{BitMatrix, Graph, bits};
use crate::solve::{Budget, Step};

params! {
    struct Params in "clique" {
        /// A vertex with more neighbours than this many times the candidates looks those up, and does not read its own.
        hub_ratio: usize = 16,
    }
}

const OUTSIDE: u32 = u32::MAX;

/// A search that resumes at the root where it was stopped.
pub(crate) struct SparseSearch<'a> {
    graph: &'a Graph,
    weights: &'a [i64],
    next_root: usize,
    /// The position of each vertex among the candidates of the present root.
    positions: Vec<u32>,
    search: Search,
}

impl<'a> SparseSearch<'a> {
    /// `name` is that of its line in the log.
    pub fn new(name: &'static str, graph: &'a Graph, weights: &'a [i64]) -> Self {
        Self { graph, weights, next_root: 0, positions: vec![OUTSIDE; graph.len()], search: Search::new(name) }
    }

    /// Reports cliques that weigh more than `to_beat`, until there is none.
    ///
    /// `found` returns the weight to beat from then on, or `None` to end the search.
    pub fn resume(&mut self, to_beat: i64, budget: &Budget, mut found: impl FnMut(&[usize]) -> Option<i64>) -> Step {
        let Self { graph, weights, .. } = *self;
        let mut goal = Some(to_beat);
        while let Some(to_beat) = goal
            && self.next_root < graph.len()
        {
            let root = self.next_root;
            budget.spend(8 + 8 * graph.degree(root))?;
            let rank = |vertex: usize| (graph.degree(vertex), vertex);
            let later = graph.neighbors(root).filter(|&other| weights[other] > 0 && rank(other) > rank(root));
            if weights[root] + later.clone().map(|other| weights[other]).sum::<i64>() > to_beat {
                let mut among: Vec<usize> = later.collect();
                among.sort_unstable_by_key(|&other| (Reverse(graph.degree(other)), other));
                let adjacency = &self.adjacency(&among, budget)?;
                let own_weights: Vec<i64> = among.iter().map(|&vertex| weights[vertex]).collect();
                let mut model = Weighted::<false> { adjacency, weights: &own_weights };
                self.search.run(&mut model, &bits::full(among.len()), to_beat - weights[root], budget, |rest, _| {
                    let clique: Vec<usize> = rest.iter().map(|&at| among[at as usize]).chain([root]).collect();
                    goal = found(&clique);
                    goal.map(|to_beat| to_beat - weights[root])
                })?;
            }
            self.next_root += 1;
        }
        Ok(())
    }

    fn adjacency(&mut self, among: &[usize], budget: &Budget) -> Step<BitMatrix> {
        let hub_degree = Params::get().hub_ratio * among.len();
        budget.spend(among.iter().map(|&vertex| 2 * self.graph.degree(vertex).min(hub_degree)).sum())?;
        for (&vertex, position) in among.iter().zip(0..) {
            self.positions[vertex] = position;
        }
        let mut adjacency = BitMatrix::new(among.len(), among.len());
        for (row, &vertex) in among.iter().enumerate() {
            let row = &mut adjacency[row];
            if self.graph.degree(vertex) > hub_degree {
                bits::extend(row, (0..among.len()).filter(|&at| self.graph.has_edge(vertex, among[at])));
            } else {
                let positions = self.graph.neighbors(vertex).map(|other| self.positions[other]);
                bits::extend(row, positions.filter(|&at| at != OUTSIDE).map(|at| at as usize));
            }
        }
        for &vertex in among {
            self.positions[vertex] = OUTSIDE;
        }
        Ok(adjacency)
    }
}
