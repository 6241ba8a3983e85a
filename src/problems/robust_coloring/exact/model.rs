//! A SAT solver with integer variables and limits on their sums, which stops when the budget does and keeps what it
//! has learnt from one call to the next.

use batsat::callbacks::{AsyncInterrupt, AsyncInterruptHandle};
use batsat::{Lit, Solver, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

use super::sums::Sums;
use crate::graph::Graph;
use crate::search::{Budget, Spent, Step};

/// What adding a clause, assigning a literal and learning from a conflict cost.
pub(super) const WORK_PER_CLAUSE: usize = 100;
const WORK_PER_LITERAL: usize = 60;
const WORK_PER_CONFLICT: usize = 5000;
/// The learnt clauses that are kept at least. More prune more, and slow each step.
const LEARNT_CLAUSES: i32 = 5000;

pub(super) struct Model {
    solver: Solver<AsyncInterrupt>,
    sums: Sums,
    truth: Lit,
    /// The literal that stands for each allowance asked about. What is learnt under one holds under any smaller.
    guards: Vec<(i64, Lit)>,
    clause: Vec<Lit>,
}

impl Model {
    pub fn new() -> Self {
        let options = SolverOpts { min_learnts_lim: LEARNT_CLAUSES, ..SolverOpts::default() };
        let mut solver = Solver::new(options, AsyncInterrupt::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, sums: Sums::default(), truth, guards: Vec::new(), clause: Vec::new() }
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn flag(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// Requires one of these to be true.
    pub fn require(&mut self, any: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(any);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// A flag for each vertex and each of its first few batches, such that each vertex is in one and no neighbours are
    /// in the same.
    pub fn placements(
        &mut self,
        graph: &Graph,
        batches: impl Fn(usize) -> usize,
        budget: &Budget,
    ) -> Step<Vec<Vec<Lit>>> {
        let mut placements: Vec<Vec<Lit>> = Vec::new();
        for vertex in 0..graph.len() {
            budget.spend(WORK_PER_CLAUSE * batches(vertex) * (2 + graph.degree(vertex) / 2))?;
            let own: Vec<Lit> = (0..batches(vertex)).map(|_| self.flag()).collect();
            self.require(own.iter().copied());
            for theirs in graph.neighbors(vertex).filter_map(|other| placements.get(other)) {
                own.iter().zip(theirs).for_each(|(&own, &theirs)| self.require([!own, !theirs]));
            }
            placements.push(own);
        }
        Ok(placements)
    }

    /// The first batch of each vertex in the solution just found.
    pub fn labels(&self, placements: &[Vec<Lit>]) -> Vec<u32> {
        placements.iter().map(|own| own.iter().take_while(|&&flag| !self.is_true(flag)).count() as u32).collect()
    }

    /// An integer that takes one of these values, which must rise.
    pub fn integer(&mut self, values: &[i64]) -> usize {
        let mut rungs = vec![self.truth];
        for below in 0..values.len() - 1 {
            rungs.push(self.flag());
            self.require([!rungs[below + 1], rungs[below]]);
        }
        self.sums.add_ladder(values.to_vec(), rungs)
    }

    /// For each value of an integer, the literal that says it is at least that.
    pub fn rungs(&self, integer: usize) -> &[Lit] {
        &self.sums.ladders[integer].rungs
    }

    /// The literal that says an integer is at least one of its values.
    pub fn at_least(&self, integer: usize, value: i64) -> Lit {
        self.rungs(integer)[self.sums.ladders[integer].values.partition_point(|&other| other < value)]
    }

    /// Requires the sum of some integers to be at most `cap` plus the allowance that [`Self::solve`] is given.
    pub fn limit_sum(&mut self, integers: Vec<usize>, cap: i64) {
        self.sums.add_sum(integers, cap);
    }

    /// Drops the limits on all sums, and what was learnt from them.
    pub fn drop_limits(&mut self) {
        self.sums.clear_sums();
        std::mem::take(&mut self.guards).into_iter().for_each(|(_, guard)| self.require([!guard]));
    }

    /// Whether there is a solution under this allowance.
    pub fn solve(&mut self, allowance: i64, budget: &Budget) -> Step<bool> {
        let at = self.guards.partition_point(|&(other, _)| other < allowance);
        if self.guards.get(at).is_none_or(|&(other, _)| other != allowance) {
            let guard = Lit::new(self.solver.new_var(lbool::FALSE, true), true);
            self.guards.insert(at, (allowance, guard));
            for stricter in at.saturating_sub(1)..(at + 1).min(self.guards.len() - 1) {
                self.require([!self.guards[stricter].1, self.guards[stricter + 1].1]);
            }
        }
        self.sums.guard = Some((self.guards[at].1, allowance));
        self.run(self.guards[at].1, budget)
    }

    /// Whether there is a solution in which a literal is true, if the sums are not limited.
    pub fn allows(&mut self, literal: Lit, budget: &Budget) -> Step<bool> {
        self.sums.guard = None;
        self.run(literal, budget)
    }

    /// Whether a literal is true in the solution just found.
    pub fn is_true(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    fn run(&mut self, assumption: Lit, budget: &Budget) -> Step<bool> {
        budget.spend(WORK_PER_CLAUSE + self.variables())?;
        let mut theory = Metered { sums: &mut self.sums, budget, interrupt: self.solver.cb().get_handle() };
        let answer = self.solver.solve_limited_th(&mut theory, &[assumption]);
        if answer == lbool::UNDEF { Err(Spent) } else { Ok(answer == lbool::TRUE) }
    }
}

/// The solver calls its theory before each decision and after each conflict, so that is where its work is counted.
struct Metered<'a> {
    sums: &'a mut Sums,
    budget: &'a Budget,
    interrupt: AsyncInterruptHandle,
}

impl Metered<'_> {
    fn spend(&self, work: usize) {
        if self.budget.spend(work).is_err() {
            self.interrupt.interrupt_async();
        }
    }
}

impl Theory for Metered<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let looked_at = self.sums.propagate(solver);
        self.spend(WORK_PER_LITERAL * looked_at);
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.sums.push_level();
    }

    fn pop_levels(&mut self, count: usize) {
        self.sums.pop_levels(count);
        self.spend(WORK_PER_CONFLICT);
    }

    fn n_levels(&self) -> usize {
        self.sums.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.sums.explain(literal)
    }
}
