//! Limits on sums of integers, as a theory for the SAT solver.
//!
//! Spelling a sum of integers out as clauses would grow with their values. Here a sum only propagates bounds, and
//! explains them when the solver asks (lazy clause generation; Ohrimenko, Stuckey and Codish 2009), so values may be of
//! any size.

use batsat::{Lit, Theory, TheoryArg};

/// An integer variable. Literal i says that it is at least value i, so the first is always true.
pub(super) struct Integer {
    pub values: Vec<i64>,
    pub literals: Vec<Lit>,
    /// The rank of the last literal that is true, and for it and those below, where on the solver's trail they became
    /// so.
    rank: usize,
    reached_at: Vec<usize>,
    sum: Option<usize>,
}

struct Sum {
    integers: Vec<usize>,
    cap: i64,
    is_queued: bool,
}

/// What the theory knows about one of the solver's variables.
#[derive(Clone, Copy, Default)]
struct Owner {
    integer: u32,
    /// 0 for a variable that belongs to no integer.
    rank: u32,
    /// The length of the trail when a sum last ruled it out.
    ruled_out_at: u32,
}

#[derive(Default)]
pub(super) struct Sums {
    pub integers: Vec<Integer>,
    /// While this literal is true, every sum is at most its cap plus this allowance.
    pub guard: Option<(Lit, i64)>,
    sums: Vec<Sum>,
    owners: Vec<Owner>,
    queue: Vec<usize>,
    /// How much of the trail has been read, and the lower bounds from before each rise.
    read: usize,
    rises: Vec<(usize, usize)>,
    /// Both of those at the start of each decision level.
    levels: Vec<(usize, usize)>,
    explanation: Vec<Lit>,
    ranks: Vec<usize>,
}

impl Sums {
    pub fn add_integer(&mut self, values: Vec<i64>, literals: Vec<Lit>) -> usize {
        let integer = self.integers.len();
        for (literal, rank) in literals.iter().zip(0..).skip(1) {
            self.owners.resize(literal.var().idx() as usize, Owner::default());
            self.owners.push(Owner { integer: integer as u32, rank, ruled_out_at: 0 });
        }
        self.integers.push(Integer { rank: 0, reached_at: vec![0; literals.len()], sum: None, values, literals });
        integer
    }

    /// Each integer may be in one sum at a time.
    pub fn add_sum(&mut self, integers: Vec<usize>, cap: i64) {
        for &integer in &integers {
            self.integers[integer].sum = Some(self.sums.len());
        }
        self.sums.push(Sum { integers, cap, is_queued: false });
    }

    pub fn clear_sums(&mut self) {
        for integer in self.sums.drain(..).flat_map(|sum| sum.integers) {
            self.integers[integer].sum = None;
        }
        self.queue.clear();
    }

    fn enqueue(&mut self, sum: usize) {
        if !std::mem::replace(&mut self.sums[sum].is_queued, true) {
            self.queue.push(sum);
        }
    }

    fn raise(&mut self, number: usize, rank: usize, at: usize) {
        let integer = &mut self.integers[number];
        integer.reached_at[rank] = at;
        if rank > integer.rank {
            self.rises.push((number, std::mem::replace(&mut integer.rank, rank)));
            if let Some(sum) = integer.sum {
                self.enqueue(sum);
            }
        }
    }

    fn propagate(&mut self, sum: usize, guard: Lit, allowance: i64, solver: &mut TheoryArg) {
        let integers = self.sums[sum].integers.iter().map(|&integer| &self.integers[integer]);
        let least: i128 = integers.clone().map(|integer| i128::from(integer.values[integer.rank])).sum();
        let Ok(slack @ 0..) = i64::try_from(i128::from(self.sums[sum].cap + allowance) - least) else {
            self.explain(sum, guard, allowance, None, self.read);
            for literal in &mut self.explanation {
                *literal = !*literal;
            }
            return solver.raise_conflict(&self.explanation, false);
        };
        for integer in integers {
            let too_high = integer.values.partition_point(|value| value - integer.values[integer.rank] <= slack);
            if let Some(&literal) = integer.literals.get(too_high)
                && solver.value(literal.var()) == batsat::lbool::UNDEF
            {
                self.owners[literal.var().idx() as usize].ruled_out_at = self.read as u32;
                solver.propagate(!literal);
            }
        }
    }

