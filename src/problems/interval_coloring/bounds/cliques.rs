//! Exact search for the heaviest clique.
//!
//! Each vertex in turn is taken as the clique's member of least degree, which leaves at most √(2m) candidates, and
//! those are searched by branch and bound on bitsets. The bound covers the candidates' weights with independent sets,
//! splitting a weight over several sets where that helps: a clique gains from each set at most what the set is worth.

use std::cmp::Reverse;

use super::prove_clique;
use crate::graph::{BitMatrix, Graph, bits};
use crate::problems::interval_coloring::{Instance, Layout};
use crate::solve::{Budget, Incumbent, Step};

const OUTSIDE: u32 = u32::MAX;

/// A search that resumes at the vertex where it was stopped.
pub(in crate::problems::interval_coloring) struct CliqueSearch<'a> {
    instance: &'a Instance,
    graph: &'a Graph,
    next_root: usize,
    /// The position of each vertex among the candidates of the current root.
    position: Vec<u32>,
}

/// One depth of the search.
struct Frame {
    weight: i64,
    candidates: Vec<u64>,
    /// Each candidate with a limit on the cliques among it and those before it.
    branches: Vec<(usize, i64)>,
}

impl<'a> CliqueSearch<'a> {
    pub fn new(instance: &'a Instance, graph: &'a Graph) -> Self {
        Self { instance, graph, next_root: 0, position: vec![OUTSIDE; graph.len()] }
    }

    /// Proves each clique that is heavier than the bound.
    pub fn run(&mut self, incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let (graph, weights) = (self.graph, self.instance.weights());
        while self.next_root < graph.len() {
            let root = self.next_root;
            budget.spend(8 + 8 * graph.degree(root))?;
            let is_later =
                |&other: &usize| weights[other] > 0 && (graph.degree(other), other) > (graph.degree(root), root);
            let later = graph.neighbors(root).filter(is_later);
            if weights[root] + later.clone().map(|other| weights[other]).sum::<i64>() > incumbent.bound() {
                let mut candidates: Vec<usize> = later.collect();
                candidates.sort_unstable_by_key(|&other| (Reverse(graph.degree(other)), other));
                self.search(root, &candidates, incumbent, budget)?;
            }
            self.next_root += 1;
        }
        Ok(())
    }

    fn search(&mut self, root: usize, among: &[usize], incumbent: &Incumbent<Layout>, budget: &Budget) -> Step {
        let adjacency = self.adjacency(among, budget)?;
        let weights: Vec<i64> = among.iter().map(|&vertex| self.instance.weights()[vertex]).collect();
        let frame = |weight, candidates: Vec<u64>| {
            cover(&adjacency, &weights, &candidates, budget).map(|branches| Frame { weight, candidates, branches })
        };
        let (mut clique, mut frames) =
            (vec![root], vec![frame(self.instance.weights()[root], bits::full(among.len()))?]);
        while let Some(top) = frames.last_mut() {
            let Some((chosen, _)) = top.branches.pop().filter(|(_, gain)| top.weight + gain > incumbent.bound()) else {
                if top.weight > incumbent.bound() {
                    prove_clique(self.instance, clique.iter().copied(), incumbent);
                }
                frames.pop();
                clique.pop();
                continue;
            };
            bits::remove(&mut top.candidates, chosen);
            let candidates = top.candidates.iter().zip(&adjacency[chosen]).map(|(a, b)| a & b).collect();
            let child = frame(top.weight + weights[chosen], candidates)?;
            clique.push(among[chosen]);
            frames.push(child);
        }
        Ok(())
    }

    fn adjacency(&mut self, among: &[usize], budget: &Budget) -> Step<BitMatrix> {
        let mut adjacency = BitMatrix::new(among.len(), among.len());
        among.iter().zip(0..).for_each(|(&vertex, at)| self.position[vertex] = at);
        let filled = among.iter().enumerate().try_for_each(|(row, &vertex)| {
            // Looking the candidates up is quicker than reading all the neighbours of a hub.
            if self.graph.degree(vertex) > 16 * among.len() {
                let adjacent = (0..among.len()).filter(|&at| self.graph.has_edge(vertex, among[at]));
                adjacent.for_each(|at| bits::insert(&mut adjacency[row], at));
            } else {
                let adjacent = self.graph.neighbors(vertex).map(|other| self.position[other]);
                adjacent.filter(|&at| at != OUTSIDE).for_each(|at| bits::insert(&mut adjacency[row], at as usize));
            }
            budget.spend(2 * self.graph.degree(vertex).min(16 * among.len()))
        });
        among.iter().for_each(|&vertex| self.position[vertex] = OUTSIDE);
        filled.map(|()| adjacency)
    }
}

/// The candidates in the order in which their weights get covered, each with the worth of the sets used by then.
fn cover(adjacency: &BitMatrix, weights: &[i64], candidates: &[u64], budget: &Budget) -> Step<Vec<(usize, i64)>> {
    let (mut uncovered, mut left) = (candidates.to_vec(), weights.to_vec());
    let (mut covered, mut total, mut open, mut set) = (Vec::new(), 0, Vec::new(), Vec::new());
    budget.spend(128 + weights.len() / 4)?;
    loop {
        open.clone_from(&uncovered);
        while let Some(vertex) = bits::first(&open) {
            bits::remove(&mut open, vertex);
            open.iter_mut().zip(&adjacency[vertex]).for_each(|(open, around)| *open &= !around);
            set.push(vertex);
        }
        let Some(worth) = set.iter().map(|&vertex| left[vertex]).min() else { return Ok(covered) };
        budget.spend(set.len() * (12 + open.len()))?;
        total += worth;
        for vertex in set.drain(..) {
            left[vertex] -= worth;
            if left[vertex] == 0 {
                bits::remove(&mut uncovered, vertex);
                covered.push((vertex, total));
            }
        }
    }
}
