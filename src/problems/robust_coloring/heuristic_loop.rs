//! Scenario generation with annealing for both the master problem and separation.
//!
//! Annealing only estimates a batching's maximum regret, from below. So each turn ends with an examination of the most
//! promising batching, which may prove an upper bound for it.

use super::master::anneal_master;
use super::pool::{Candidate, PoolView};
use super::separation::Separator;
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Spent, Step};

const NAME: &str = "local-search";

params! {
    struct Params in "robust_coloring.heuristic_loop" {
        /// The work of one annealing run for each vertex, unless a turn is too short for a few of them.
        work_per_vertex: u64 = 60_000,
        /// The share of a turn that goes to annealing.
        annealing_share: f64 = 0.25,
        /// The share of the rest that the most promising batching gets while the incumbent is not settled.
        promising_share: f64 = 0.75,
    }
}

pub(super) struct HeuristicLoop<'a> {
    separator: Separator<'a>,
    /// The batching with the least regret found.
    promising: Option<Candidate>,
}

impl<'a> HeuristicLoop<'a> {
    pub fn new(pool: &'a PoolView<'a>, graph: &'a Graph, random: Random) -> Self {
        Self { separator: Separator::new(pool, graph, random), promising: None }
    }

    /// Plans for one turn and uses all of it.
    pub fn take_turn(&mut self, turn: &Budget) -> Step {
        let pool = self.separator.pool;
        loop {
            turn.spend(pool.lookup_work())?;
            let incumbent = pool.incumbent.best().ok_or(Spent)?;
            let mut best = pool.candidate(incumbent.algorithm, incumbent.solution.batching.clone());
            best.upper_bound = incumbent.objective;
            let mut promising = match self.promising.take() {
                Some(promising) if promising.lower_bound < best.upper_bound => promising,
                _ => best.clone(),
            };
            _ = self.alternate(&mut promising, &turn.part(Params::get().annealing_share));
            if promising.lower_bound < best.upper_bound {
                let share = if best.is_settled() { 1.0 } else { Params::get().promising_share };
                self.separator.examine(&mut promising, best.upper_bound - 1, &turn.part(share));
            }
            self.promising = Some(promising);
            // On a large graph no other upper bound may ever get below the incumbent's, which then is the one to work
            // on.
            if !best.is_settled() && best.upper_bound == pool.objective() {
                self.separator.examine(&mut best, i64::MAX, turn);
            }
        }
    }

    fn alternate(&mut self, promising: &mut Candidate, budget: &Budget) -> Step {
        let Separator { pool, graph, .. } = self.separator;
        let work = (Params::get().work_per_vertex * graph.len() as u64).min(budget.work_left() / 8);
        loop {
            budget.spend(2 * pool.lookup_work())?;
            let batching =
                anneal_master(pool, graph, &promising.batching, &mut self.separator.random, &budget.slice(work));
            let mut candidate = pool.candidate(NAME, batching);
            self.separator.anneal(&mut candidate, &budget.slice(work));
            pool.submit(NAME, &candidate.batching, candidate.upper_bound);
            promising.lower_bound = promising.lower_bound.max(pool.worst_case(&promising.batching).0);
            // A separation that was cut short makes a batching look better than it is.
            budget.check()?;
            if candidate.lower_bound < promising.lower_bound {
                *promising = candidate;
            }
        }
    }
}
