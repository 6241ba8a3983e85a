//! Lazy clause generation over integer variables (Ohrimenko, Stuckey and Codish 2009; Schutt et al. 2011).
//!
//! Every literal is a bound on a variable, and a Boolean is a variable from 0 to 1. Propagators for differences,
//! cumulative resources and one weighted sum explain each bound that they raise, so that a conflict can be analysed into
//! a clause as in a SAT solver. The search branches on the variable that was most active in recent conflicts, towards a
//! solution that the caller prefers, and restarts on Luby's sequence.
//!
//! [`cdcl`](super::cdcl) is the narrower engine for orders alone: it has no literals for bounds, and so cannot explain a
//! cumulative resource or a sum.

mod analysis;
mod clauses;
mod cumulative;
mod differences;
mod domains;

use self::analysis::{Analysis, explain};
use self::clauses::Clauses;
use self::cumulative::Cumulative;
pub(crate) use self::cumulative::Task;
use self::differences::{Differences, positive_cycle};
use self::domains::{Conflict, Reason};
pub(crate) use self::domains::{Domains, Literal, Term};
use super::activity::ActivityHeap;
use super::restarts::luby;
use super::{counters, params};
use crate::solve::{Budget, Step};

params! {
    struct Params in "lcg" {
        /// The conflicts in the shortest run, and the longest run as a multiple of that.
        restart_interval: u64 = 100,
        longest_run: u64 = 64,
        /// How much more each conflict counts than the one before.
        activity_growth: f64 = 1.05,
        /// The learned clauses kept before the first reduction, how many more after each, and at most.
        first_clause_limit: usize = 3000,
        clause_limit_step: usize = 300,
        last_clause_limit: usize = 40_000,
    }
}

counters! {
    struct Counters { decisions, conflicts, learned_literals, restarts, solutions }
}

/// Variables and the constraints on them, before the search.
pub(crate) struct Formula {
    domains: Domains,
    is_branched: Vec<bool>,
    clauses: Clauses,
    differences: Differences,
    cumulatives: Vec<Cumulative>,
    /// For each variable, the cumulative resources that have a task of it.
    resources_of: Vec<Vec<usize>>,
    /// The objective: each term with its weight, 0 or more.
    sum: Vec<(Term, i64)>,
    /// The number of variables that are not Booleans. A chain of more differences than that has a cycle.
    integers: u32,
}

impl Formula {
    pub fn new() -> Self {
        let mut clauses = Clauses::default();
        clauses.add_variable();
        Self {
            domains: Domains::new(),
            is_branched: vec![false],
            clauses,
            differences: Differences::default(),
            cumulatives: Vec::new(),
            resources_of: Vec::new(),
            sum: Vec::new(),
            integers: 0,
        }
    }

    /// A variable within a range that is not empty. One that is not branched on is at its lower bound in a solution.
    pub fn integer(&mut self, range: [i64; 2], is_branched: bool) -> Term {
        self.integers += 1;
        self.variable(range, is_branched)
    }

    pub fn boolean(&mut self) -> Term {
        self.variable([0, 1], true)
    }

    fn variable(&mut self, range: [i64; 2], is_branched: bool) -> Term {
        self.is_branched.push(is_branched);
        self.clauses.add_variable();
        self.domains.add(range)
    }

    /// Adds a clause of two literals or more, on different Booleans.
    pub fn clause(&mut self, literals: Vec<Literal>) {
        self.clauses.add(literals, 0);
    }

    /// Where `guard` holds, `to` is at least `from + lag`.
    pub fn difference(&mut self, from: Term, lag: i64, to: Term, guard: Literal) {
        self.differences.add(from, lag, to, guard);
    }

    /// The amounts of the tasks that run at once add up to at most `capacity`. Their starts must be branched on.
    pub fn cumulative(&mut self, tasks: Vec<Task>, capacity: i64) {
        for task in &tasks {
            self.resources_of.resize_with(self.resources_of.len().max(task.term.variable() + 1), Vec::new);
            self.resources_of[task.term.variable()].extend([self.cumulatives.len(), self.cumulatives.len() + 1]);
        }
        let reversed = tasks.iter().map(|task| task.reversed()).collect();
        self.cumulatives.extend([Cumulative::new(tasks, capacity), Cumulative::new(reversed, capacity)]);
    }

    /// Adds a term to the objective, which must fit in 63 bits whatever the values.
    pub fn minimize(&mut self, term: Term, weight: i64) {
        self.sum.push((term, weight));
    }
}

/// What the search is for.
pub(crate) trait Model {
    /// The value of a variable in the solution that the search should stay near.
    fn preferred(&self, variable: usize) -> i64;

    /// The largest objective that is still wanted. It may only fall. It is asked at each restart.
    fn target(&mut self) -> i64;

