//! A directed graph that shrinks under the contraction rules of Levy and Low (1988), here with weights.
//!
//! A vertex with a self-loop must be removed. One with no way in or no way out lies on no cycle. One whose only
//! predecessor, or only successor, is no heavier need never be removed, since that neighbour breaks all its cycles; it
//! is *bypassed*, by an arc from each of its predecessors to each of its successors.

use super::Digraph;
use crate::solve::{Budget, Step};

#[derive(Clone)]
pub(super) struct Contraction<'a> {
    weights: &'a [i64],
    /// Sorted lists, which may hold self-loops. Those of a vertex that is gone are empty.
    successors: Vec<Vec<u32>>,
    predecessors: Vec<Vec<u32>>,
    /// The vertices whose arcs have changed since the rules last looked at them.
    pending: Vec<u32>,
    pub removed: Vec<u32>,
    pub loss: i64,
    /// Each vertex that a rule bypassed, with the neighbour that stands in for it, in that order.
    pub stand_ins: Vec<[u32; 2]>,
}

impl<'a> Contraction<'a> {
    pub fn new(digraph: &Digraph, weights: &'a [i64], budget: &Budget) -> Step<Self> {
        let mut successors = Vec::with_capacity(digraph.len());
        let mut predecessors = Vec::with_capacity(digraph.len());
        for vertex in 0..digraph.len() {
            budget.spend(64 + digraph.degree(vertex))?;
            successors.push(digraph.successors(vertex).map(|other| other as u32).collect());
            predecessors.push(digraph.predecessors(vertex).map(|other| other as u32).collect());
        }
        let pending = (0..digraph.len() as u32).collect();
        Ok(Self { weights, successors, predecessors, pending, removed: Vec::new(), loss: 0, stand_ins: Vec::new() })
    }

    /// What is left, on the same numbers. Once it is reduced it has no self-loop to drop.
    pub fn digraph(&self) -> Digraph {
        let arcs = self.successors.iter().zip(0..).flat_map(|(list, from)| list.iter().map(move |&to| [from, to]));
        Digraph::new(self.successors.len(), &arcs.collect::<Vec<_>>())
    }

    /// Applies the rules until none applies.
    pub fn reduce(&mut self, budget: &Budget) -> Step {
        while let Some(vertex) = self.pending.pop() {
            let before = &self.predecessors[vertex as usize];
            let after = &self.successors[vertex as usize];
            let weight = self.weights[vertex as usize];
            let stand_in = [before, after].into_iter().find_map(|neighbours| match neighbours[..] {
                [only] if self.weights[only as usize] <= weight => Some(only),
                _ => None,
            });
            budget.spend(16)?;
            if before.is_empty() || after.is_empty() {
                self.detach(vertex, budget)?;
            } else if weight == 0 || after.binary_search(&vertex).is_ok() {
                self.remove(vertex, budget)?;
            } else if let Some(stand_in) = stand_in {
                self.stand_ins.push([vertex, stand_in]);
                self.bypass(vertex, budget)?;
            }
        }
        Ok(())
    }

    /// Puts a vertex into the feedback set.
    pub fn remove(&mut self, vertex: u32, budget: &Budget) -> Step {
        self.removed.push(vertex);
        self.loss += self.weights[vertex as usize];
        self.detach(vertex, budget).map(drop)
    }

    /// Keeps a vertex for good. It must have no self-loop.
    pub fn bypass(&mut self, vertex: u32, budget: &Budget) -> Step {
        let [before, after] = self.detach(vertex, budget)?;
        for &from in &before {
            for &to in &after {
                insert(&mut self.successors[from as usize], to, budget)?;
                insert(&mut self.predecessors[to as usize], from, budget)?;
            }
        }
        Ok(())
    }

    /// Takes away the arcs at a vertex, and returns its predecessors and its successors.
    fn detach(&mut self, vertex: u32, budget: &Budget) -> Step<[Vec<u32>; 2]> {
        let before = std::mem::take(&mut self.predecessors[vertex as usize]);
        let after = std::mem::take(&mut self.successors[vertex as usize]);
        for &from in &before {
            delete(&mut self.successors[from as usize], vertex, budget)?;
        }
        for &to in &after {
            delete(&mut self.predecessors[to as usize], vertex, budget)?;
        }
        self.pending.extend(before.iter().chain(&after));
        Ok([before, after])
    }
}

fn insert(list: &mut Vec<u32>, vertex: u32, budget: &Budget) -> Step {
    if let Err(at) = list.binary_search(&vertex) {
        list.insert(at, vertex);
    }
    budget.spend(24 + list.len() / 16)
}

fn delete(list: &mut Vec<u32>, vertex: u32, budget: &Budget) -> Step {
    if let Ok(at) = list.binary_search(&vertex) {
        list.remove(at);
    }
    budget.spend(24 + list.len() / 16)
}
