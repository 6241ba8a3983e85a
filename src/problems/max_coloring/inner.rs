//! Max-coloring as a step in the solving of something else.

use super::{Batching, Instance, auto};
use crate::solve::{Budget, Incumbent, Problem, Sense, Standing};

impl Instance {
    /// Runs `auto` within `budget`, or until it reaches `target`. It never does worse than a valid `start`.
    ///
    /// Inside a portfolio's task, pass [`Budget::inner`] so that it starts no threads of its own.
    pub(crate) fn solve_within(
        &self,
        start: Option<Vec<u32>>,
        target: Option<i64>,
        budget: &Budget,
    ) -> Standing<Batching> {
        let incumbent = Incumbent::new(Sense::Minimize).with_target(target);
        start.into_iter().for_each(|labels| _ = self.offer(&incumbent, "initial", labels));
        self.solve_into(&incumbent, budget);
        incumbent.standing()
    }

    /// Runs `auto` on an incumbent of the caller's, whose watcher then hears of each improvement.
    pub(crate) fn solve_into(&self, incumbent: &Incumbent<Batching>, budget: &Budget) {
        let budget = &budget.until(incumbent.signal());
        self.open(incumbent, budget);
        _ = budget.check().and_then(|()| auto::improve(self, incumbent, budget));
    }
}
