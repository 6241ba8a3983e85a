//! The colouring bound, which also chooses the vertices to branch on.

use super::model::{Model, compatible};
use crate::graph::bits;
use crate::solve::{Budget, Step};

/// A candidate, with a bound on the cliques among it and the candidates that were coloured before it.
pub(super) type Branch = (u32, i64);

/// Space for colouring the candidates of one node after another.
#[derive(Default)]
pub(super) struct ColoringBound {
    uncolored: Vec<u64>,
    /// The vertices that may still join the present class.
    open: Vec<u64>,
    class: Vec<u32>,
    /// The part of each weight that no class has taken yet.
    residuals: Vec<i64>,
}

impl ColoringBound {
    /// Lists the candidates whose bound is above `to_beat`, in rising order of it. Any better clique holds one.
    pub fn choose_branches<M: Model>(
        &mut self,
        model: &M,
        candidates: &[u64],
        to_beat: i64,
        branches: &mut Vec<Branch>,
        budget: &Budget,
    ) -> Step {
        branches.clear();
        candidates.clone_into(&mut self.uncolored);
        self.open.resize(candidates.len(), 0);
        let work_per_vertex = 8 + candidates.len();
        if M::UNWEIGHTED {
            self.color(model, to_beat, branches);
            return budget.spend((bits::count(candidates) + 2) * work_per_vertex);
        }
        self.residuals.resize(self.residuals.len().max(64 * candidates.len()), 0);
        for vertex in bits::ones(candidates) {
            self.residuals[vertex] = model.weight(vertex);
        }
        budget.spend(4 * work_per_vertex + 2 * bits::count(candidates))?;
        let mut bound = 0;
        loop {
            self.class.clear();
            self.open.copy_from_slice(&self.uncolored);
            while let Some(vertex) = take_into_class(model, &mut self.open) {
                self.class.push(vertex as u32);
            }
            let Some(worth) = self.class.iter().map(|&vertex| self.residuals[vertex as usize]).min() else {
                return Ok(());
            };
            budget.spend(10 + self.class.len() * work_per_vertex)?;
            bound += worth;
            for &vertex in &self.class {
                self.residuals[vertex as usize] -= worth;
                if self.residuals[vertex as usize] == 0 {
                    bits::remove(&mut self.uncolored, vertex as usize);
                    if bound > to_beat {
                        branches.push((vertex, bound));
                    }
                }
            }
        }
    }

    /// Without weights, each vertex is in one class and each class is worth 1.
    fn color(&mut self, model: &impl Model, to_beat: i64, branches: &mut Vec<Branch>) {
        let uncolored = &mut self.uncolored[..];
        let open = &mut self.open[..];
        let mut bound = 0;
        while bits::first(uncolored).is_some() {
            bound += 1;
            open.copy_from_slice(uncolored);
            while let Some(vertex) = take_into_class(model, open) {
                bits::remove(uncolored, vertex);
                if bound > to_beat {
                    branches.push((vertex as u32, bound));
                }
            }
        }
    }
}

/// Takes the first open vertex, and closes those that a clique could hold together with it.
#[inline]
fn take_into_class<M: Model>(model: &M, open: &mut [u64]) -> Option<usize> {
    let vertex = bits::first(open)?;
    bits::remove(open, vertex);
    for (open, &adjacent) in open.iter_mut().zip(&model.adjacency()[vertex]) {
        *open &= !compatible::<M>(adjacent);
    }
    Some(vertex)
}
