//! Separation: the search for a batching's worst case (Dahal 2017, section 5.4).
//!
//! A scenario with any alternative bounds the batching's maximum regret from below. Annealing finds such scenarios. An
//! exact search also bounds it from above, by proving that no scenario reaches a given regret.

mod annealing;
mod branch_and_bound;
mod exact;
mod sat;

pub(super) use self::exact::ExactSeparation;
use super::pool::{Candidate, PoolView};
use crate::engines::{counters, params};
use crate::graph::Graph;
use crate::solve::{Budget, Random, Spent, Step};

params! {
    struct Params in "robust_coloring.separation" {
        /// The work of a brief annealing run, for each vertex.
        brief_work: u64 = 8000,
        /// The shares of what is left that an examination gives to annealing, and then to settling the regret.
        annealing_share: f64 = 0.1,
        settling_share: f64 = 0.6,
        /// The share of an exact search that goes to what holds for any batching.
        preparation_share: f64 = 0.3,
        /// Each step that lowers an upper bound takes off one in this many parts of the gap.
        gap_parts: i64 = 16,
    }
}

counters! {
    struct Counters { annealing_runs, exact_scenarios, exact_upper_bounds }
}

/// The means of one thread to narrow the bounds of candidates.
pub(super) struct Separator<'a> {
    pub pool: &'a PoolView<'a>,
    pub graph: &'a Graph,
    pub random: Random,
    /// Whether the graph is small enough for exact search.
    pub can_prove: bool,
    exact: Option<ExactSeparation<'a>>,
    counters: Counters,
}

impl<'a> Separator<'a> {
    pub fn new(pool: &'a PoolView<'a>, graph: &'a Graph, random: Random) -> Self {
        let counters = Counters::new("robust_coloring.separation");
        Self { pool, graph, random, can_prove: ExactSeparation::can_hold(graph), exact: None, counters }
    }

    /// Looks for a worse scenario until the budget ends.
    pub fn anneal(&mut self, candidate: &mut Candidate, budget: &Budget) {
        self.counters.annealing_runs += 1;
        let regret = annealing::worst_regret(self.pool, self.graph, &candidate.batching, &mut self.random, budget);
        candidate.lower_bound = candidate.lower_bound.max(regret);
    }

    pub fn anneal_briefly(&mut self, candidate: &mut Candidate, budget: &Budget) {
        self.anneal(candidate, &budget.slice(Params::get().brief_work * self.graph.len() as u64));
    }

    /// Searches until the maximum regret is known exactly, or known to be above `cutoff`.
    pub fn settle(&mut self, candidate: &mut Candidate, cutoff: i64, budget: &Budget) -> Step {
        self.prepare(budget)?;
        while !candidate.is_settled() && candidate.lower_bound <= cutoff {
            self.decide(candidate, candidate.lower_bound + 1, budget)?;
        }
        Ok(())
    }

    /// Spends the whole budget on a candidate, unless it is settled sooner or its regret turns out above `cutoff`.
    pub fn examine(&mut self, candidate: &mut Candidate, cutoff: i64, budget: &Budget) {
        if !self.can_prove {
            return self.anneal(candidate, budget);
        }
        self.anneal(candidate, &budget.part(Params::get().annealing_share));
        if self.settle(candidate, cutoff, &budget.part(Params::get().settling_share)).is_err() {
            _ = self.lower_stepwise(candidate, budget);
        }
    }

    /// Lowers the upper bound. Each proof is harder than the one before, so something is gained at any budget.
    fn lower_stepwise(&mut self, candidate: &mut Candidate, budget: &Budget) -> Step {
        self.prepare(budget)?;
        while !candidate.is_settled() {
            let step = (candidate.upper_bound - candidate.lower_bound) / Params::get().gap_parts.max(2);
            self.decide(candidate, candidate.upper_bound - step, budget)?;
        }
        Ok(())
    }

    fn prepare(&mut self, budget: &Budget) -> Step {
        if self.can_prove && self.exact.is_none() {
            self.exact = Some(ExactSeparation::new(self.pool.instance, self.graph, budget)?);
        }
        self.exact.as_mut().ok_or(Spent)?.prepare(&budget.part(Params::get().preparation_share));
        Ok(())
    }

    /// Finds out whether the batching can regret this much.
    fn decide(&mut self, candidate: &mut Candidate, regret: i64, budget: &Budget) -> Step {
        if let Some(scenario) = self.exact.as_mut().ok_or(Spent)?.find(&candidate.batching, regret, budget)? {
            self.counters.exact_scenarios += 1;
            let scenario = self.pool.add(scenario.sharpened(self.pool.instance, self.graph));
            candidate.lower_bound = scenario.regret_of(&candidate.batching);
            debug_assert!(candidate.lower_bound >= regret);
            self.anneal_briefly(candidate, budget);
        } else {
            self.counters.exact_upper_bounds += 1;
            candidate.upper_bound = regret - 1;
            self.pool.submit(candidate.finder, &candidate.batching, candidate.upper_bound);
        }
        Ok(())
    }
}
