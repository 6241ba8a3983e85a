//! Conflict-driven clause learning (CDCL) over a propagator that explains itself on demand: lazy clause generation
//! (Ohrimenko, Stuckey and Codish 2009).
//!
//! The solver decides a literal, and the learned clauses and the [`Propagator`] draw its consequences. A conflict is
//! analysed into a clause, which sends the search back to where that clause implies a literal (Marques-Silva and
//! Sakallah 1999). It restarts on Luby's sequence, and then drops the less useful clauses. To optimise, the [`Model`]
//! tightens the propagator at a restart. All clauses still hold then, and a conflict at level 0 is the proof.
//!
//! It stands beside [`sat`](super::sat) because `batsat` fixes a variable's preferred phase when that is made, takes no
//! first activities, and goes back to level 0 when it is interrupted. Here the model chooses the phase of each
//! decision, so that the search stays near the best solution of any thread, and a turn ends without losing the trail.

mod analysis;
mod clauses;
mod disjunctive;
#[cfg(test)]
mod tests;
mod trail;

use self::analysis::ConflictAnalysis;
use self::clauses::ClauseDatabase;
pub(crate) use self::disjunctive::{Disjunctive, Tasks};
pub(crate) use self::trail::Literal;
use self::trail::{Conflict, LazyReason, Reason, Trail, Value};
use super::activity::ActivityHeap;
use super::restarts::luby;
use super::{counters, params};
use crate::solve::{Budget, Step};

params! {
    struct Params in "cdcl" {
        /// The conflicts in the shortest run. Fewer stay nearer the model's phases; more get further with a proof.
        restart_interval: u64 = 50,
        /// The longest run, as a multiple of the shortest. Clauses are dropped at restarts only, so this limits memory.
        longest_run: u64 = 512,
        /// How much more each conflict counts than the one before. More follows the search closely, and forgets sooner.
        activity_growth: f64 = 1.1,
        /// The clauses kept before the first reduction, how many more after each, and at most. More prune more, slowly.
        first_clause_limit: usize = 2000,
        clause_limit_step: usize = 200,
        last_clause_limit: usize = 50_000,
    }
}

counters! {
    struct Counters { decisions, conflicts, learned_literals, restarts, reductions, solutions }
}

/// The work of taking a variable off the heap and putting it back, or of explaining it.
const WORK_PER_VARIABLE: usize = 96;

/// The constraints that are not clauses.
pub(crate) trait Propagator {
    /// Hears that a literal is true. It is called only at a fixpoint.
    fn enforce(&mut self, literal: Literal) -> Result<(), Conflict>;

    fn is_at_fixpoint(&self) -> bool;

    /// Takes one short step towards the fixpoint, in which it may [imply](Trail::imply) literals.
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict>;

    /// Adds the true literals from which it implied one for this reason.
    fn explain(&self, reason: LazyReason, literals: &mut Vec<Literal>);

    /// Hears that a decision is about to be made.
    fn new_level(&mut self);

    /// Returns to its state before decision number `level`, if there has been one.
    fn backtrack(&mut self, level: usize);

    /// The work done since the last call.
    fn take_work(&mut self) -> usize;
}

/// The objective, and the preference among solutions.
pub(crate) trait Model<P> {
    /// The literal of a variable to try first.
    fn phase(&self, propagator: &P, variable: usize) -> Literal;

    /// Takes a solution. Afterwards it must be able to tighten.
    fn accept(&mut self, propagator: &P);

    /// Whether the propagator still allows solutions that are no longer wanted.
    fn can_tighten(&self) -> bool;

    /// At level 0, rules those out. Returns whether any solution may be left.
    fn tighten(&mut self, propagator: &mut P) -> bool;
}

/// A search that can be interrupted at any step.
pub(crate) struct Solver<P> {
    pub propagator: P,
    trail: Trail,
    clauses: ClauseDatabase,
    clause_limit: usize,
    analysis: ConflictAnalysis,
    activities: ActivityHeap,
    conflicts_until_restart: u64,
    /// The work not yet reported to the budget.
    work: usize,
    params: &'static Params,
    counters: Counters,
}