    /// Lists literals from the trail up to `until` that overrun a sum, together with the `supposed` one. It takes them
    /// as low as it can, which makes the clause that is learned apply more widely.
    fn explain(&mut self, sum: usize, guard: Lit, allowance: i64, supposed: Option<(usize, usize)>, until: usize) {
        let Sum { integers, cap, .. } = &self.sums[sum];
        let mut slack = -i128::from(cap + allowance) - 1;
        self.ranks.clear();
        for &at in integers {
            let integer = &self.integers[at];
            let rank = match supposed {
                Some((number, rank)) if number == at => rank,
                _ => (1..=integer.rank).rev().find(|&rank| integer.reached_at[rank] < until).unwrap_or(0),
            };
            slack += i128::from(integer.values[rank]);
            self.ranks.push(rank);
        }
        self.explanation.clear();
        self.explanation.push(guard);
        let unconditional = self.levels.first().map_or(usize::MAX, |level| level.0);
        for (&at, &rank) in integers.iter().zip(&self.ranks).rev() {
            let Integer { values, literals, reached_at, .. } = &self.integers[at];
            let mut rank = rank;
            let needs_naming = |rank: usize| rank > 0 && reached_at[rank] >= unconditional;
            if supposed.is_some_and(|supposed| supposed.0 == at) {
                continue;
            }
            while needs_naming(rank) && i128::from(values[rank] - values[rank - 1]) <= slack {
                slack -= i128::from(values[rank] - values[rank - 1]);
                rank -= 1;
            }
            if needs_naming(rank) {
                self.explanation.push(literals[rank]);
            }
        }
    }
}

impl Theory for Sums {
    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn create_level(&mut self) {
        self.levels.push((self.read, self.rises.len()));
    }

    fn pop_levels(&mut self, count: usize) {
        let Some((read, rises)) = self.levels.drain(self.levels.len() - count..).next() else { return };
        for (integer, rank) in self.rises.drain(rises..).rev() {
            self.integers[integer].rank = rank;
        }
        for sum in self.queue.drain(..) {
            self.sums[sum].is_queued = false;
        }
        self.read = read;
    }

    /// Reads the news on the trail and propagates the sums that it touches.
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        for (at, &literal) in solver.model().iter().enumerate().skip(self.read) {
            let Owner { integer, rank, .. } =
                self.owners.get(literal.var().idx() as usize).copied().unwrap_or_default();
            if self.guard.is_some_and(|(guard, _)| guard == literal) {
                for sum in 0..self.sums.len() {
                    self.enqueue(sum);
                }
            } else if rank > 0 && literal.sign() {
                self.raise(integer as usize, rank as usize, at);
            }
        }
        self.read = solver.model().len();
        // The guard is the first decision, so the sums wait for that.
        while !self.levels.is_empty()
            && solver.is_ok()
            && let Some((guard, allowance)) = self.guard
            && let Some(sum) = self.queue.pop()
        {
            self.sums[sum].is_queued = false;
            self.propagate(sum, guard, allowance, solver);
        }
    }

    /// The true literals that made a sum rule this one out.
    fn explain_propagation(&mut self, ruled_out: Lit) -> &[Lit] {
        let Owner { integer, rank, ruled_out_at } = self.owners[ruled_out.var().idx() as usize];
        let (Some(sum), Some((guard, allowance))) = (self.integers[integer as usize].sum, self.guard) else {
            unreachable!("only a sum under a guard propagates")
        };
        self.explain(sum, guard, allowance, Some((integer as usize, rank as usize)), ruled_out_at as usize);
        &self.explanation
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }
}
