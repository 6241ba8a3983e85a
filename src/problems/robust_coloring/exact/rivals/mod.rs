//! Decides whether a batching can regret a given amount, by one of two exact searches for a scenario and its rival.

mod dense;
mod sparse;

use self::dense::Dense;
use self::sparse::Sparse;
use crate::graph::Graph;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

pub(in crate::problems::robust_coloring) struct Rivals<'a>(Search<'a>);

enum Search<'a> {
    Dense(&'a Instance, Dense),
    Sparse(Box<Sparse<'a>>),
}

impl<'a> Rivals<'a> {
    pub fn can_hold(graph: &Graph) -> bool {
        Sparse::can_hold(graph)
    }

    pub fn new(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        match Dense::new(graph, instance.low(), instance.high()) {
            Some(dense) => Ok(Self(Search::Dense(instance, dense))),
            None => Self::by_clauses(instance, graph, budget),
        }
    }

    pub fn by_clauses(instance: &'a Instance, graph: &Graph, budget: &Budget) -> Step<Self> {
        Ok(Self(Search::Sparse(Box::new(Sparse::new(instance, graph, budget)?))))
    }

    /// Finds out what holds for the rivals of any batching, as far as the budget allows.
    pub fn prepare(&mut self, budget: &Budget) {
        if let Search::Sparse(sparse) = &mut self.0 {
            sparse.raise_floor(budget);
        }
    }

    /// A scenario in which `batching` regrets `regret` or more, or `None` if there is none.
    pub fn find(&mut self, batching: &Batching, regret: i64, budget: &Budget) -> Step<Option<Scenario>> {
        match &mut self.0 {
            Search::Sparse(sparse) => sparse.find(batching, regret, budget),
            Search::Dense(instance, dense) => {
                let found = dense.find(batching.labels(), regret, budget)?;
                Ok(found.map(|(rival, weights)| Scenario::against(instance, rival, &weights)))
            }
        }
    }
}
