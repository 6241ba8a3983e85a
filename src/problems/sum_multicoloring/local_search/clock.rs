//! The clock that annealing cools by.

use std::time::Instant;

use crate::solve::Budget;

/// Counts nanoseconds, so that a run is cold when it should be however busy the machine is; or work, if the solve
/// must be repeatable. Unlike a turn's budget, it knows when the whole search ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clock {
    /// `None` if it counts work.
    started: Option<Instant>,
    start: u64,
    length: u64,
}

impl Clock {
    pub fn new(budget: &Budget) -> Self {
        Self {
            started: (!budget.is_repeatable()).then(Instant::now),
            start: budget.work_done(),
            length: budget.work_left(),
        }
    }

    pub fn now(&self, turn: &Budget) -> u64 {
        self.started.map_or_else(|| turn.work_done() - self.start, |started| started.elapsed().as_nanos() as u64)
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn left(&self, turn: &Budget) -> u64 {
        self.length.saturating_sub(self.now(turn))
    }
}
