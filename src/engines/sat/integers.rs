//! Clauses with integer variables, and limits on their sums that one number loosens or tightens.
//!
//! An integer is in the *order encoding*: it has a literal for each value that it may take, true if it is at least
//! that.

use super::sums::Sums;
use super::{Lit, Sat};
use crate::solve::{Budget, Step};

pub(crate) struct IntegerSat {
    pub sat: Sat,
    sums: Sums,
    /// The literal that is assumed for each allowance asked about. What is learned under one holds under any smaller.
    guards: Vec<(i64, Lit)>,
}

impl IntegerSat {
    /// `name` is that of its line in the log.
    pub fn new(name: &'static str) -> Self {
        Self { sat: Sat::new(name), sums: Sums::default(), guards: Vec::new() }
    }

    /// An integer that takes one of these values, which must rise.
    pub fn integer(&mut self, values: &[i64]) -> usize {
        let mut literals = vec![self.sat.truth];
        for below in 0..values.len() - 1 {
            literals.push(self.sat.literal());
            self.sat.add([!literals[below + 1], literals[below]]);
        }
        self.sums.add_integer(values.to_vec(), literals)
    }

    /// For each value of an integer, the literal that says it is at least that.
    pub fn literals(&self, integer: usize) -> &[Lit] {
        &self.sums.integers[integer].literals
    }

    /// The literal that says an integer is at least one of its values.
    pub fn at_least(&self, integer: usize, value: i64) -> Lit {
        self.literals(integer)[self.sums.integers[integer].values.partition_point(|&other| other < value)]
    }

    /// Requires the sum of some integers to be at most `cap` plus the allowance that [`Self::solve`] is given.
    pub fn limit_sum(&mut self, integers: Vec<usize>, cap: i64) {
        self.sums.add_sum(integers, cap);
    }

    /// Drops the limits on all sums, and what was learned from them.
    pub fn drop_limits(&mut self) {
        self.sums.clear_sums();
        for (_, guard) in std::mem::take(&mut self.guards) {
            self.sat.add([!guard]);
        }
    }

    /// Whether there is a solution under this allowance.
    pub fn solve(&mut self, allowance: i64, budget: &Budget) -> Step<bool> {
        let at = self.guards.partition_point(|&(other, _)| other < allowance);
        if self.guards.get(at).is_none_or(|&(other, _)| other != allowance) {
            let guard = self.sat.activation_literal();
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
