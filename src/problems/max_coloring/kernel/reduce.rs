//! Reduction rules: they find the vertices that can be placed last, in any batching of the others, at no cost.
//!
//! A vertex is *loose* if it has fewer neighbours than there are batches certain to be long enough for it. It is
//! *dominated* if a vertex at least as heavy has all its neighbours and is not one of them: it can join that one.
//! Either way, the longest batch without a neighbour will do. Neither rule holds if batches have limited room.

use super::Kernel;
use crate::graph::{BitMatrix, bits};
use crate::problems::max_coloring::rules::UNITS_AND_SLOTS;
use crate::solve::{Budget, Method, Step};

pub(in crate::problems::max_coloring) const EASY_VERTICES: Method<fn(&Kernel, &Budget) -> Vec<u32>> =
    Method::new(UNITS_AND_SLOTS, easy_vertices);

/// The vertices to set aside, in the order found. Each was easy given only those that were left at its time.
fn easy_vertices(kernel: &Kernel, budget: &Budget) -> Vec<u32> {
    let degrees = (0..kernel.len()).map(|vertex| kernel.graph.degree(vertex) as u32).collect();
    let mut reduction = Reduction { kernel, left: bits::full(kernel.len()), degrees, aside: Vec::new() };
    // Any prefix of the vertices found is as valid as all of them.
    _ = reduction.run(budget);
    reduction.aside
}

struct Reduction<'a> {
    kernel: &'a Kernel,
    left: Vec<u64>,
    degrees: Vec<u32>,
    aside: Vec<u32>,
}

impl Reduction<'_> {
    fn run(&mut self, budget: &Budget) -> Step {
        for vertex in (0..self.kernel.len()).rev() {
            if self.is_loose(vertex) {
                self.set_aside(vertex, budget)?;
            }
        }
        let Some(matrix) = &self.kernel.matrix else { return Ok(()) };
        let mut dominators = Vec::new();
        loop {
            let before = self.aside.len();
            for vertex in (0..self.kernel.len()).rev() {
                if bits::contains(&self.left, vertex) && self.is_dominated(vertex, matrix, &mut dominators, budget)? {
                    self.set_aside(vertex, budget)?;
                }
            }
            if self.aside.len() == before {
                return Ok(());
            }
        }
    }

    fn is_loose(&self, vertex: usize) -> bool {
        let level = self.kernel.floor.durations().get(self.degrees[vertex] as usize);
        level.is_some_and(|&level| level >= self.kernel.weights[vertex]) && bits::contains(&self.left, vertex)
    }

    fn is_dominated(
        &self,
        vertex: usize,
        matrix: &BitMatrix,
        dominators: &mut Vec<u64>,
        budget: &Budget,
    ) -> Step<bool> {
        *dominators = bits::full(self.kernel.heavier_than(self.kernel.weights[vertex] - 1));
        bits::intersect(dominators, &self.left);
        bits::remove(dominators, vertex);
        for neighbor in bits::common(&matrix[vertex], &self.left) {
            budget.spend(4 + dominators.len())?;
            bits::intersect(dominators, &matrix[neighbor]);
            if bits::first(dominators).is_none() {
                break;
            }
        }
        Ok(bits::first(dominators).is_some())
    }

    /// Sets a vertex aside, and then all that this makes loose.
    fn set_aside(&mut self, vertex: usize, budget: &Budget) -> Step {
        let mut next = self.aside.len();
        self.aside.push(vertex as u32);
        bits::remove(&mut self.left, vertex);
        while let Some(&gone) = self.aside.get(next) {
            budget.spend(4 + 4 * self.kernel.graph.degree(gone as usize))?;
            for neighbor in self.kernel.graph.neighbors(gone as usize) {
                self.degrees[neighbor] -= 1;
                if self.is_loose(neighbor) {
                    self.aside.push(neighbor as u32);
                    bits::remove(&mut self.left, neighbor);
                }
            }
            next += 1;
        }
        Ok(())
    }
}
