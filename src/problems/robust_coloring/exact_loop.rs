//! Scenario generation with an exact master problem and exact separation.
//!
//! Ask for a batching whose regret is within a target in the scenarios so far. If there is none, the bound rises.
//! Otherwise a scenario shows it to be worse than that, and is added; or none does, and it is the best so far.

use super::master::SatMaster;
use super::pool::{Candidate, PoolView};
use super::separation::Separator;
use crate::engines::params;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Step};

const NAME: &str = "scenario-generation";

params! {
    struct Params in "robust_coloring.exact_loop" {
        /// The target is above the bound by one in this many parts of the gap. One near the bound raises that at any
        /// budget, and asks for batchings that are nearly the best so far, whose worst cases rule out the most.
        gap_parts: i64 = 8,
        /// It is above it by at least one in this many parts of the objective: close to that, one proof is cheaper than
        /// several.
        objective_parts: i64 = 32,
    }
}

pub(super) struct ExactLoop<'a> {
    separator: Separator<'a>,
    master: Option<SatMaster<'a>>,
    /// A batching that was being separated when the last turn ended.
    pending: Option<Candidate>,
}

impl<'a> ExactLoop<'a> {
    /// `None` if the graph is too large for exact search.
    pub fn new(pool: &'a PoolView<'a>, graph: &'a Graph, random: Random) -> Option<Self> {
        let separator = Separator::new(pool, graph, random);
        separator.can_prove.then_some(Self { separator, master: None, pending: None })
    }

    /// Goes on until the bound meets the objective, or the master problem is too large.
    pub fn resume(&mut self, budget: &Budget) -> Step {
        let Separator { pool, graph, .. } = self.separator;
        if self.master.is_none() {
            self.master = SatMaster::new(pool.instance, graph, &pool.all_high(), pool.objective(), budget)?;
        }
        let Some(master) = &mut self.master else { return Ok(()) };
        while !master.is_full() {
            budget.check()?;
            let target = next_target(pool.bound(), pool.objective());
            let candidate = match &mut self.pending {
                Some(candidate) => candidate,
                None => {
                    let Some(batching) = master.find(target, budget)? else {
                        pool.prove(target + 1);
                        continue;
                    };
                    budget.spend(2 * pool.lookup_work())?;
                    self.pending.insert(pool.candidate(NAME, batching))
                }
            };
            self.separator.anneal_briefly(candidate, budget);
            if candidate.lower_bound <= target {
                self.separator.settle(candidate, target, budget)?;
            }
            pool.submit(NAME, &candidate.batching, candidate.upper_bound);
            if candidate.lower_bound > target {
                master.add(&pool.worst_case(&candidate.batching).1, budget);
            }
            self.pending = None;
        }
        Ok(())
    }
}

fn next_target(bound: i64, objective: i64) -> i64 {
    let Params { gap_parts, objective_parts } = *Params::get();
    let step = ((objective - bound) / gap_parts).max(objective / objective_parts);
    (bound + step).min(objective - 1)
}
