//! Clauses with integer variables and limits on their sums.

use super::sums::Sums;
use crate::engines::sat::{Lit, Sat};
use crate::graph::Graph;
use crate::solve::{Budget, Step};

pub(super) struct Model {
    pub sat: Sat,
    sums: Sums,
    /// The literal that stands for each allowance asked about. What is learnt under one holds under any smaller.
    guards: Vec<(i64, Lit)>,
}

impl Model {
    pub fn new() -> Self {
        Self { sat: Sat::new(), sums: Sums::default(), guards: Vec::new() }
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
            budget.spend(Sat::WORK_PER_CLAUSE * batches(vertex) * (2 + graph.degree(vertex) / 2))?;
            let own: Vec<Lit> = (0..batches(vertex)).map(|_| self.sat.literal()).collect();
            self.sat.add(own.iter().copied());
            for theirs in graph.neighbors(vertex).filter_map(|other| placements.get(other)) {
                own.iter().zip(theirs).for_each(|(&own, &theirs)| self.sat.add([!own, !theirs]));
            }
            placements.push(own);
        }
        Ok(placements)
    }

    /// The first batch of each vertex in the solution just found.
    pub fn labels(&self, placements: &[Vec<Lit>]) -> Vec<u32> {
        placements.iter().map(|own| own.iter().take_while(|&&flag| !self.sat.holds(flag)).count() as u32).collect()
    }

    /// An integer that takes one of these values, which must rise.
    pub fn integer(&mut self, values: &[i64]) -> usize {
        let mut rungs = vec![self.sat.truth];
        for below in 0..values.len() - 1 {
            rungs.push(self.sat.literal());
            self.sat.add([!rungs[below + 1], rungs[below]]);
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
        std::mem::take(&mut self.guards).into_iter().for_each(|(_, guard)| self.sat.add([!guard]));
    }

    /// Whether there is a solution under this allowance.
    pub fn solve(&mut self, allowance: i64, budget: &Budget) -> Step<bool> {
        let at = self.guards.partition_point(|&(other, _)| other < allowance);
        if self.guards.get(at).is_none_or(|&(other, _)| other != allowance) {
            let guard = self.sat.switch();
            self.guards.insert(at, (allowance, guard));
            for stricter in at.saturating_sub(1)..(at + 1).min(self.guards.len() - 1) {
                self.sat.add([!self.guards[stricter].1, self.guards[stricter + 1].1]);
            }
        }
        self.sums.guard = Some((self.guards[at].1, allowance));
        self.sat.solve_with(&mut self.sums, &[self.guards[at].1], budget)
    }

    /// Whether there is a solution in which a literal is true, if the sums are not limited.
    pub fn allows(&mut self, literal: Lit, budget: &Budget) -> Step<bool> {
        self.sums.guard = None;
        self.sat.solve_with(&mut self.sums, &[literal], budget)
    }
}
