//! The master problem by clause learning: whether any batching stays within a given regret in all the scenarios added
//! so far. If none does, that is a bound.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::engines::params;
use crate::engines::sat::{Coloring, IntegerSat, Numbering, Sat};
use crate::graph::Graph;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

params! {
    struct Params in "robust_coloring.master" {
        /// The model stops growing at this many variables; with their clauses each takes about 250 bytes.
        most_variables: usize = 400_000,
        /// No model is built whose colouring alone would take more clauses than this.
        most_clauses: usize = 500_000,
        /// The vertices from which a clique is grown, whose batches are then fixed.
        clique_seeds: usize = 64,
    }
}

pub(in crate::problems::robust_coloring) struct SatMaster<'a> {
    instance: &'a Instance,
    model: IntegerSat,
    coloring: Coloring,
    batches: usize,
}

impl<'a> SatMaster<'a> {
    /// A model that holds a best batching if one regrets less than `to_beat`. `None` if that would be too large.
    pub fn new(
        instance: &'a Instance,
        graph: &Graph,
        all_high: &Scenario,
        to_beat: i64,
        budget: &Budget,
    ) -> Step<Option<Self>> {
        let batches = most_batches(instance, graph, all_high.alternative_cost + to_beat);
        if (graph.edge_count() + graph.len() * batches) * batches > Params::get().most_clauses {
            return Ok(None);
        }
        let mut model = IntegerSat::new("robust_coloring.master");
        let order = clique_first(instance, graph);
        let coloring = Coloring::new(&mut model.sat, graph, order, |_| batches, Numbering::ByFirstVertex, budget)?;
        coloring.forbid_second_colors(&mut model.sat, budget)?;
        let mut master = Self { instance, model, coloring, batches };
        master.add(all_high, budget);
        Ok(Some(master))
    }

    pub fn is_full(&self) -> bool {
        self.model.sat.variables() > Params::get().most_variables
    }

    pub fn add(&mut self, scenario: &Scenario, budget: &Budget) {
        let values = scenario.weights().iter().copied().chain([0]).sorted().dedup().collect_vec();
        let durations = (0..self.batches).map(|_| self.model.integer(&values)).collect_vec();
        for (vertex, &weight) in scenario.weights().iter().enumerate() {
            for (&placed, &duration) in self.coloring.assigned(vertex).iter().zip(&durations) {
                self.model.sat.add([!placed, self.model.at_least(duration, weight)]);
            }
        }
        self.model.limit_sum(durations, scenario.alternative_cost);
        // Half a scenario would be no use, so the next step is the one to stop.
        _ = budget.spend(Sat::WORK_PER_CLAUSE * self.batches * (2 * values.len() + self.instance.len()));
    }

    /// A batching that regrets at most `regret` in each scenario so far, or `None` if there is none.
    pub fn find(&mut self, regret: i64, budget: &Budget) -> Step<Option<Batching>> {
        Ok(self.model.solve(regret, budget)?.then(|| self.instance.batching(self.coloring.colors(&self.model.sat))))
    }
}

/// How many batches a best batching needs at most, if it costs less than `too_dear` with all weights high. Merging two
/// batches never costs more in any scenario, so an edge may be assumed between every two.
fn most_batches(instance: &Instance, graph: &Graph, too_dear: i64) -> usize {
    let mut weights = instance.high().iter().copied().sorted().collect_vec();
    let mut cost = weights.pop().unwrap_or(0);
    let mut batches = 1;
    for lightest in weights {
        cost += lightest;
        if cost >= too_dear || batches * (batches + 1) / 2 > graph.edge_count() {
            break;
        }
        batches += 1;
    }
    batches
}

/// A heavy clique, whose batches are thereby fixed, and then the other vertices by falling high weight.
fn clique_first(instance: &Instance, graph: &Graph) -> Vec<usize> {
    let high = instance.high();
    let by_weight = |&vertex: &usize| Reverse((high[vertex], graph.degree(vertex)));
    let mut order = (0..graph.len()).sorted_by_key(by_weight).collect_vec();
    let grown = |&seed: &usize| {
        let mut clique = vec![seed];
        for other in graph.neighbors(seed).sorted_by_key(by_weight) {
            if clique.iter().all(|&member| graph.has_edge(member, other)) {
                clique.push(other);
            }
        }
        clique
    };
    let weight = |clique: &Vec<usize>| clique.iter().map(|&vertex| high[vertex]).sum::<i64>();
    let clique = order.iter().take(Params::get().clique_seeds).map(grown).max_by_key(weight).unwrap_or_default();
    order.sort_by_key(|vertex| !clique.contains(vertex));
    order
}