impl<P: Propagator> Solver<P> {
    /// There is a variable for each of the first `activities`, which are from 0 to 1. `name` is for the log.
    pub fn new(name: &'static str, propagator: P, activities: Vec<f64>) -> Self {
        Self {
            propagator,
            trail: Trail::new(activities.len()),
            clauses: ClauseDatabase::new(activities.len()),
            clause_limit: Params::get().first_clause_limit,
            analysis: ConflictAnalysis::new(activities.len()),
            activities: ActivityHeap::new(activities),
            conflicts_until_restart: 0,
            work: 0,
            params: Params::get(),
            counters: Counters::new(name),
        }
    }

    /// Goes on until no solution is left that the model wants.
    pub fn resume(&mut self, model: &mut impl Model<P>, budget: &Budget) -> Step {
        loop {
            if let Some(conflict) = self.propagate(budget)? {
                if !self.learn(&conflict) {
                    return Ok(());
                }
            } else if self.conflicts_until_restart == 0 || model.can_tighten() {
                self.restart();
                if model.can_tighten() && !model.tighten(&mut self.propagator) {
                    return Ok(());
                }
            } else if let Some(variable) = self.most_active() {
                self.counters.decisions += 1;
                self.propagator.new_level();
                self.trail.decide(model.phase(&self.propagator, variable));
            } else {
                self.counters.solutions += 1;
                model.accept(&self.propagator);
            }
        }
    }

    fn propagate(&mut self, budget: &Budget) -> Step<Option<Conflict>> {
        loop {
            budget.spend(std::mem::take(&mut self.work) + self.propagator.take_work())?;
            let outcome = if !self.propagator.is_at_fixpoint() {
                self.propagator.propagate(&mut self.trail)
            } else if let Some(work) = self.clauses.pending_work(&self.trail) {
                self.work += work;
                self.clauses.propagate(&mut self.trail)
            } else if let Some(literal) = self.trail.next_to_enforce() {
                self.propagator.enforce(literal)
            } else {
                return Ok(None);
            };
            if let Err(conflict) = outcome {
                return Ok(Some(conflict));
            }
        }
    }

    /// Learns a clause, backjumps and asserts it. Returns whether there was any decision to take back.
    fn learn(&mut self, conflict: &[Literal]) -> bool {
        let explain = |literal, antecedents: &mut Vec<Literal>| {
            antecedents.clear();
            match self.trail.reason(literal) {
                Reason::None => return false,
                Reason::Clause(clause) => antecedents.extend(self.clauses.literals(clause)[1..].iter().map(|&l| !l)),
                Reason::Lazy(reason) => self.propagator.explain(reason, antecedents),
            }
            true
        };
        let Some(clause) = self.analysis.analyze(conflict, &self.trail, explain) else { return false };
        let seen = self.analysis.seen();
        self.activities.bump(seen.iter().map(|literal| literal.variable()), self.params.activity_growth);
        self.work += WORK_PER_VARIABLE * (4 + seen.len());
        self.counters.conflicts += 1;
        self.counters.learned_literals += clause.literals.len() as u64;
        self.conflicts_until_restart = self.conflicts_until_restart.saturating_sub(1);

        let asserted = clause.literals[0];
        self.backtrack(clause.literals.get(1).map_or(0, |&latest| self.trail.level(latest)));
        let reason = if clause.literals.len() > 1 { self.clauses.add(clause) } else { Reason::None };
        self.trail.assign(asserted, reason);
        true
    }

    fn restart(&mut self) {
        self.backtrack(0);
        if self.clauses.len() > self.clause_limit {
            self.counters.reductions += 1;
            self.clauses.reduce(self.clause_limit / 2);
            self.clause_limit = self.params.last_clause_limit.min(self.clause_limit + self.params.clause_limit_step);
        }
        self.counters.restarts += 1;
        let run = luby(self.counters.restarts).min(self.params.longest_run);
        self.conflicts_until_restart = (run * self.params.restart_interval).max(1);
    }

    /// `None` if every variable is assigned.
    fn most_active(&mut self) -> Option<usize> {
        loop {
            let variable = self.activities.pop()?;
            self.work += WORK_PER_VARIABLE;
            if self.trail.value(Literal::positive(variable)) == Value::Unassigned {
                return Some(variable);
            }
        }
    }

    fn backtrack(&mut self, level: usize) {
        self.trail.backtrack(level, |variable| self.activities.insert(variable));
        self.clauses.backtrack(&self.trail);
        self.propagator.backtrack(level);
    }
}
