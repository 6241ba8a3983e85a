//! Alternates the two annealing searches, and has the most promising batching examined.

use super::certify::{Auditor, Case, part_of};
use super::contest::Contest;
use super::hedge::hedge;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Spent, Step};

/// The work of one hedge and of one attack, for each vertex, unless a turn is too short for a few of them.
const EFFORT: u64 = 60_000;

pub(super) struct Explorer<'a> {
    auditor: Auditor<'a>,
    finder: &'static str,
    /// The batching with the least regret found, which is only an estimate until it is examined.
    favourite: Option<Case>,
}

impl<'a> Explorer<'a> {
    pub fn new(contest: &'a Contest<'a>, graph: &'a Graph, finder: &'static str, random: Random) -> Self {
        Self { auditor: Auditor::new(contest, graph, random), finder, favourite: None }
    }

    /// Plans for one turn and uses all of it.
    pub fn take_turn(&mut self, turn: &Budget) -> Step {
        let contest = self.auditor.contest;
        loop {
            turn.spend(contest.lookup_work())?;
            let best = contest.incumbent.best().ok_or(Spent)?;
            let best =
                Case { limit: best.objective, ..Case::new(contest, best.algorithm, best.solution.batching.clone()) };
            let mut favourite =
                self.favourite.take().filter(|case| case.found < best.limit).unwrap_or_else(|| best.clone());
            _ = self.alternate(&mut favourite, &part_of(turn, 0.25));
            if favourite.found < best.limit {
                self.auditor.examine(
                    &mut favourite,
                    best.limit - 1,
                    &part_of(turn, if best.is_settled() { 1.0 } else { 0.75 }),
                );
            }
            self.favourite = Some(favourite);
            // On a large graph the favourite's limit may never get below the best one, which then is the one to work on.
            if !best.is_settled() && best.limit == contest.incumbent.objective() {
                self.auditor.examine(&mut { best }, i64::MAX, turn);
            }
        }
    }

    fn alternate(&mut self, favourite: &mut Case, budget: &Budget) -> Step {
        let Auditor { contest, graph, .. } = self.auditor;
        let effort = (EFFORT * graph.len() as u64).min(budget.work_left() / 8);
        loop {
            budget.spend(2 * contest.lookup_work())?;
            let batching = hedge(contest, graph, &favourite.batching, &mut self.auditor.random, &budget.slice(effort));
            let mut case = Case::new(contest, self.finder, batching);
            self.auditor.attack(&mut case, &budget.slice(effort));
            contest.offer(self.finder, &case.batching, case.limit);
            favourite.found = favourite.found.max(contest.worst_known(&favourite.batching).0);
            // An attack that was cut short makes a batching look better than it is.
            budget.check()?;
            if case.found < favourite.found {
                *favourite = case;
            }
        }
    }
}
