//! An instance of robust-coloring, and its solution.

use std::sync::Arc;

use super::algorithms::ALGORITHMS;
use super::certify::certify;
use super::check::check;
use super::contest::Contest;
use super::{Batching, Scenario};
use crate::graph::Conflicts;
use crate::problems::{check_amounts, max_coloring};
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, Sense, solve_alone};

/// Vertices with their conflicts, and the range of each one's weight.
#[derive(Debug, Clone)]
pub struct Instance {
    /// Max-coloring with every weight at the bottom of its range, and at the top.
    pub(super) lowest: max_coloring::Instance,
    pub(super) highest: max_coloring::Instance,
}

/// A batching, and what is known of its largest regret.
#[derive(Debug, Clone)]
pub struct Certified {
    pub(super) batching: Batching,
    pub(super) limit: i64,
    pub(super) worst_case: Arc<Scenario>,
}

impl Certified {
    /// The batches.
    pub fn batching(&self) -> &Batching {
        &self.batching
    }

    /// The worst scenario that was found for the batching.
    pub fn worst_case(&self) -> &Scenario {
        &self.worst_case
    }

    /// The regret in that scenario. The largest regret lies between this and the objective.
    pub fn regret_found(&self) -> i64 {
        self.worst_case.regret_of(&self.batching)
    }
}

impl Instance {
    /// An instance with a least and a greatest weight, 0 or more, for each vertex.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a weight is missing or negative, a range is empty, or the total of all is above 2⁶².
    pub fn new(conflicts: Conflicts, min_weights: Vec<i64>, max_weights: Vec<i64>) -> Result<Self, Error> {
        let lowest = max_coloring::Instance::new(conflicts.clone(), min_weights)?;
        let instance = Self { lowest, highest: max_coloring::Instance::new(conflicts, max_weights)? };
        if let Some(vertex) = (0..instance.len()).find(|&vertex| instance.low()[vertex] > instance.high()[vertex]) {
            let detail = "min_weight is above max_weight; swap or correct them at";
            return Err(Error::Invalid(Finding::new("empty_range", detail, [vertex])));
        }
        check_amounts("weights", &instance.doubled_midpoints(), instance.len())?;
        Ok(instance)
    }

    /// Finds the batching with the least limit on its regret that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Certified>, Error> {
        solve_alone(self, options)
    }

    pub(crate) fn low(&self) -> &[i64] {
        self.lowest.weights()
    }

    pub(crate) fn high(&self) -> &[i64] {
        self.highest.weights()
    }

    pub(super) fn len(&self) -> usize {
        self.low().len()
    }

    pub(super) fn conflicts(&self) -> &Conflicts {
        self.lowest.conflicts()
    }

    pub(super) fn doubled_midpoints(&self) -> Vec<i64> {
        self.low().iter().zip(self.high()).map(|(low, high)| low + high).collect()
    }

    /// The batching with these labels, in the order in which it is written.
    pub(super) fn batching(&self, labels: Vec<u32>) -> Batching {
        Batching::longest_first(labels, self.high()).0
    }

    /// Finds out what the budget allows about the regret of a caller's batching. One that is not valid gets only what
    /// holds for any batching, and is left for the checker to refuse.
    fn certified(&self, batching: Batching, budget: &Budget) -> Certified {
        let incumbent = Incumbent::new(Sense::Minimize);
        if self.lowest.check(&batching).is_ok() {
            _ = certify(&Contest::open(self, &incumbent, budget), "initial", &batching, false, budget);
        }
        incumbent.best().map(|best| best.solution.clone()).unwrap_or_else(|| {
            let worst_case = Arc::new(Scenario::against(self, batching.labels().to_vec(), self.high()));
            Certified { limit: self.high().iter().sum(), batching, worst_case }
        })
    }
}

impl Problem for Instance {
    type Solution = Certified;
    type Placement = u32;

    const NAME: &'static str = "robust-coloring";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        let contest = Contest::open(self, incumbent, budget);
        contest.offer("first-fit", contest.all_high().rival(), i64::MAX);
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
