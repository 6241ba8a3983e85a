//! Closes in on the largest regret of one batching: scenarios from below, proofs from above.

use super::Batching;
use super::attack::attack;
use super::contest::Contest;
use super::exact::Rivals;
use crate::graph::Graph;
use crate::solve::{Budget, Random, Spent, Step};

/// The work of a brief attack, for each vertex.
const BRIEF_ATTACK: u64 = 8000;
/// The work of the first round of [`certify`]. Each round doubles it.
const FIRST_ROUND: u64 = 1 << 18;

/// What is known of the largest regret of a batching.
#[derive(Clone)]
pub(super) struct Case {
    pub finder: &'static str,
    pub batching: Batching,
    pub found: i64,
    pub limit: i64,
}

impl Case {
    pub fn new(contest: &Contest, finder: &'static str, batching: Batching) -> Self {
        Self { finder, found: contest.worst_known(&batching).0, limit: contest.evident_limit(&batching), batching }
    }

    pub fn is_settled(&self) -> bool {
        self.found >= self.limit
    }
}

/// The means of one thread to work on cases.
pub(super) struct Auditor<'a> {
    pub contest: &'a Contest<'a>,
    pub graph: &'a Graph,
    pub random: Random,
    /// Whether the graph is small enough for exact search.
    pub can_prove: bool,
    rivals: Option<Rivals<'a>>,
}

impl<'a> Auditor<'a> {
    pub fn new(contest: &'a Contest<'a>, graph: &'a Graph, random: Random) -> Self {
        Self { contest, graph, random, can_prove: Rivals::can_hold(graph), rivals: None }
    }

    /// Looks for a worse scenario by annealing.
    pub fn attack(&mut self, case: &mut Case, budget: &Budget) {
        case.found = case.found.max(attack(self.contest, self.graph, &case.batching, &mut self.random, budget).0);
    }

    pub fn attack_briefly(&mut self, case: &mut Case, budget: &Budget) {
        self.attack(case, &budget.slice(BRIEF_ATTACK * self.graph.len() as u64));
    }

    /// Searches until the regret is known exactly, or known to be above `of_interest`.
    pub fn settle(&mut self, case: &mut Case, of_interest: i64, budget: &Budget) -> Step {
        self.prepare(budget)?;
        while !case.is_settled() && case.found <= of_interest {
            self.ask(case, case.found + 1, budget)?;
        }
        Ok(())
    }

    /// Lowers the limit step by step. Each proof is harder than the one before, so something is gained at any budget.
    pub fn tighten(&mut self, case: &mut Case, budget: &Budget) -> Step {
        self.prepare(budget)?;
        while !case.is_settled() {
            self.ask(case, case.limit - (case.limit - case.found) / 16, budget)?;
        }
        Ok(())
    }

    /// Spends the whole budget on a case, unless it is settled sooner or its regret turns out above `of_interest`.
    pub fn examine(&mut self, case: &mut Case, of_interest: i64, budget: &Budget) {
        if self.can_prove {
            self.attack(case, &part_of(budget, 0.1));
            if self.settle(case, of_interest, &part_of(budget, 0.6)).is_err() {
                _ = self.tighten(case, budget);
            }
        } else {
            self.attack(case, budget);
        }
    }

    fn prepare(&mut self, budget: &Budget) -> Step {
        if self.can_prove && self.rivals.is_none() {
            self.rivals = Some(Rivals::new(self.contest.instance, self.graph, budget)?);
        }
        self.rivals.as_mut().ok_or(Spent)?.prepare(&part_of(budget, 0.3));
        Ok(())
    }

    /// Finds out whether the batching can regret this much.
    fn ask(&mut self, case: &mut Case, regret: i64, budget: &Budget) -> Step {
        let Self { contest, graph, .. } = *self;
        if let Some(scenario) = self.rivals.as_mut().ok_or(Spent)?.find(&case.batching, regret, budget)? {
            case.found = contest.learn(scenario.sharpened(contest.instance, graph)).regret_of(&case.batching);
            self.attack_briefly(case, budget);
        } else {
            case.limit = regret - 1;
            contest.offer(case.finder, &case.batching, case.limit);
        }
        Ok(())
    }
}

/// A fraction of the work and of the time that are left.
pub(super) fn part_of(budget: &Budget, fraction: f64) -> Budget {
    budget.share(fraction).slice((budget.work_left() as f64 * fraction) as u64)
}

/// Offers one batching with ever better limits, until its regret is known exactly. If it `is_best` of all batchings,
/// any regret found for it is a bound.
pub(super) fn certify(
    contest: &Contest,
    finder: &'static str,
    batching: &Batching,
    is_best: bool,
    budget: &Budget,
) -> Step {
    let mut case = Case::new(contest, finder, batching.clone());
    let report = |case: &mut Case| {
        (case.found, case.limit) =
            (contest.worst_known(batching).0.max(case.found), contest.evident_limit(batching).min(case.limit));
        contest.offer(finder, batching, case.limit);
        contest.incumbent.prove(if is_best { case.found } else { 0 });
    };
    report(&mut case);
    let graph = contest.instance.conflicts().explicit(budget)?;
    let mut auditor = graph.map(|graph| Auditor::new(contest, graph, budget.random(0)));
    let (mut round, mut low_is_solved) = (FIRST_ROUND.max(64 * contest.instance.conflicts().size() as u64), false);
    while !case.is_settled() && (auditor.is_some() || !low_is_solved) {
        budget.check()?;
        low_is_solved = low_is_solved || contest.improve_all_low(&budget.share(0.5).slice(round)).is_ok();
        report(&mut case);
        if let Some(auditor) = auditor.as_mut().filter(|_| !case.is_settled()) {
            auditor.examine(&mut case, i64::MAX, &budget.slice(round));
            report(&mut case);
        }
        round = round.saturating_mul(2);
    }
    Ok(())
}
