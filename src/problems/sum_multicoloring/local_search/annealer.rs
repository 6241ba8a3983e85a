//! What the neighbourhoods have in common.

use crate::problems::sum_multicoloring::Schedule;
use crate::solve::Random;

/// Where a stage of a run stands.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weather {
    /// From 0 to 1.
    pub progress: f64,
    /// In units of the objective.
    pub temperature: f64,
}

impl Weather {
    /// Draws the largest rise in cost that the next move may cause (Metropolis's rule).
    #[inline]
    pub fn tolerance(self, random: &mut Random) -> f64 {
        -self.temperature * (1.0 - random.unit()).ln()
    }
}

/// A schedule that changes by small moves, and remembers its best.
pub(super) trait Annealer: Send {
    /// Tries one move. Returns the work done, which is never much more than a turn.
    fn step(&mut self, weather: Weather, random: &mut Random) -> usize;

    /// The least cost so far, by its own reckoning.
    fn best_cost(&self) -> i128;

    /// A valid schedule for that cost. It costs more only if the neighbourhood ignores the machines.
    fn best(&self) -> Schedule;
}

/// The best value of each vertex. Recording a new best costs only as much as has changed since the last.
pub(super) struct Record<T> {
    pub cost: i128,
    pub values: Vec<T>,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl<T: Clone> Record<T> {
    pub fn new(values: &[T], cost: i128) -> Self {
        Self { cost, values: values.to_vec(), changed: Vec::new(), is_changed: vec![false; values.len()] }
    }

    /// Takes note of an accepted move. Returns whether it led to a new best.
    pub fn update(&mut self, moved: impl Iterator<Item = usize>, values: &[T], cost: i128) -> bool {
        let fresh = moved.filter(|&vertex| !std::mem::replace(&mut self.is_changed[vertex], true));
        self.changed.extend(fresh.map(|vertex| vertex as u32));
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
