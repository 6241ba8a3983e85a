//! The ways to solve an instance: for a caller, and for the driver.

use super::algorithms::ALGORITHMS;
use super::check::check;
use super::{Batching, Instance};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, RuleSet, solve_alone};

impl Instance {
    /// Finds the best batching of the edges that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Batching>, Error> {
        solve_alone(self, options)
    }
}

impl Problem for Instance {
    type Solution = Batching;
    type Placement = u32;

    const NAME: &'static str = "edge-coloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn rule_set(&self) -> RuleSet {
        self.rules_in_force()
    }

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        if let Some(reason) = &self.floor().obstacle {
            return incumbent.refute(reason.clone());
        }
        incumbent.prove(self.floor().total());
        if let Some(labels) = self.greedy(&budget.share(0.3)) {
            self.offer(incumbent, "greedy", labels);
        }
    }

    fn check(&self, batching: &Batching) -> Result<i64, Vec<Finding>> {
        check(self, batching)
    }

    fn assemble(&self, batches: Vec<u32>, _: &Budget) -> Batching {
        Batching::in_order(batches)
    }

    fn repair(&self, batches: &[Option<u32>], budget: &Budget) -> Option<Batching> {
        self.line_graph.repair(batches, budget)
    }
}
