//! What the neighbourhoods have in common.

use crate::engines::annealing::Model;
use crate::problems::sum_multicoloring::Schedule;

/// A schedule that changes by small moves, and remembers its best.
pub(super) trait Annealer: Model + Send {
    /// The least cost so far, by its own reckoning.
    fn best_cost(&self) -> i128;

    /// A valid schedule for that cost. It costs more only if the neighbourhood ignores the machines.
    fn best(&self) -> Schedule;
}

/// The best value of each vertex. Recording a new best costs only as much as has changed since the last.
pub(super) struct Best<T> {
    pub cost: i128,
    pub values: Vec<T>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl<T: Clone> Best<T> {
    pub fn new(values: &[T], cost: i128) -> Self {
        Self { cost, values: values.to_vec(), changed: Vec::new(), is_changed: vec![false; values.len()] }
    }

    /// Takes note of an accepted move. Returns whether it led to a new best.
    pub fn update(&mut self, moved: impl Iterator<Item = usize>, values: &[T], cost: i128) -> bool {
        for vertex in moved {
            if !self.is_changed[vertex] {
                self.is_changed[vertex] = true;
                self.changed.push(vertex as u32);
            }
        }
        if cost >= self.cost {
            return false;
        }
        for vertex in self.changed.drain(..).map(|vertex| vertex as usize) {
            self.values[vertex].clone_from(&values[vertex]);
            self.is_changed[vertex] = false;
        }
        self.cost = cost;
        true
    }
}
