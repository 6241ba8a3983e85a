//! Decides whether any batching stays within a given regret in all the scenarios added so far. If none does, that is
//! a bound.

use std::cmp::Reverse;

use itertools::Itertools;

use super::model::Model;
use crate::engines::sat::{Lit, Sat};
use crate::graph::Graph;
use crate::problems::robust_coloring::{Batching, Instance, Scenario};
use crate::solve::{Budget, Step};

/// The model stops growing at this many variables; with their clauses each takes about 250 bytes.
const MOST_VARIABLES: usize = 400_000;
/// No model is built whose conflicts alone would take more clauses than this.
const MOST_CLAUSES: usize = 500_000;

pub(in crate::problems::robust_coloring) struct Batchings<'a> {
    instance: &'a Instance,
    model: Model,
    placements: Vec<Vec<Lit>>,
    batches: usize,
}

impl<'a> Batchings<'a> {
    /// A model that holds a best batching if one regrets less than `to_beat`. `None` if that would be too large.
    pub fn new(
        instance: &'a Instance,
        graph: &Graph,
        all_high: &Scenario,
        to_beat: i64,
        budget: &Budget,
    ) -> Step<Option<Self>> {
        let batches = most_batches(instance, graph, all_high.rival_cost() + to_beat);
        if (graph.edge_count() + graph.len() * batches) * batches > MOST_CLAUSES {
            return Ok(None);
        }
        let (mut model, order) = (Model::new(), clique_first(instance, graph));
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex] = rank);
        let placements = model.placements(graph, |vertex| batches.min(ranks[vertex] + 1), budget)?;

        // Batches are numbered as they come up in that order, so that no batching is met twice.
        let mut opened: Vec<Lit> = Vec::new();
        for own in order.iter().map(|&vertex| &placements[vertex]) {
            budget.spend(Sat::WORK_PER_CLAUSE * own.len() * (4 + own.len() / 2))?;
            own.iter().array_combinations().for_each(|[&a, &b]| model.sat.add([!a, !b]));
            own.iter().skip(1).zip(&opened).for_each(|(&placed, &previous)| model.sat.add([!placed, previous]));
            let open_now = |(batch, &placed): (usize, &Lit)| {
                let is_open = model.sat.literal();
                model.sat.add([!is_open, placed].into_iter().chain(opened.get(batch).copied()));
                is_open
            };
            opened = own.iter().enumerate().map(open_now).collect();
        }
        let mut batchings = Self { instance, model, placements, batches };
        batchings.add(all_high, budget);
        Ok(Some(batchings))
    }

    pub fn is_full(&self) -> bool {
        self.model.sat.variables() > MOST_VARIABLES
    }

    pub fn add(&mut self, scenario: &Scenario, budget: &Budget) {
        let values = scenario.weights().iter().copied().chain([0]).sorted().dedup().collect_vec();
        let durations = (0..self.batches).map(|_| self.model.integer(&values)).collect_vec();
        for (own, &weight) in self.placements.iter().zip(scenario.weights()) {
            for (&placed, &duration) in own.iter().zip(&durations) {
                self.model.sat.add([!placed, self.model.at_least(duration, weight)]);
            }
        }
        self.model.limit_sum(durations, scenario.rival_cost());
        // Half a scenario would be no use, so the next step is the one to stop.
        _ = budget.spend(Sat::WORK_PER_CLAUSE * self.batches * (2 * values.len() + self.placements.len()));
    }

    /// A batching that regrets at most `regret` in each scenario so far, or `None` if there is none.
    pub fn find(&mut self, regret: i64, budget: &Budget) -> Step<Option<Batching>> {
        Ok(self.model.solve(regret, budget)?.then(|| self.instance.batching(self.model.labels(&self.placements))))
    }
}

/// How many batches a best batching needs at most, if it costs less than `too_dear` with all weights high. Merging two
/// batches never costs more in any scenario, so an edge may be assumed between every two.
fn most_batches(instance: &Instance, graph: &Graph, too_dear: i64) -> usize {
    let mut weights = instance.high().iter().copied().sorted().collect_vec();
    let (mut cost, mut batches) = (weights.pop().unwrap_or(0), 1);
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
    /// The vertices from which a clique is grown.
    const SEEDS: usize = 64;
    let high = instance.high();
    let by_weight = |&vertex: &usize| Reverse((high[vertex], graph.degree(vertex)));
    let mut order = (0..graph.len()).sorted_by_key(by_weight).collect_vec();
    let grown = |&seed: &usize| {
        graph.neighbors(seed).sorted_by_key(by_weight).fold(vec![seed], |mut clique, other| {
            clique.extend(clique.iter().all(|&member| graph.has_edge(member, other)).then_some(other));
            clique
        })
    };
    let weight = |clique: &Vec<usize>| clique.iter().map(|&vertex| high[vertex]).sum::<i64>();
    let clique = order.iter().take(SEEDS).map(grown).max_by_key(weight).unwrap_or_default();
    order.sort_by_key(|vertex| !clique.contains(vertex));
    order
}