    /// Takes the lower bounds as a solution, and must then lower its target below their objective; or returns true
    /// literals that cannot all hold, for a constraint that the formula leaves out.
    fn accept(&mut self, domains: &Domains) -> Result<(), Vec<Literal>>;
}

/// A search that can be interrupted at any decision.
pub(crate) struct Solver {
    formula: Formula,
    target: i64,
    /// The changes before this position of the trail have been passed on.
    propagated: usize,
    is_stale: Vec<bool>,
    analysis: Analysis,
    activities: ActivityHeap,
    /// For each variable, the bound on it that a conflict last needed.
    last_needed: Vec<Literal>,
    clause_limit: usize,
    conflicts_until_restart: u64,
    /// True literals that cannot all hold, and are yet to be analysed.
    conflict: Option<Vec<Literal>>,
    work: usize,
    counters: Counters,
}

impl Solver {
    /// `name` is for the log.
    pub fn new(name: &'static str, formula: Formula) -> Self {
        let variables = formula.domains.variables();
        let mut solver = Self {
            target: i64::MAX,
            propagated: 0,
            is_stale: vec![true; formula.cumulatives.len()],
            analysis: Analysis::default(),
            activities: ActivityHeap::new((0..variables).map(|at| 1.0 / (at + 2) as f64).collect()),
            last_needed: vec![Literal::TRUE; variables],
            clause_limit: Params::get().first_clause_limit,
            conflicts_until_restart: 0,
            conflict: None,
            work: 0,
            counters: Counters::new(name),
            formula,
        };
        let Formula { domains, differences, .. } = &mut solver.formula;
        let mut terms = (0..variables).map(Term::of).flat_map(|term| [term, -term]);
        if terms.any(|term| differences.propagate(term, domains).is_err()) {
            solver.conflict = Some(Vec::new());
        }
        solver
    }

    /// Goes on until no solution is left within the model's target, and returns that target.
    pub fn resume(&mut self, model: &mut impl Model, budget: &Budget) -> Step<i64> {
        loop {
            budget.spend(std::mem::take(&mut self.work))?;
            if let Some(conflict) = self.conflict.take() {
                if !self.learn(conflict) {
                    self.conflict = Some(Vec::new());
                    return Ok(self.target);
                }
            } else if self.propagated < self.formula.domains.trail.len() {
                self.conflict = self.pass_on_a_change().err();
            } else if let Some(stale) = self.is_stale.iter().position(|&is_stale| is_stale) {
                self.is_stale[stale] = false;
                let outcome = self.formula.cumulatives[stale].propagate(&mut self.formula.domains);
                self.conflict = self.record(outcome).err();
            } else if let outcome @ (Err(_) | Ok(true)) = self.limit_the_sum() {
                self.conflict = self.record(outcome.map(|_| 0)).err();
            } else if self.conflicts_until_restart == 0 {
                self.restart(model);
            } else if let Some(decision) = self.decision(model) {
                self.counters.decisions += 1;
                self.formula.domains.open_level();
                self.assert(decision, Reason::Given);
            } else {
                self.conflict = model.accept(&self.formula.domains).err();
                if self.conflict.is_none() {
                    self.counters.solutions += 1;
                    self.conflicts_until_restart = 0;
                }
            }
        }
    }

    fn pass_on_a_change(&mut self) -> Result<(), Vec<Literal>> {
        let Formula { domains, clauses, differences, resources_of, integers, .. } = &mut self.formula;
        let at = self.propagated;
        self.propagated += 1;
        let change = &domains.trail[at];
        let term = change.term;
        let is_latest = change.value == domains.lower(term);
        if change.depth > *integers
            && let Some(guards) = positive_cycle(domains, at)
        {
            return Err(guards);
        }
        for &resource in resources_of.get(term.variable()).into_iter().flatten() {
            self.is_stale[resource] = true;
        }
        let outcome = clauses
            .propagate(at, domains)
            .and_then(|work| Ok(24 + work + if is_latest { differences.propagate(term, domains)? } else { 0 }));
        self.record(outcome)
    }

    /// Counts a propagator's work, or turns its conflict into true literals.
    fn record(&mut self, outcome: Result<usize, Conflict>) -> Result<(), Vec<Literal>> {
        let Formula { domains, clauses, .. } = &self.formula;
        self.work += outcome.map_err(|Conflict(literal, reason)| {
            // Just past the upper bound is all that the reason need show, if it can show less.
            let is_adjustable = matches!(reason, Reason::Difference { .. });
            let literal = if is_adjustable { literal.term.at_least(domains.upper(literal.term) + 1) } else { literal };
            let mut literals = vec![!literal];
            explain(literal, &reason, domains, clauses, &mut literals);
            literals
        })?;
        Ok(())
    }

