//! The ways to solve an instance, and to judge a caller's batching.

use std::sync::Arc;

use super::algorithms::ALGORITHMS;
use super::certify::certify;
use super::check::check;
use super::pool::PoolView;
use super::{Batching, Certified, Instance, Scenario};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, solve_alone};

impl Instance {
    /// Finds the batching with the least upper bound on its regret that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Certified>, Error> {
        solve_alone(self, options)
    }

    /// Finds out what the budget allows about the regret of a caller's batching. One that is not valid gets only what
    /// holds for any batching, and is left for the checker to refuse.
    fn certified(&self, batching: Batching, budget: &Budget) -> Certified {
        let incumbent = Incumbent::new(Self::SENSE);
        if self.lowest.check(&batching).is_ok() {
            _ = certify(&PoolView::open(self, &incumbent, budget), "initial", &batching, false, budget);
        }
        if let Some(best) = incumbent.best() {
            return best.solution.clone();
        }
        let worst_case = Arc::new(Scenario::against(self, batching.labels().to_vec(), self.high()));
        Certified { upper_bound: self.high().iter().sum(), batching, worst_case }
    }
}

impl Problem for Instance {
    type Solution = Certified;
    type Placement = u32;

    const NAME: &'static str = "robust-coloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        PoolView::open(self, incumbent, budget).submit_all_high("first-fit");
    }

    fn check(&self, certified: &Certified) -> Result<i64, Vec<Finding>> {
        check(self, certified)
    }

    fn assemble(&self, batches: Vec<u32>, budget: &Budget) -> Certified {
        self.certified(Batching::in_order(batches), budget)
    }

    fn repair(&self, batches: &[Option<u32>], budget: &Budget) -> Option<Certified> {
        Some(self.certified(self.highest.repair(batches, budget)?, &budget.share(0.5)))
    }
}
