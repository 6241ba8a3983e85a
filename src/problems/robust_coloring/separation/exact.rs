//! Decides whether a batching can regret a given amount, by the exact search that suits the graph.

use super::branch_and_bound::BranchAndBound;
use super::sat::SatSeparation;
use crate::graph::Graph;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

pub(in crate::problems::robust_coloring) struct ExactSeparation<'a>(Search<'a>);

enum Search<'a> {
    BranchAndBound(BranchAndBound<'a>),
    Sat(Box<SatSeparation<'a>>),
}

impl<'a> ExactSeparation<'a> {
    pub fn can_hold(graph: &Graph) -> bool {
        SatSeparation::can_hold(graph)
    }

    pub fn new(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        match BranchAndBound::new(instance, graph) {
            Some(search) => Ok(Self(Search::BranchAndBound(search))),
            None => Self::by_clauses(instance, graph, budget),
        }
    }

    pub fn by_clauses(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        Ok(Self(Search::Sat(Box::new(SatSeparation::new(instance, graph, budget)?))))
    }

    /// Finds out what holds for the alternatives to any batching, as far as the budget allows.
    pub fn prepare(&mut self, budget: &Budget) {
        if let Search::Sat(search) = &mut self.0 {
            search.prove_levels(budget);
        }
    }

    /// A scenario in which `batching` regrets `regret` or more, or `None` if there is none.
    pub fn find(&mut self, batching: &Batching, regret: i64, budget: &Budget) -> Step<Option<Scenario>> {
        match &mut self.0 {
            Search::BranchAndBound(search) => search.find(batching, regret, budget),
            Search::Sat(search) => search.find(batching, regret, budget),
        }
    }
}
