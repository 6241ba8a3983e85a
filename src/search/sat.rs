//! A SAT solver that works within a budget.

use std::cell::Cell;

pub(crate) use batsat::Lit;
use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};

use super::{Budget, Step};

/// The solver runs in bursts of about this many propagations, and restarts between them.
const BURST: u64 = 30_000;
const WORK_PER_PROPAGATION: usize = 80;
const WORK_PER_CLAUSE: usize = 100;
/// Learnt clauses kept at least. The solver's own limit starts afresh with each burst.
const LEARNT_CLAUSES: i32 = 8000;

/// Pauses the solver after a number of decisions, which unlike time is the same on every machine.
#[derive(Default)]
struct Pause(Cell<u64>);

impl Callbacks for Pause {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

pub(crate) struct Sat {
    solver: batsat::Solver<Pause>,
    decisions_per_burst: u64,
    clause: Vec<Lit>,
    /// A literal that is always true.
    pub truth: Lit,
}

impl Sat {
    pub fn new() -> Self {
        let options = SolverOpts { min_learnts_lim: LEARNT_CLAUSES, ..SolverOpts::default() };
        let mut solver = batsat::Solver::new(options, Pause::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, decisions_per_burst: 64, clause: Vec::new(), truth }
    }

    pub fn literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// Requires one of the literals to be true.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Lit>, budget: &Budget) -> Step {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
        budget.spend(WORK_PER_CLAUSE)
    }

    /// Whether the clauses can all hold. What was learnt stays if the budget ends first.
    pub fn solve(&mut self, budget: &Budget) -> Step<bool> {
        loop {
            let before = self.solver.num_propagations();
            self.solver.cb().0.set(self.decisions_per_burst);
            let answer = self.solver.solve_limited(&[]);
            let propagations = self.solver.num_propagations() - before;
            let spent = budget.spend(1000 + WORK_PER_PROPAGATION * propagations as usize);
            if answer != lbool::UNDEF {
                return Ok(answer == lbool::TRUE);
            }
            let fitting = self.decisions_per_burst * BURST / propagations.max(1);
            self.decisions_per_burst = fitting.clamp(16, 2 * self.decisions_per_burst);
            spent?;
        }
    }

    /// The value of a literal, after the clauses were found to hold.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}