    /// Keeps the objective within the target. Returns whether that changed a bound.
    fn limit_the_sum(&mut self) -> Result<bool, Conflict> {
        let Formula { domains, sum, .. } = &mut self.formula;
        self.work += 4 * sum.len();
        let slack = self.target.saturating_sub(sum.iter().map(|&(term, weight)| weight * domains.lower(term)).sum());
        let is_tight = |&(term, weight): &(Term, i64)| weight * (domains.upper(term) - domains.lower(term)) > slack;
        if slack >= 0 && !sum.iter().any(is_tight) {
            return Ok(false);
        }
        let mut bounds: Vec<Literal> = sum.iter().map(|&(term, _)| term.at_least(domains.lower(term))).collect();
        if slack < 0 {
            return Err(Conflict(!Literal::TRUE, domains.list(&bounds)));
        }
        // A sum of one term is limited by the target alone. Otherwise one list of all the bounds serves for each term.
        if let [_] = sum[..] {
            bounds.clear();
        }
        let reason = domains.list(&bounds);
        for &(term, weight) in sum.iter().filter(|&&(_, weight)| weight > 0) {
            domains.set(term.at_most(domains.lower(term).saturating_add(slack / weight)), reason.clone())?;
        }
        Ok(true)
    }

    /// Learns a clause, backjumps and asserts it. Returns whether there was any decision to take back.
    fn learn(&mut self, conflict: Vec<Literal>) -> bool {
        let Formula { domains, clauses, .. } = &self.formula;
        let Some(clause) = self.analysis.analyze(conflict, domains, clauses) else { return false };
        for &(_, literal) in &self.analysis.seen {
            self.last_needed[literal.term.variable()] = literal;
        }
        let variables = self.analysis.seen.iter().map(|(_, literal)| literal.term.variable());
        self.activities.bump(variables, Params::get().activity_growth);
        self.work += 200 + 100 * self.analysis.seen.len();
        self.counters.conflicts += 1;
        self.counters.learned_literals += clause.literals.len() as u64;
        self.conflicts_until_restart = self.conflicts_until_restart.saturating_sub(1);

        self.backtrack(clause.level);
        let asserted = clause.literals[0];
        let is_unit = clause.literals.len() == 1;
        let reason = if is_unit { Reason::Given } else { self.formula.clauses.add(clause.literals, clause.glue) };
        self.assert(asserted, reason);
        true
    }

    /// Sets a literal that is known to be open.
    fn assert(&mut self, literal: Literal, reason: Reason) {
        let outcome = self.formula.domains.set(literal, reason);
        debug_assert!(outcome.is_ok());
    }

    /// Takes two calls from above level 0, since clauses are dropped only at that level's fixpoint.
    fn restart(&mut self, model: &mut impl Model) {
        let params = Params::get();
        if self.formula.domains.level() > 0 {
            return self.backtrack(0);
        }
        if self.formula.clauses.learned > self.clause_limit {
            self.formula.clauses.reduce(self.clause_limit / 2, &self.formula.domains);
            self.work += 200 * self.clause_limit;
            self.clause_limit = params.last_clause_limit.min(self.clause_limit + params.clause_limit_step);
        }
        self.target = model.target();
        self.counters.restarts += 1;
        self.conflicts_until_restart =
            (luby(self.counters.restarts).min(params.longest_run) * params.restart_interval).max(1);
    }

    /// Splits the most active variable at the bound that a conflict last needed, or else at its lower bound.
    fn decision(&mut self, model: &impl Model) -> Option<Literal> {
        let Formula { domains, is_branched, .. } = &self.formula;
        loop {
            let variable = self.activities.pop()?;
            self.work += 64;
            let term = Term::of(variable);
            if !is_branched[variable] || domains.lower(term) == domains.upper(term) {
                continue;
            }
            let has_two_values = domains.upper(term) - domains.lower(term) == 1;
            if !has_two_values {
                self.activities.insert(variable);
            }
            let needed = self.last_needed[variable];
            let split = if !domains.is_true(needed) && !domains.is_false(needed) {
                if needed.term == term { needed.least } else { (!needed).least }
            } else if has_two_values {
                domains.upper(term)
            } else {
                return Some(term.at_most(domains.lower(term)));
            };
            return Some(if model.preferred(variable) >= split {
                term.at_least(split)
            } else {
                term.at_most(split - 1)
            });
        }
    }

    fn backtrack(&mut self, level: usize) {
        let before = self.formula.domains.trail.len();
        self.formula.domains.backtrack(level, |variable| self.activities.insert(variable));
        self.work += 16 * (before - self.formula.domains.trail.len());
        self.propagated = self.propagated.min(self.formula.domains.trail.len());
    }
}
