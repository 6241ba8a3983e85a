//! The ways to solve an instance: for a caller, and for the driver.

use super::algorithms::ALGORITHMS;
use super::check::check;
use super::instance::{DIRECTED, KEPT_OF_A_CLIQUE};
use super::{Instance, Removal, directed};
use crate::problems::subgraph::pay_for_resources;
use crate::solve::{Algorithm, Budget, Error, Finding, Incumbent, Options, Outcome, Problem, RuleSet, solve_alone};

impl Instance {
    /// Finds the lightest removal that the options allow.
    ///
    /// # Errors
    /// If the options name an algorithm that does not exist or does not apply.
    pub fn solve(&self, options: &Options) -> Result<Outcome<Removal>, Error> {
        solve_alone(self, options)
    }
}

impl Problem for Instance {
    type Solution = Removal;
    type Placement = bool;

    const NAME: &'static str = "feedback-vertex-set";
    const ALGORITHMS: &'static [Algorithm<Self>] = ALGORITHMS;

    fn rule_set(&self) -> RuleSet {
        RuleSet::of([(DIRECTED, self.digraph.is_some())])
    }

    fn open(&self, incumbent: &Incumbent<Self::Solution>, budget: &Budget) {
        let mut residual = self.weights_without_loops();
        let (lost, labels) = match &self.digraph {
            Some(digraph) => (
                directed::pay_for_two_cycles(digraph, &mut residual),
                directed::greedy(digraph, &self.weights, &self.looped, |_| false),
            ),
            None => (
                pay_for_resources(&self.conflicts, KEPT_OF_A_CLIQUE, &mut residual),
                self.grow_forest(|_| true, &budget.share(0.5)),
            ),
        };
        incumbent.prove(self.weight_of_loops() + lost);
        self.offer(incumbent, "greedy", &labels);
    }

    fn check(&self, removal: &Removal) -> Result<i64, Vec<Finding>> {
        check(self, removal.removed())
    }

    fn assemble(&self, removed: Vec<bool>, _: &Budget) -> Removal {
        Removal(removed)
    }

    fn repair(&self, removed: &[Option<bool>], budget: &Budget) -> Option<Removal> {
        let was_kept = |vertex: usize| removed[vertex] == Some(false);
        Some(Removal::of(&match &self.digraph {
            Some(digraph) => directed::greedy(digraph, &self.weights, &self.looped, was_kept),
            None => self.grow_forest(was_kept, budget),
        }))
    }
}
