//! A SAT solver that stops when the budget does, and keeps what it has learned from one call to the next.
//!
//! The solver is `batsat`, a port of MiniSat (Eén and Sörensson 2003). [`Coloring`] states a graph colouring to it, and
//! [`IntegerSat`] adds integers with limits on their sums.

mod coloring;
mod integers;
mod sums;

pub(crate) use batsat::Lit;
use batsat::callbacks::{AsyncInterrupt, AsyncInterruptHandle};
use batsat::{EmptyTheory, Solver, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

pub(crate) use self::coloring::{Coloring, Numbering};
pub(crate) use self::integers::IntegerSat;
use super::{counters, params};
use crate::solve::{Budget, Spent, Step};

params! {
    struct Params in "sat" {
        /// The learned clauses that are kept at least. More prune more, and slow each step.
        learned_clauses: i32 = 5000,
    }
}

counters! {
    struct Counters { calls, variables, clauses, decisions, conflicts }
}

/// What assigning a literal and learning from a conflict cost.
const WORK_PER_LITERAL: usize = 80;
const WORK_PER_CONFLICT: usize = 5000;

pub(crate) struct Sat {
    solver: Solver<AsyncInterrupt>,
    clause: Vec<Lit>,
    /// A literal that is always true.
    pub truth: Lit,
    counters: Counters,
}

impl Sat {
    pub const WORK_PER_CLAUSE: usize = 100;

    /// `name` is that of its line in the log.
    pub fn new(name: &'static str) -> Self {
        let options = SolverOpts { min_learnts_lim: Params::get().learned_clauses, ..SolverOpts::default() };
        let mut solver = Solver::new(options, AsyncInterrupt::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, clause: Vec::new(), truth, counters: Counters::new(name) }
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// A literal that the solver leaves false unless it is assumed or implied.
    fn activation_literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    /// Requires one of the literals to be true. The work is the caller's to report.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Adds a clause and reports the work.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Lit>, budget: &Budget) -> Step {
        self.add(clause);
        budget.spend(Self::WORK_PER_CLAUSE)
    }

    /// Whether the clauses can all hold.
    pub fn solve(&mut self, budget: &Budget) -> Step<bool> {
        self.solve_with(&mut EmptyTheory::new(), &[], budget)
    }

    /// Whether they can together with a theory and some assumptions.
    fn solve_with(&mut self, theory: &mut impl Theory, assumptions: &[Lit], budget: &Budget) -> Step<bool> {
        budget.spend(Self::WORK_PER_CLAUSE + self.variables())?;
        let mut metered = Metered { theory, budget, interrupt: self.solver.cb().get_handle(), trail: usize::MAX };
        let answer = self.solver.solve_limited_th(&mut metered, assumptions);
        self.counters.calls += 1;
        self.counters.variables = self.solver.num_vars().into();
        self.counters.clauses = self.solver.num_clauses();
        self.counters.decisions = self.solver.num_decisions();
        self.counters.conflicts = self.solver.num_conflicts();
        if answer == lbool::UNDEF { Err(Spent) } else { Ok(answer == lbool::TRUE) }
    }

    /// The value of a literal, after the clauses were found to hold.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}

/// The solver calls its theory before each decision and after each conflict, so that is where its work is counted.
struct Metered<'a, T> {
    theory: &'a mut T,
    budget: &'a Budget,
    interrupt: AsyncInterruptHandle,
    /// The literals that were assigned at the last call.
    trail: usize,
}

impl<T> Metered<'_, T> {
    fn spend(&self, work: usize) {
        if self.budget.spend(work).is_err() {
            self.interrupt.interrupt_async();
        }
    }
}

impl<T: Theory> Theory for Metered<'_, T> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let before = std::mem::replace(&mut self.trail, solver.model().len());
        self.spend(WORK_PER_LITERAL * (1 + self.trail.saturating_sub(before)));
        self.theory.partial_check(solver);
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.theory.final_check(solver);
    }

    fn create_level(&mut self) {
        self.theory.create_level();
    }

    fn pop_levels(&mut self, count: usize) {
        self.theory.pop_levels(count);
        self.spend(WORK_PER_CONFLICT);
    }

    fn n_levels(&self) -> usize {
        self.theory.n_levels()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.theory.explain_propagation(literal)
    }
}
