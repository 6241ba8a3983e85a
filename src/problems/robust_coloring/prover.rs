//! The exact alternation. Ask for a batching whose regret is within a target in the scenarios so far. If there is none,
//! the bound rises. Otherwise a scenario shows it to be worse than that, and is added; or none does, and it is the best
//! so far.

use super::certify::{Auditor, Case};
use super::contest::Contest;
use super::exact::Batchings;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Step};

const NAME: &str = "scenario-generation";

pub(super) struct Prover<'a> {
    auditor: Auditor<'a>,
    batchings: Option<Batchings<'a>>,
    /// A batching that was being examined when the last turn ended.
    pending: Option<Case>,
}

impl<'a> Prover<'a> {
    /// `None` if the graph is too large for exact search.
    pub fn new(contest: &'a Contest<'a>, graph: &'a Graph, random: Random) -> Option<Self> {
        let auditor = Auditor::new(contest, graph, random);
        auditor.can_prove.then_some(Self { auditor, batchings: None, pending: None })
    }

    /// Goes on until the bound meets the limit, or its model is too large.
    pub fn resume(&mut self, budget: &Budget) -> Step {
        let Auditor { contest, graph, .. } = self.auditor;
        let incumbent = contest.incumbent;
        if self.batchings.is_none() {
            self.batchings =
                Batchings::new(contest.instance, graph, &contest.all_high(), incumbent.objective(), budget)?;
        }
        while let Some(batchings) = self.batchings.as_mut().filter(|batchings| !batchings.is_full()) {
            budget.check()?;
            let target = next_target(incumbent.bound(), incumbent.objective());
            let case = match &mut self.pending {
                Some(case) => case,
                idle => {
                    let Some(batching) = batchings.find(target, budget)? else {
                        incumbent.prove(target + 1);
                        continue;
                    };
                    budget.spend(2 * contest.lookup_work())?;
                    idle.insert(Case::new(contest, NAME, batching))
                }
            };
            self.auditor.attack_briefly(case, budget);
            if case.found <= target {
                self.auditor.settle(case, target, budget)?;
            }
            contest.offer(NAME, &case.batching, case.limit);
            if case.found > target {
                batchings.add(&contest.worst_known(&case.batching).1, budget);
            }
            self.pending = None;
        }
        Ok(())
    }
}

/// A target near the bound gives the bound something at any budget, and asks for batchings that are nearly the best
/// against the scenarios so far, whose worst cases rule out the most. Close to the limit, one proof is cheaper than
/// several.
fn next_target(bound: i64, limit: i64) -> i64 {
    let step = ((limit - bound) / 8).max(limit / 32);
    (bound + step).min(limit - 1)
}
